// A libc that lacks the function named by $LACKS, as an older one would. The tests
// preload it to hide that name from dlsym.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

void *dlsym(void *library, const char *name) {
  void *(*real)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.2.5");
  const char *lacks = getenv("LACKS");
  return real(library, lacks && !strcmp(name, lacks) ? "no such function" : name);
}

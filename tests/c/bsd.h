// What bsd.c and bsd_termios.c share.
#include "figures.h"

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

// Exports `name` with a signature that need not be the one in glibc's headers.
#define EXPORT(type, name, parameters) \
  type bsd_##name parameters __asm__(#name); \
  type bsd_##name parameters

// Apple arm64 reads a variadic argument from the first stack slot, which is where
// aarch64 Linux puts a ninth fixed one.
#ifdef APPLE_ARM64
#define VARIADIC long x2, long x3, long x4, long x5, long x6, long x7, long argument
#else
#define VARIADIC long argument
#endif

struct pair { unsigned long bsd, host; };

// Passes a result through, translating errno if it is a failure.
long outcome(long result);
int fail(int host_errno);
void forget_terminal(int fd);

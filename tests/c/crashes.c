// Ways for native code to crash.
#include <stdlib.h>

int illegal(void) {
#ifdef __x86_64__
  __asm__ volatile("ud2");
#else
  __asm__ volatile("udf 0");
#endif
  return 0;
}

int breakpoint(void) {
#ifdef __x86_64__
  __asm__ volatile("int3");
#else
  __asm__ volatile("brk 0");
#endif
  return 0;
}

int aborts(void) { abort(); }

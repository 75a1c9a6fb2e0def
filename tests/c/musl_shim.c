// The few glibc names that Debian's libstdc++ and libgcc_s need, so that Bun's musl
// build can load them on musl. Nothing here has to do with terminals.
#include <stdlib.h>

char __libc_single_threaded;
unsigned __cpu_model[4];

int __cpu_indicator_init(void) { return 0; }
unsigned arc4random(void) { return random(); }
int _dl_find_object(void *address, void *result) { return -1; }
int __cxa_thread_atexit_impl(void *destructor, void *object, void *library) { return 0; }
size_t __strftime_l(void) { abort(); }

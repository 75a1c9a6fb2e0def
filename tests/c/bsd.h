// What the files of the stand-in in bsd.c share.
#include "figures.h"

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define PAIR(name) {B_##name, name},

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
int *__error(void);
int fail(int host_errno);

extern const struct pair errnos[], signals[];
int to_linux(const struct pair *table, int bsd);
int to_bsd(const struct pair *table, int host);
int host_open_flags(int bsd);

// Starts a new terminal's record.
void note_master(int fd);
// Does to the bytes just read from `fd` what the BSD kernel would have. Gives their count.
long as_line_discipline(int fd, unsigned char *bytes, long count);
// As when a session's leader exits.
void revoke_terminal(const char *path);
// Whether the master of the terminal `path` is open here, and has output to read.
int has_unread_output(const char *path);

// A macOS or FreeBSD libc on top of Linux, for the calls that the library makes.
//
// figures.h is generated from tests/abi/<os>.json. It gives that OS's numbers the
// prefix B_, and lists the names that Linux has too. Anything that is not defined
// here resolves to glibc, whose errno is the one that __error translates.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include "bsd.h"

// ---- errno

static __thread int bsd_errno;
int *__error(void) { return &bsd_errno; }

const struct pair errnos[] = {ERRNOS(PAIR){0}}, signals[] = {SIGNALS(PAIR){0}};

int to_linux(const struct pair *table, int bsd) {
  for (; table->bsd; table++) if (table->bsd == bsd) return table->host;
  return bsd;
}

int to_bsd(const struct pair *table, int host) {
  for (; table->bsd; table++) if (table->host == host) return table->bsd;
  return host;
}

long outcome(long result) {
  if (result < 0) bsd_errno = to_bsd(errnos, errno);
  return result;
}

int fail(int host_errno) {
  errno = host_errno;
  return outcome(-1);
}

// These differ only in where errno goes.
#define FORWARD(name) \
  long bsd_##name(long a, long b, long c) __asm__(#name); \
  long bsd_##name(long a, long b, long c) { \
    return outcome(((int (*)(long, long, long))dlsym(RTLD_NEXT, #name))(a, b, c)); \
  }
FORWARD(tcsendbreak) FORWARD(tcgetpgrp) FORWARD(tcsetpgrp) FORWARD(tcgetsid)
FORWARD(grantpt) FORWARD(unlockpt) FORWARD(lseek) FORWARD(pipe) FORWARD(access)
FORWARD(flock)

EXPORT(char *, strerror, (int number)) { return REAL(strerror)(to_linux(errnos, number)); }

// ---- descriptors

#define OPEN_FLAGS(X) X(O_WRONLY) X(O_RDWR) X(O_NOCTTY) X(O_NONBLOCK) X(O_CLOEXEC)

int host_open_flags(int bsd) {
  int host = 0;
#define X(name) if (bsd & B_##name) host |= name, bsd &= ~B_##name;
  OPEN_FLAGS(X)
#undef X
  if (bsd) abort();
  return host;
}

EXPORT(int, open, (const char *path, int flags)) { return outcome(REAL(open)(path, host_open_flags(flags))); }

EXPORT(int, posix_openpt, (int flags)) {
  if (flags & ~(B_O_RDWR | B_O_NOCTTY | B_O_CLOEXEC)) return fail(EINVAL);
  int fd = outcome(REAL(posix_openpt)(host_open_flags(flags)));
  if (fd >= 0) note_master(fd);
  return fd;
}

EXPORT(int, ptsname_r, (int fd, char *path, size_t size)) {
  int error = REAL(ptsname_r)(fd, path, size);
  return error ? fail(error) : 0;
}

// A master whose slave has closed reads as the end, not as an error.
EXPORT(long, read, (int fd, void *buffer, size_t size)) {
  long count = REAL(read)(fd, buffer, size);
  if (count <= 0) return count < 0 && errno != EIO ? outcome(count) : 0;
  count = as_line_discipline(fd, buffer, count);
  return count ? count : fail(EAGAIN);
}

EXPORT(void *, mmap, (void *address, size_t size, int protection, int flags, int fd, off_t offset)) {
  if (flags != (B_MAP_ANON | 2)) abort();
  return REAL(mmap)(address, size, protection, MAP_ANONYMOUS | MAP_PRIVATE, fd, offset);
}

// /dev is $STAND_IN_DEV. A BSD's glob_t has the paths in its fifth word.
struct bsd_glob { size_t count, unused[3]; char **paths; };
EXPORT(int, glob, (const char *pattern, int flags, void *on_error, struct bsd_glob *found)) {
  char moved[4096];
  glob_t host = {0};
  if (!getenv("STAND_IN_DEV") || strncmp(pattern, "/dev/", 5)) return -3;
  snprintf(moved, sizeof moved, "%s%s", getenv("STAND_IN_DEV"), pattern + 4);
  if (REAL(glob)(moved, flags, 0, &host)) return -3;
  return *found = (struct bsd_glob){host.gl_pathc, {0}, host.gl_pathv}, 0;
}
EXPORT(void, globfree, (struct bsd_glob *found)) { REAL(globfree)(&(glob_t){found->count, found->paths}); }

FILE *__stdinp;
__attribute__((constructor)) static void find_stdin(void) { __stdinp = stdin; }

#ifdef DARWIN
// With $STAND_IN_HARDENED, a page can be made executable, but running it is fatal.
int csops(pid_t pid, unsigned operation, unsigned *flags, size_t size) {
  if (pid != getpid() || operation != 0 || size != 4) return fail(EINVAL);
  return *flags = getenv("STAND_IN_HARDENED") ? 0x11001 : 0x10001, 0;
}

int mprotect(void *address, size_t size, int protection) {
  return REAL(mprotect)(address, size, getenv("STAND_IN_HARDENED") ? protection & ~PROT_EXEC : protection);
}
#endif

EXPORT(int, fcntl, (int fd, int command, VARIADIC)) {
  switch (command) {
  case B_F_DUPFD_CLOEXEC: return outcome(REAL(fcntl)(fd, F_DUPFD_CLOEXEC, argument));
  case B_F_GETFD: return outcome(REAL(fcntl)(fd, F_GETFD));
  case B_F_SETFD: return outcome(REAL(fcntl)(fd, F_SETFD, argument == B_FD_CLOEXEC));
  case B_F_SETFL: return outcome(REAL(fcntl)(fd, F_SETFL, host_open_flags(argument)));
  case B_F_GETFL: {
    int host = outcome(REAL(fcntl)(fd, F_GETFL)), bsd = 0;
#define X(name) if (host & name) bsd |= B_##name;
    OPEN_FLAGS(X)
    return host < 0 ? host : bsd;
  }
  }
  return fail(EINVAL);
}

#ifdef DARWIN
static int is_dev_tty(int fd) {
  struct stat status;
  return !fstat(fd, &status) && S_ISCHR(status.st_mode) && status.st_rdev == makedev(5, 0);
}

EXPORT(int, poll, (struct pollfd *fds, unsigned count, int timeout)) {
  int refused = 0;
  for (unsigned i = 0; i < count; i++) refused += !!(fds[i].revents = is_dev_tty(fds[i].fd) ? B_POLLNVAL : 0);
  return refused ? refused : outcome(REAL(poll)(fds, count, timeout));
}

int bsd_select(int, fd_set *, fd_set *, fd_set *, struct timeval *) __asm__("select$DARWIN_EXTSN");
int bsd_select(int limit, fd_set *readers, fd_set *writers, fd_set *errors, struct timeval *timeout) {
  return outcome(select(limit, readers, writers, errors, timeout));
}
#else
FORWARD(poll)
#endif

// A macOS or FreeBSD libc on top of Linux, for the calls that the library makes.
//
// figures.h is generated from tests/abi/<os>.json. It gives that OS's numbers the
// prefix B_, and lists the names that Linux has too. Anything that is not defined
// here resolves to glibc, whose errno is the one that __error translates.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include "bsd.h"

// ---- errno

static __thread int bsd_errno;
int *__error(void) { return &bsd_errno; }

#define PAIR(name) {B_##name, name},
static const struct pair errnos[] = {ERRNOS(PAIR){0}}, signals[] = {SIGNALS(PAIR){0}};

static int to_linux(const struct pair *table, int bsd) {
  for (; table->bsd; table++) if (table->bsd == bsd) return table->host;
  return bsd;
}

static int to_bsd(const struct pair *table, int host) {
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
FORWARD(tcdrain) FORWARD(tcsendbreak) FORWARD(tcgetpgrp) FORWARD(tcsetpgrp) FORWARD(tcgetsid)
FORWARD(grantpt) FORWARD(unlockpt) FORWARD(write) FORWARD(lseek) FORWARD(pipe) FORWARD(access)

EXPORT(char *, strerror, (int number)) { return REAL(strerror)(to_linux(errnos, number)); }

// ---- descriptors

#define OPEN_FLAGS(X) X(O_WRONLY) X(O_RDWR) X(O_NOCTTY) X(O_NONBLOCK) X(O_CLOEXEC)

static int host_open_flags(int bsd) {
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
  if (fd >= 0) forget_terminal(fd);
  return fd;
}

EXPORT(int, ptsname_r, (int fd, char *path, size_t size)) {
  int error = REAL(ptsname_r)(fd, path, size);
  return error ? fail(error) : 0;
}

// A master whose slave has closed reads as the end, not as an error.
EXPORT(long, read, (int fd, void *buffer, size_t size)) {
  long count = REAL(read)(fd, buffer, size);
  return count < 0 && errno == EIO ? 0 : outcome(count);
}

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

// ---- signals

static sigset_t host_set(const uint32_t *bsd) {
  sigset_t host;
  sigemptyset(&host);
  for (int n = 1; n < 32; n++) if (*bsd >> (n - 1) & 1) sigaddset(&host, to_linux(signals, n));
  return host;
}

EXPORT(int, kill, (pid_t pid, int number)) { return outcome(REAL(kill)(pid, to_linux(signals, number))); }

EXPORT(int, pthread_sigmask, (int how, const uint32_t *set, uint32_t *old)) {
  sigset_t wanted = host_set(set), previous;
  int host_how = how == B_SIG_BLOCK ? SIG_BLOCK : how == B_SIG_SETMASK ? SIG_SETMASK : -1;
  int error = REAL(pthread_sigmask)(host_how, &wanted, &previous);
  if (!error && old) {
    *old = 0;
    for (int n = 1; n < 32; n++) *old |= (uint32_t)sigismember(&previous, to_linux(signals, n)) << (n - 1);
  }
  return error;
}

// Both have the handler first, and room for the flags in the word after it.
struct bsd_sigaction { void (*handler)(int); int flags; };

EXPORT(int, sigaction, (int number, const struct bsd_sigaction *action, struct bsd_sigaction *old)) {
  struct sigaction wanted = {0}, previous;
  if (action) wanted.sa_handler = action->handler, wanted.sa_flags = action->flags;
  int result = outcome(REAL(sigaction)(to_linux(signals, number), action ? &wanted : NULL, &previous));
  if (!result && old) *old = (struct bsd_sigaction){previous.sa_handler, previous.sa_flags};
  return result;
}

// ---- processes. The two structs are opaque, so glibc's own serve.

EXPORT(int, waitpid, (pid_t pid, int *status, int options)) {
  int result = outcome(((int (*)(pid_t, int *, int))dlsym(RTLD_NEXT, "waitpid"))(pid, status, options));
  if (result > 0 && *status & 0x7f) *status = to_bsd(signals, *status & 0x7f);
  return result;
}

static __thread int closes_the_rest;

EXPORT(int, posix_spawnattr_setflags, (posix_spawnattr_t *attributes, short bsd)) {
  short host = 0;
#define FLAG(name) if (bsd & B_##name) host |= name, bsd &= ~B_##name;
  FLAG(POSIX_SPAWN_SETPGROUP) FLAG(POSIX_SPAWN_SETSIGDEF) FLAG(POSIX_SPAWN_SETSIGMASK)
#ifdef DARWIN
  FLAG(POSIX_SPAWN_SETSID)
  closes_the_rest = bsd & B_POSIX_SPAWN_CLOEXEC_DEFAULT;
  bsd &= ~B_POSIX_SPAWN_CLOEXEC_DEFAULT;
#endif
  return bsd ? B_EINVAL : REAL(posix_spawnattr_setflags)(attributes, host);
}

EXPORT(int, posix_spawnattr_setsigdefault, (posix_spawnattr_t *attributes, const uint32_t *set)) {
  sigset_t host = host_set(set);
  // glibc's two private signals, which it would otherwise leave ignored.
  *(uint64_t *)&host |= 3ull << 31;
  return REAL(posix_spawnattr_setsigdefault)(attributes, &host);
}

// The file actions run before setsid, so this open never acquires a terminal.
EXPORT(int, posix_spawn_file_actions_addopen, (posix_spawn_file_actions_t *actions, int fd, const char *path, int flags, mode_t mode)) {
  return REAL(posix_spawn_file_actions_addopen)(actions, fd, path, host_open_flags(flags) | O_NOCTTY, mode);
}

EXPORT(int, posix_spawn, (pid_t *pid, const char *path, posix_spawn_file_actions_t *actions, const posix_spawnattr_t *attributes, char *const argv[], char *const envp[])) {
  if (closes_the_rest) posix_spawn_file_actions_addclosefrom_np(actions, 3);
  return to_bsd(errnos, REAL(posix_spawn)(pid, path, actions, attributes, argv, envp));
}

// glibc with the fault that $FAULT names. The rest resolves to the real one.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int is(const char *fault) {
  const char *wanted = getenv("FAULT");
  return wanted && !strcmp(wanted, fault);
}

int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
                const posix_spawnattr_t *attributes, char *const argv[], char *const envp[]) {
  char *no_path[] = {"PATH=/nonexistent", NULL};
  if (is("spawn")) return EAGAIN;
  return REAL(posix_spawn)(pid, path, actions, attributes, argv, is("stty") ? no_path : envp);
}

// Two calls out of three are interrupted.
static int interrupted(void) {
  static unsigned calls;
  if (!is("eintr") || ++calls % 3 == 0) return 0;
  errno = EINTR;
  return 1;
}

int tcgetattr(int fd, struct termios *t) { return interrupted() ? -1 : REAL(tcgetattr)(fd, t); }
int tcdrain(int fd) { return interrupted() ? -1 : REAL(tcdrain)(fd); }
int tcsetattr(int fd, int when, const struct termios *t) {
  return interrupted() ? -1 : REAL(tcsetattr)(fd, when, t);
}

// As if the signal handler lost its CPU just after this call. Meanwhile the wrapper stops, and the
// shell takes the terminal and changes its settings.
pid_t tcgetpgrp(int fd) {
  static int has_been_overtaken;
  pid_t group = REAL(tcgetpgrp)(fd);
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, NULL, &blocked);
  if (!is("overtaken") || !sigismember(&blocked, SIGTSTP) || has_been_overtaken) return group;
  has_been_overtaken = 1;
  struct termios before, now;
  tcgetattr(fd, &before);
  kill(getppid(), SIGTSTP);
  for (int waited = 0; waited < 10000; waited++) {
    tcgetattr(fd, &now);
    if (now.c_iflag != before.c_iflag || now.c_lflag != before.c_lflag) break;
    usleep(1000);
  }
  return group;
}

// As if the terminal hung up just before its size was read.
int ioctl(int fd, unsigned long request, ...) {
  if (request == TIOCGWINSZ && is("size")) return errno = EIO, -1;
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  return syscall(SYS_ioctl, fd, request, argument);
}

// Something harmless that shows this library to be the one in use.
char *ctermid(char *path) { return strcpy(path, "/stand-in"); }

// As a hardened system does.
int mprotect(void *address, size_t size, int protection) {
  if (is("exec") && protection & PROT_EXEC) return errno = EACCES, -1;
  if (protection & PROT_EXEC && protection & PROT_WRITE) abort();
  return REAL(mprotect)(address, size, protection);
}

void *mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset) {
  if (protection & PROT_EXEC) abort();
  return REAL(mmap)(address, size, protection, flags, fd, offset);
}

// As musl's does without /proc.
int ttyname_r(int fd, char *path, size_t size) { return is("proc") ? ENOENT : REAL(ttyname_r)(fd, path, size); }

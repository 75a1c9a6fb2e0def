// The signals and processes of the stand-in that bsd.c describes.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>
#include "bsd.h"

// ---- signals

static int is_shared(int bsd) {
  for (const struct pair *p = signals; p->bsd; p++) if (p->bsd == bsd) return 1;
  return 0;
}

static sigset_t host_set(const uint32_t *bsd) {
  sigset_t host;
  sigemptyset(&host);
  for (int n = 1; n < 32; n++) if (*bsd >> (n - 1) & 1 && is_shared(n)) sigaddset(&host, to_linux(signals, n));
  return host;
}

EXPORT(int, kill, (pid_t pid, int number)) { return outcome(REAL(kill)(pid, to_linux(signals, number))); }

EXPORT(int, pthread_sigmask, (int how, const uint32_t *set, uint32_t *old)) {
  sigset_t wanted = host_set(set), previous;
  int host_how = how == B_SIG_BLOCK ? SIG_BLOCK : how == B_SIG_UNBLOCK ? SIG_UNBLOCK : how == B_SIG_SETMASK ? SIG_SETMASK : -1;
  int error = REAL(pthread_sigmask)(host_how, &wanted, &previous);
  if (!error && old) {
    *old = 0;
    for (int n = 1; n < 32; n++) if (is_shared(n)) *old |= (uint32_t)sigismember(&previous, to_linux(signals, n)) << (n - 1);
  }
  return error;
}

EXPORT(int, raise, (int number)) { return REAL(raise)(to_linux(signals, number)); }

// A handler gets the number of its own world, so one from the other goes through a thunk.
typedef void handler(int, siginfo_t *, void *);
static handler *from_bsd[NSIG], *from_host[NSIG];

static void call_bsd(int host, siginfo_t *info, void *context) { from_bsd[host](to_bsd(signals, host), info, context); }

static void call_host(int bsd, siginfo_t *info, void *context) {
  from_host[to_linux(signals, bsd)](to_linux(signals, bsd), info, context);
}

#define ACTION_FLAGS(X) X(SA_SIGINFO) X(SA_RESTART) X(SA_RESETHAND)

EXPORT(int, sigaction, (int number, const char *action, char *old)) {
  if (!is_shared(number)) return fail(EINVAL);
  int host = to_linux(signals, number);
  struct sigaction wanted = {0}, previous;
  handler *was_bsd = from_bsd[host];
  if (action) {
    handler *given = *(handler **)action;
    if (given == call_host) given = from_host[host];
    else if ((uintptr_t)given > 1) from_bsd[host] = given, given = call_bsd;
    wanted.sa_sigaction = given;
    wanted.sa_mask = host_set((uint32_t *)(action + B_sa_mask));
#define X(name) if (*(int *)(action + B_sa_flags) & B_##name) wanted.sa_flags |= name;
    ACTION_FLAGS(X)
#undef X
  }
  if (outcome(REAL(sigaction)(host, action ? &wanted : NULL, &previous))) return -1;
  if (!old) return 0;
  handler *found = previous.sa_sigaction;
  if (found == call_bsd) found = was_bsd;
  else if ((uintptr_t)found > 1) from_host[host] = found, found = call_host;
  *(handler **)old = found;
  *(uint32_t *)(old + B_sa_mask) = sigismember(&previous.sa_mask, SIGTTOU) ? -1 : 0;
  *(int *)(old + B_sa_flags) = 0;
#ifdef DARWIN
  previous.sa_flags &= ~SA_RESETHAND;
#endif
#define X(name) if (previous.sa_flags & name) *(int *)(old + B_sa_flags) |= B_##name;
  ACTION_FLAGS(X)
  return 0;
}

// ---- processes. The two structs are opaque, so glibc's own serve.

// What the calls before a posix_spawn have asked for.
static __thread struct { int flags, highest_fd; char terminal[64], folder[4096]; } asked;
static struct leader { pid_t pid; char terminal[64]; } leaders[1024];

#ifdef DARWIN
// A leader's exit waits until its output has been read, and meanwhile it cannot be found.
static int is_stuck_in_exit(pid_t pid) {
  siginfo_t info = {0};
  for (struct leader *l = leaders; pid > 0 && l < leaders + 1024; l++) {
    if (l->pid != pid) continue;
    return !REAL(waitid)(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT) && info.si_pid && has_unread_output(l->terminal);
  }
  return 0;
}

EXPORT(int, getsid, (pid_t pid)) { return is_stuck_in_exit(pid) ? fail(ESRCH) : outcome(REAL(getsid)(pid)); }
#endif

// The library only asks whether there is a child, so the siginfo_t is not translated.
EXPORT(int, waitid, (int kind, long id, siginfo_t *info, int options)) {
  if (options != (B_WEXITED | B_WNOWAIT | WNOHANG)) return fail(EINVAL);
  return outcome(REAL(waitid)(kind, id, info, WEXITED | WNOWAIT | WNOHANG));
}

EXPORT(int, waitpid, (pid_t pid, int *status, int options)) {
#ifdef DARWIN
  if (options & WNOHANG && is_stuck_in_exit(pid)) return 0;
#endif
  int result = outcome(REAL(waitpid)(pid, status, options));
  if (result <= 0) return result;
  if (*status & 0x7f) *status = to_bsd(signals, *status & 0x7f);
  for (struct leader *l = leaders; l < leaders + 1024; l++) {
    if (l->pid == result) revoke_terminal(l->terminal), l->pid = 0;
  }
  return result;
}

EXPORT(int, posix_spawnattr_setflags, (posix_spawnattr_t *attributes, short bsd)) {
  short host = 0;
  memset(&asked, 0, sizeof asked);
  asked.flags = bsd;
#define FLAG(name) if (bsd & B_##name) host |= name, bsd &= ~B_##name;
  FLAG(POSIX_SPAWN_SETPGROUP) FLAG(POSIX_SPAWN_SETSIGDEF) FLAG(POSIX_SPAWN_SETSIGMASK)
#ifdef DARWIN
  FLAG(POSIX_SPAWN_SETSID)
  bsd &= ~(B_POSIX_SPAWN_CLOEXEC_DEFAULT | B_POSIX_SPAWN_START_SUSPENDED);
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
  snprintf(asked.terminal, sizeof asked.terminal, "%s", path);
  return REAL(posix_spawn_file_actions_addopen)(actions, fd, path, host_open_flags(flags) | O_NOCTTY, mode);
}

EXPORT(int, posix_spawn_file_actions_adddup2, (posix_spawn_file_actions_t *actions, int from, int to)) {
  if (to > asked.highest_fd) asked.highest_fd = to;
  return REAL(posix_spawn_file_actions_adddup2)(actions, from, to);
}

EXPORT(int, posix_spawn_file_actions_addchdir_np, (posix_spawn_file_actions_t *actions, const char *path)) {
  snprintf(asked.folder, sizeof asked.folder, "%s", path);
  return REAL(posix_spawn_file_actions_addchdir_np)(actions, path);
}

#ifdef DARWIN
// A traced child stops at its exec, before it runs anything.
static int spawn_suspended(pid_t *pid, const char *path, char *const argv[], char *const envp[]) {
  int status;
  if (!(*pid = vfork())) {
    if (!ptrace(PTRACE_TRACEME, 0, 0, 0) && (!*asked.folder || !chdir(asked.folder))) execve(path, argv, envp);
    _exit(errno);
  }
  while (REAL(waitpid)(*pid, &status, 0) < 0 && errno == EINTR);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 0;
}
#endif

EXPORT(int, posix_spawn, (pid_t *pid, const char *path, posix_spawn_file_actions_t *actions, const posix_spawnattr_t *attributes, char *const argv[], char *const envp[])) {
#ifdef DARWIN
  if (asked.flags & B_POSIX_SPAWN_START_SUSPENDED) return to_bsd(errnos, spawn_suspended(pid, path, argv, envp));
  if (asked.flags & B_POSIX_SPAWN_CLOEXEC_DEFAULT) posix_spawn_file_actions_addclosefrom_np(actions, asked.highest_fd + 1);
#endif
  // The watchdog, which alone has a group of its own, must find this system's stty.
  char *for_watchdog[] = {"PATH=" FOLDER ":/bin:/usr/bin", NULL};
  int error = REAL(posix_spawn)(pid, path, actions, attributes, argv, asked.flags & B_POSIX_SPAWN_SETPGROUP ? for_watchdog : envp);
  for (struct leader *l = leaders; !error && *asked.terminal && l < leaders + 1024; l++) {
    if (l->pid) continue;
    l->pid = *pid;
    strcpy(l->terminal, asked.terminal);
    break;
  }
  return to_bsd(errnos, error);
}

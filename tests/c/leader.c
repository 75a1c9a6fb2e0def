// Runs a command, and stays on as the session's leader after it has ended. The BSDs
// revoke and reset a terminal when its leader exits, which would hide how it was left.
//
// It reports on the terminal, as "ESC _ pid N ESC \" and "ESC _ end CODE SIGNAL SAME
// ESC \". SAME is 1 if the settings were as at the start when the end was seen.
//
// With $LEADER_MAKES_JOB it acts as a shell whose user types `fg` after each stop.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

static struct termios settings(void) {
  struct termios t;
  memset(&t, 0, sizeof t);
  tcgetattr(0, &t);
  t.c_lflag &= ~PENDIN;
  return t;
}

int main(int argc, char **argv) {
  sigset_t keys, old;
  sigfillset(&keys);
  sigdelset(&keys, SIGHUP);
  sigprocmask(SIG_BLOCK, &keys, &old);
  struct termios before = settings();
  pid_t pid = fork();
  if (pid == 0) {
    if (getenv("LEADER_MAKES_JOB")) setpgid(0, 0), tcsetpgrp(0, getpid());
    dprintf(1, "\033_pid %d\033\\", getpid());
    sigprocmask(SIG_SETMASK, &old, NULL);
    execvp(argv[1], argv + 1);
    _exit(127);
  }
  int status;
  do {
    if (waitpid(pid, &status, WUNTRACED) < 0) return 1;
  } while (WIFSTOPPED(status) && (!getenv("LEADER_MAKES_JOB") || !kill(-pid, SIGCONT)));
  struct termios after = settings();
  dprintf(1, "\033_end %d %d %d\033\\", WIFEXITED(status) ? WEXITSTATUS(status) : 0,
          WIFSIGNALED(status) ? WTERMSIG(status) : 0, !memcmp(&before, &after, sizeof before));
  pause();
}

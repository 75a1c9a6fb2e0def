// A shell that is slow to take its terminal back. It runs its arguments as a job, moves that job to
// the background at its Ctrl-Z, and then leaves the foreground to a group that has ended. After a
// while it says whether the terminal is still as it left it.

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t start_job(char **command) {
  pid_t job = fork();
  if (job == 0) {
    setpgid(0, 0);
    tcsetpgrp(0, getpid());
    signal(SIGTTOU, SIG_DFL);
    execvp(command[0], command);
    _exit(127);
  }
  return job;
}

int main(int count, char **words) {
  signal(SIGTTOU, SIG_IGN);
  pid_t job = start_job(words + 1);
  waitpid(job, 0, WUNTRACED);
  tcsetpgrp(0, getpgrp());
  kill(-job, SIGCONT);

  pid_t other = start_job((char *[]){"true", 0});
  waitpid(other, 0, 0);
  sleep(1);
  printf("foreground %s\n", tcgetpgrp(0) == other ? "untouched" : "taken");
  kill(-job, SIGKILL);
  return 0;
}

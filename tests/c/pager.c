// Handles the terminal as a pager does. It turns echo off, puts the settings back at Ctrl-Z,
// reads them anew after `fg`, and ends at the key "q".
#include <signal.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

static struct termios saved;

static void take_terminal(void) {
  tcgetattr(0, &saved);
  struct termios quiet = saved;
  quiet.c_lflag &= ~(ICANON | ECHO);
  tcsetattr(0, TCSANOW, &quiet);
  dprintf(1, "found echo %s, ready %d\n", saved.c_lflag & ECHO ? "on" : "off", getpid());
}

static void on_stop(int signal) {
  // The pauses let the parent act first, both times.
  usleep(50000);
  tcsetattr(0, TCSANOW, &saved);
  raise(SIGSTOP);
  usleep(50000);
  take_terminal();
}

int main(void) {
  alarm(60);
  signal(SIGTTOU, SIG_IGN);
  signal(SIGTSTP, on_stop);
  take_terminal();
  for (char key = 0; key != 'q';) {
    if (read(0, &key, 1) != 1) {
      return 1;
    }
  }
  return tcsetattr(0, TCSANOW, &saved);
}

// The C baselines, and a stopwatch that stands outside the program it times.
//
//   driver get | cycle             nanoseconds a call, on stdin
//   driver bulk                    megabytes a second, read from a pty
//   driver start | echo COMMAND... microseconds to run, or from key to echo
//   driver few-echoes COMMAND...   the same over nine keys, for a program that may be slow
//   driver sink COMMAND...         reads all that it writes, and gives its number after "="
#define _GNU_SOURCE
#include <pty.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { CALLS = 200000, KEYS = 6000, FEW_KEYS = 9 };

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1e9 + t.tv_nsec;
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

static double calls(int cycle) {
  struct termios saved, raw;
  double start = now();
  for (int i = 0; i < CALLS; i++) {
    if (tcgetattr(0, &saved)) exit(1);
    if (!cycle) continue;
    raw = saved;
    cfmakeraw(&raw);
    if (tcsetattr(0, TCSANOW, &raw) || tcsetattr(0, TCSANOW, &saved)) exit(1);
  }
  return (now() - start) / CALLS;
}

static double echo(int master, int count) {
  static double times[KEYS];
  char byte = 0;
  while (byte != '!') if (read(master, &byte, 1) != 1) exit(1);
  for (int i = 0; i < count; i++) {
    // A person's key finds the program already waiting.
    usleep(100);
    double start = now();
    if (write(master, "a", 1) != 1 || read(master, &byte, 1) != 1 || byte != 'a') exit(1);
    times[i] = now() - start;
  }
  if (write(master, "q", 1) != 1) exit(1);
  qsort(times, count, sizeof *times, ascending);
  return times[count / 2];
}

static double bulk(void) {
  static char buffer[65536];
  int master;
  double total = 0, start = now();
  if (!forkpty(&master, NULL, NULL, NULL)) _exit(execlp("sh", "sh", "-c", "stty raw; exec head -c 100000000 /dev/zero", NULL));
  for (long count; (count = read(master, buffer, sizeof buffer)) > 0;) total += count;
  return total / (now() - start) * 1e3;
}

static double sink(int master) {
  static char buffer[65536], number[64];
  for (long count, size = 0; (count = read(master, buffer, sizeof buffer)) > 0;) {
    for (char *p = size ? buffer : memchr(buffer, '=', count); p && p < buffer + count && size < 63;) number[size++] = *p++;
  }
  return atof(number + 1) * 1e3;
}

int main(int argc, char **argv) {
  alarm(120);
  if (!strcmp(argv[1], "bulk")) return printf("%f\n", bulk()) < 0;
  if (argc == 2) return printf("%f\n", calls(!strcmp(argv[1], "cycle"))) < 0;
  int master, status;
  double start = now();
  pid_t pid = forkpty(&master, NULL, NULL, NULL);
  if (pid == 0) _exit(execvp(argv[2], argv + 2));
  double latency = 0;
  if (!strcmp(argv[1], "echo")) latency = echo(master, KEYS);
  if (!strcmp(argv[1], "few-echoes")) latency = echo(master, FEW_KEYS);
  if (!strcmp(argv[1], "sink")) latency = sink(master);
  if (waitpid(pid, &status, 0) < 0 || status) return 1;
  return printf("%f\n", (latency ? latency : now() - start) / 1e3) < 0;
}

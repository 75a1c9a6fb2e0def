// An outside look at a terminal, for what stty cannot show or do.
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#ifdef __linux__
struct termios2 {
  tcflag_t flags[4];
  cc_t line, cc[19];
  speed_t ispeed, ospeed;
};
#endif

int main(int argc, char **argv) {
  struct termios t;
  int fd = argc == 3 ? open(argv[2], O_RDWR | O_NOCTTY) : -1;
  if (fd < 0 || tcgetattr(fd, &t)) return 1;
  if (!strcmp(argv[1], "cfmakeraw")) {
    cfmakeraw(&t);
    return tcsetattr(fd, TCSANOW, &t) != 0;
  }
#ifdef __linux__
  struct termios2 k;
  if (ioctl(fd, TCGETS2, &k)) return 1;
  printf("%u %u\n", k.ispeed, k.ospeed);
#else
  printf("%lu %lu\n", cfgetispeed(&t), cfgetospeed(&t));
#endif
  return 0;
}

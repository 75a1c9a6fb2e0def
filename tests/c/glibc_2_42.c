// tcgetattr and tcsetattr as glibc 2.42 has them: the speed fields hold rates,
// reading fills CIBAUD in, and writing keeps the input speed that CIBAUD names.
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>

struct termios2 {
  tcflag_t flags[4];
  cc_t line, cc[19];
  speed_t ispeed, ospeed;
};
#define IBSHIFT 16
#define COMMON_PART 36

int tcgetattr(int fd, struct termios *t) {
  struct termios2 k;
  if (ioctl(fd, TCGETS2, &k)) return -1;
  memset(t, 0, sizeof *t);
  memcpy(t, &k, COMMON_PART);
  if (!(t->c_cflag & CIBAUD)) t->c_cflag |= (t->c_cflag & CBAUD) << IBSHIFT;
  t->c_ispeed = k.ispeed;
  t->c_ospeed = k.ospeed;
  return 0;
}

int tcsetattr(int fd, int when, const struct termios *t) {
  struct termios2 k = {.ispeed = t->c_ispeed, .ospeed = t->c_ospeed};
  memcpy(&k, t, COMMON_PART);
  // As after the fix for bug 33340. The release itself leaves the code in.
  if ((t->c_cflag >> IBSHIFT & CBAUD) == (t->c_cflag & CBAUD) && k.ispeed == k.ospeed) k.flags[2] &= ~CIBAUD;
  return ioctl(fd, TCSETS2 + when, &k);
}

// What these take changed meaning in 2.42, so they must never be called.
int cfsetispeed(struct termios *t, speed_t speed) { abort(); }
int cfsetospeed(struct termios *t, speed_t speed) { abort(); }
int cfsetspeed(struct termios *t, speed_t speed) { abort(); }

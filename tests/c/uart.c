// glibc with a UART driver's behaviour laid over a pty. A loopback plug joins
// RTS to CTS and DTR to DSR and DCD, and RI shows the break condition. The
// transmit queue starts at $QUEUE bytes and loses $STEP each time it is asked.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define FRAMING (CSIZE | PARENB)

static int lines = TIOCM_DTR | TIOCM_RTS, in_break, queue = -1;
static tcflag_t framing = CS8;

static int number(const char *name) { return getenv(name) ? atoi(getenv(name)) : 0; }

int uart_ioctl(int fd, unsigned long request, int *value) __asm__("ioctl");
int uart_ioctl(int fd, unsigned long request, int *value) {
  switch (request) {
  case TIOCMBIS: lines |= *value; return 0;
  case TIOCMBIC: lines &= ~*value; return 0;
  case TIOCSBRK: in_break = 1; return 0;
  case TIOCCBRK: in_break = 0; return 0;
  case TIOCMGET:
    *value = lines | (lines & TIOCM_RTS ? TIOCM_CTS : 0) |
             (lines & TIOCM_DTR ? TIOCM_DSR | TIOCM_CD : 0) | (in_break ? TIOCM_RI : 0);
    return 0;
  case TIOCOUTQ:
    if (queue < 0) queue = number("QUEUE");
    *value = queue = queue > number("STEP") ? queue - number("STEP") : 0;
    return 0;
  }
  return REAL(ioctl)(fd, request, value);
}

// The hardware's own buffer takes a while to empty.
int tcdrain(int fd) { return usleep(300000); }

int tcgetattr(int fd, struct termios *t) {
  int result = REAL(tcgetattr)(fd, t);
  t->c_cflag = (t->c_cflag & ~FRAMING) | framing;
  return result;
}

int tcsetattr(int fd, int when, const struct termios *t) {
  struct termios plain = *t;
  framing = t->c_cflag & FRAMING;
  plain.c_cflag = (t->c_cflag & ~FRAMING) | CS8;
  return REAL(tcsetattr)(fd, when, &plain);
}

// The terminal half of the stand-in that bsd.c describes.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <sys/stat.h>
#include <unistd.h>
#include "bsd.h"

struct termios2 {
  tcflag_t flags[4];
  cc_t line, cc[19];
  speed_t ispeed, ospeed;
};
#define BOTHER CBAUDEX
#define IBSHIFT 16

static const struct pair iflags[] = {IFLAGS(PAIR){0}}, oflags[] = {OFLAGS(PAIR){0}},
                         cflags[] = {CFLAGS(PAIR){0}}, lflags[] = {LFLAGS(PAIR){0}},
                         characters[] = {CHARACTERS(PAIR)}, rates[] = {RATES(PAIR){0}};
static const struct pair *const words[] = {iflags, oflags, cflags, lflags};
static const int offsets[] = {B_c_iflag, B_c_oflag, B_c_cflag, B_c_lflag};
enum { CFLAG = 2, LFLAG = 3 };

// The last struct set on each terminal, for whatever Linux has no place for.
static struct terminal { unsigned device; int master; unsigned char bytes[B_SIZE]; } terminals[4096];

static struct terminal *terminal_of(int fd) {
  unsigned device = 0;
  // qemu-user may not know this request; a shared entry then has to do.
  REAL(ioctl)(fd, TIOCGDEV, &device);
  struct terminal *found = &terminals[(device & 0xff) | (device >> 12 & 0xf00)];
  if (found->device != device + 1) {
    *found = (struct terminal){device + 1};
    memset(found->bytes + B_c_cc, B__POSIX_VDISABLE, B_NCCS);
  }
  return found;
}

void note_master(int fd) {
  terminal_of(fd)->device = 0;
  terminal_of(fd)->master = fd;
}

static int is_master(int fd) {
  unsigned number;
  return !REAL(ioctl)(fd, TIOCGPTN, &number);
}

static int unread_at(int master) {
  struct pollfd one = {master, POLLIN};
  return master && REAL(poll)(&one, 1, 0) > 0 && one.revents & POLLIN;
}

int has_unread_output(const char *path) { return unread_at(terminals[atoi(strrchr(path, '/') + 1)].master); }

#ifdef DARWIN
// A terminal is a pty, unless $STAND_IN_DRIVER says "serial".
static int is_serial(void) { return getenv("STAND_IN_DRIVER") && !strcmp(getenv("STAND_IN_DRIVER"), "serial"); }

// A serial driver has one lock for all its ioctls, and tcdrain holds it while it waits. This only
// counts the calls that would have blocked.
static _Atomic int drains, blocked_ioctls;
int stand_in_blocked_ioctls(void) { return blocked_ioctls; }
static void take_ioctl_lock(int fd) { blocked_ioctls += drains > 0 && isatty(fd) && !is_master(fd); }

// This counts the changes of rate during which a serial line was free to send.
static _Atomic int is_output_stopped, unguarded_rate_changes;
int stand_in_unguarded_rate_changes(void) { return unguarded_rate_changes; }
#else
static void take_ioctl_lock(int fd) {}
#endif

EXPORT(int, tcdrain, (int fd)) {
#ifdef DARWIN
  // On a slave it waits until the master has read. On a pty, that here fails after a second.
  int holds_lock = is_serial(), waited = 0;
  drains += holds_lock;
  while (isatty(fd) && !is_master(fd) && unread_at(terminal_of(fd)->master) && (holds_lock || ++waited < 1000)) usleep(1000);
  drains -= holds_lock;
  if (waited == 1000) return fail(EDEADLK);
#endif
  return outcome(REAL(tcdrain)(fd));
}

// A request for what is no terminal.
static int refuse(int fd) {
#ifdef DARWIN
  struct stat status;
  if (errno == ENOTTY && !fstat(fd, &status)) {
    if (S_ISCHR(status.st_mode)) return fail(ENODEV);
    if (S_ISSOCK(status.st_mode)) return *__error() = B_EOPNOTSUPP, -1;
  }
#endif
  return outcome(-1);
}

long as_line_discipline(int fd, unsigned char *bytes, long count) {
  struct termios2 k;
  if (REAL(ioctl)(fd, TCGETS, &k) || is_master(fd)) return count;
  tcflag_t lflag = k.flags[LFLAG];
  k.flags[LFLAG] &= ~PENDIN;
  if (lflag & PENDIN) REAL(ioctl)(fd, TCSETS, &k);
  // With PENDIN on, what was queued is translated a second time.
  for (long i = 0; lflag & PENDIN && i < count; i++) {
    if (bytes[i] == '\r' && k.flags[0] & ICRNL) bytes[i] = '\n';
    else if (bytes[i] == '\n' && k.flags[0] & INLCR) bytes[i] = '\r';
  }
  if (lflag & ICANON || !(lflag & IEXTEN)) return count;
#ifdef DARWIN
  const char *swallowed = "\026\017\031"; // Ctrl-Y would also suspend the job.
#else
  const char *swallowed = "\026";
#endif
  long kept = 0;
  for (long i = 0; i < count; i++) if (!bytes[i] || !strchr(swallowed, bytes[i])) bytes[kept++] = bytes[i];
  return kept;
}

void revoke_terminal(const char *path) {
  struct termios2 k;
  int fd = REAL(open)(path, O_RDWR | O_NOCTTY);
  if (fd < 0) return;
  REAL(ioctl)(fd, TCGETS, &k);
  k.flags[0] = ICRNL | IXON, k.flags[1] = OPOST | ONLCR, k.flags[LFLAG] = ICANON | ISIG | IEXTEN | ECHO;
  REAL(ioctl)(fd, TCSETS, &k);
  terminal_of(fd)->master = 0; // Its output has been drained too.
  REAL(close)(fd);
}

#ifdef DARWIN
// The last close of a slave waits for its output to be read. This only counts those.
static int waits_in_close;
int stand_in_waits_in_close(void) { return waits_in_close; }

EXPORT(int, close, (int fd)) {
  int is_terminal = isatty(fd), master = is_terminal ? terminal_of(fd)->master : 0;
  if (master == fd && is_terminal) master = terminal_of(fd)->master = 0;
  int result = REAL(close)(fd), unread = 0;
  struct pollfd other = {master, POLLIN};
  if (master && REAL(poll)(&other, 1, 0) > 0 && other.revents & POLLHUP) REAL(ioctl)(master, FIONREAD, &unread);
  waits_in_close += unread > 0;
  return outcome(result);
}
#endif

static uint64_t get(const unsigned char *bytes, int offset) {
  uint64_t value = 0;
  memcpy(&value, bytes + offset, B_WIDTH);
  return value;
}

static void put(unsigned char *bytes, int offset, uint64_t value) { memcpy(bytes + offset, &value, B_WIDTH); }

static tcflag_t code_of(speed_t rate) {
  for (const struct pair *p = rates; p->bsd; p++) if (p->bsd == rate) return p->host;
  return rate ? BOTHER : B0;
}

static speed_t rate_of(tcflag_t code) {
  for (const struct pair *p = rates; p->bsd; p++) if (p->host == code) return p->bsd;
  return 0;
}

// termios2 is used only for unusual rates, so that this runs under qemu-user too.
static int get_host(int fd, struct termios2 *k) {
  if (REAL(ioctl)(fd, TCGETS, k)) return -1;
  tcflag_t out = k->flags[CFLAG] & CBAUD, in = k->flags[CFLAG] >> IBSHIFT & CBAUD ?: out;
  k->ispeed = rate_of(in), k->ospeed = rate_of(out);
  return out == BOTHER || in == BOTHER ? REAL(ioctl)(fd, TCGETS2, k) : 0;
}

static int set_host(int fd, int when, struct termios2 *k) {
  tcflag_t out = code_of(k->ospeed), in = k->ispeed == k->ospeed ? 0 : code_of(k->ispeed);
  k->flags[CFLAG] = (k->flags[CFLAG] & ~(CBAUD | CIBAUD)) | out | in << IBSHIFT;
  return REAL(ioctl)(fd, (out == BOTHER || in == BOTHER ? TCSETS2 : TCSETS) + when, k);
}

static int is_count(const struct pair *p) { return p->host == VMIN || p->host == VTIME; }

EXPORT(int, tcgetattr, (int fd, unsigned char *t)) {
  take_ioctl_lock(fd);
  struct termios2 k;
#ifdef DARWIN
  // A slave still answers after its master has closed.
  if (get_host(fd, &k) && errno == EIO) return memset(t, 0, B_SIZE), 0;
#endif
  if (get_host(fd, &k)) return refuse(fd);
  memcpy(t, terminal_of(fd)->bytes, B_SIZE);
  for (int i = 0; i < 4; i++) {
    uint64_t word = get(t, offsets[i]);
    for (const struct pair *p = words[i]; p->bsd; p++) {
      word = (k.flags[i] & p->host) == p->host ? word | p->bsd : word & ~p->bsd;
    }
    if (i == LFLAG) word = (word & ~B_PENDIN) | (k.flags[i] & PENDIN ? B_PENDIN : 0);
    put(t, offsets[i], word);
  }
  for (size_t i = 0; i < sizeof characters / sizeof *characters; i++) {
    const struct pair *p = &characters[i];
    t[B_c_cc + p->bsd] = k.cc[p->host] || is_count(p) ? k.cc[p->host] : B__POSIX_VDISABLE;
  }
  put(t, B_c_ispeed, k.ispeed);
  put(t, B_c_ospeed, k.ospeed);
  return 0;
}

EXPORT(int, tcsetattr, (int fd, int action, const unsigned char *wanted)) {
  unsigned char t[B_SIZE], old[B_SIZE];
  struct termios2 k;
  int timing = action & ~B_TCSASOFT;
  int when = timing == B_TCSANOW ? 0 : timing == B_TCSADRAIN ? 1 : timing == B_TCSAFLUSH ? 2 : -1;
  if (when < 0) return fail(EINVAL);
  if (get_host(fd, &k)) return refuse(fd);
  bsd_tcgetattr(fd, old);
  memcpy(t, wanted, B_SIZE);
  if (action & B_TCSASOFT || get(t, B_c_cflag) & B_CIGNORE) {
    put(t, B_c_cflag, get(old, B_c_cflag));
  } else {
    k.ospeed = get(t, B_c_ospeed);
    k.ispeed = get(t, B_c_ispeed) ?: k.ospeed;
#ifdef DARWIN
    unguarded_rate_changes += is_serial() && !is_output_stopped && k.ospeed != get(old, B_c_ospeed);
    // A serial driver needs IOSSIOSPEED for other rates, and takes an odd one for MIDI.
    if (is_serial() && code_of(k.ospeed) == BOTHER && k.ospeed & 1) k.ispeed = k.ospeed = 31250;
    else if (is_serial() && (code_of(k.ospeed) == BOTHER || code_of(k.ispeed) == BOTHER)) return fail(EINVAL);
#else
#define CLAMP(rate) (rate < 50 ? 50 : rate > 115200 ? 115200 : rate)
    k.ispeed = CLAMP(k.ispeed), k.ospeed = CLAMP(k.ospeed);
#endif
  }
  uint64_t lflag = get(t, B_c_lflag) & ~(uint64_t)B_EXTPROC;
#ifdef DARWIN
  // It lives in Linux's bit of that name, so that other processes see it.
  if (lflag & B_ICANON && !(get(old, B_c_lflag) & B_ICANON)) lflag |= B_PENDIN;
  if (!(lflag & B_ICANON) && get(old, B_c_lflag) & B_ICANON) k.flags[LFLAG] &= ~PENDIN;
  if (lflag & B_PENDIN) k.flags[LFLAG] |= PENDIN;
  if (when == 2) k.flags[LFLAG] &= ~PENDIN;
  if (is_master(fd)) REAL(tcflush)(fd, TCIFLUSH);
#else
  lflag &= ~(uint64_t)B_PENDIN;
#endif
  put(t, B_c_lflag, lflag);
  for (int i = 0; i < 4; i++) {
    for (const struct pair *p = words[i]; p->bsd; p++) {
      k.flags[i] = (get(t, offsets[i]) & p->bsd) == p->bsd ? k.flags[i] | p->host : k.flags[i] & ~p->host;
    }
  }
  for (size_t i = 0; i < sizeof characters / sizeof *characters; i++) {
    const struct pair *p = &characters[i];
    cc_t c = t[B_c_cc + p->bsd];
    k.cc[p->host] = c != B__POSIX_VDISABLE || is_count(p) ? c : 0;
  }
  if (set_host(fd, when, &k)) return outcome(-1);
  memcpy(terminal_of(fd)->bytes, t, B_SIZE);
  return 0;
}

#define SAME(name) case B_##name: host = name; break;

EXPORT(int, tcflush, (int fd, int queue)) {
  take_ioctl_lock(fd);
  int host = -1;
  switch (queue) { SAME(TCIFLUSH) SAME(TCOFLUSH) SAME(TCIOFLUSH) }
  return outcome(REAL(tcflush)(fd, host));
}

EXPORT(int, tcflow, (int fd, int action)) {
  int host = -1;
  switch (action) { SAME(TCOOFF) SAME(TCOON) SAME(TCIOFF) SAME(TCION) }
#ifdef DARWIN
  struct termios2 k;
  if (host == TCOOFF || host == TCOON) is_output_stopped = host == TCOOFF;
  if ((host == TCIOFF || host == TCION) && !get_host(fd, &k) && !(k.flags[0] & IXOFF)) return 0;
#endif
  return outcome(REAL(tcflow)(fd, host));
}

// Linux queues more, and cannot be peeked at. So lines are taken to be as long as the last written.
static int line_length = 1;

EXPORT(long, write, (int fd, const char *bytes, size_t size)) {
  const char *first = is_master(fd) ? memchr(bytes, '\n', size) : 0;
  const char *second = first ? memchr(first + 1, '\n', bytes + size - first - 1) : 0;
  if (second) line_length = second - first;
  return outcome(REAL(write)(fd, bytes, size));
}

#ifdef DARWIN
// A write to the master blocks once the slave has this much input.
enum { MOST_INPUT = 1022 };

// In canonical mode only whole lines count.
static int input_of_slave(int master) {
  int slave = REAL(ioctl)(master, TIOCGPTPEER, O_RDWR | O_NOCTTY), count = 0;
  struct termios2 k;
  if (slave < 0) return 0;
  REAL(ioctl)(slave, FIONREAD, &count);
  REAL(ioctl)(slave, TCGETS, &k);
  REAL(close)(slave);
  if (count <= MOST_INPUT) return count;
  return k.flags[LFLAG] & ICANON ? MOST_INPUT - MOST_INPUT % line_length : MOST_INPUT;
}
#endif

EXPORT(int, ioctl, (int fd, unsigned long request, VARIADIC)) {
  unsigned long host;
  take_ioctl_lock(fd);
#ifdef DARWIN
  // A master has no queues of its own. Both requests are answered as on the slave.
  if (is_master(fd) && request == B_FIONREAD) return *(int *)argument = input_of_slave(fd), 0;
  if (is_master(fd) && request == B_TIOCOUTQ) return REAL(ioctl)(fd, FIONREAD, argument);
#endif
  switch (request) {
    SAME(FIONREAD) SAME(TIOCGWINSZ) SAME(TIOCSWINSZ) SAME(TIOCOUTQ) SAME(TIOCMGET)
    SAME(TIOCMBIS) SAME(TIOCMBIC) SAME(TIOCSBRK) SAME(TIOCCBRK) SAME(TIOCEXCL) SAME(TIOCNXCL)
    SAME(TIOCPKT) SAME(FIONBIO)
#ifdef DARWIN
  case B_IOSSIOSPEED: {
    struct termios2 k;
    if (!is_serial()) return fail(ENOTTY);
    if (get_host(fd, &k)) return outcome(-1);
    k.ispeed = k.ospeed = *(uint64_t *)argument;
    return outcome(set_host(fd, 0, &k));
  }
#endif
  default: return fail(ENOTTY);
  }
  return REAL(ioctl)(fd, host, argument) ? refuse(fd) : 0;
}

// glibc with a slow line's output queue laid over a pty. Once a full screen has been
// written, the queue takes 1.5 s to go out. As on a real one, a write still succeeds,
// but poll reports room only below 256 bytes, and no reply comes before the end.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
enum { SCREEN = 1920, MILLISECONDS = 1500 };

static long ends_at;

static long now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1000 + t.tv_nsec / 1000000;
}

static int queued(void) {
  long left = ends_at - now();
  return left > 0 ? left * SCREEN / MILLISECONDS : 0;
}

ssize_t write(int fd, const void *bytes, size_t size) {
  if (size >= SCREEN && isatty(fd)) ends_at = now() + MILLISECONDS;
  return REAL(write)(fd, bytes, size);
}

int poll(struct pollfd *fds, nfds_t count, int timeout) {
  for (; count == 1 && isatty(fds->fd) && queued() > (fds->events & POLLOUT ? 255 : 0); timeout--) {
    if (!timeout) return fds->revents = 0;
    usleep(1000);
  }
  return REAL(poll)(fds, count, timeout);
}

int ioctl(int fd, unsigned long request, ...) {
  va_list list;
  va_start(list, request);
  int *value = va_arg(list, int *);
  va_end(list);
  if (request != TIOCOUTQ) return REAL(ioctl)(fd, request, value);
  return *value = queued(), 0;
}

// glibc in which a poll that has waited is slow to return, as on a busy machine.
#include <poll.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int poll(struct pollfd *fds, nfds_t count, int timeout) {
  struct timespec limit = {timeout / 1000, timeout % 1000 * 1000000L};
  int result = syscall(SYS_ppoll, fds, count, timeout < 0 ? 0 : &limit, 0, 0);
  if (syscall(SYS_gettid) != getpid()) usleep(100000);
  return result;
}

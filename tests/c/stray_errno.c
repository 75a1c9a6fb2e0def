// glibc in which something has replaced the errno of every other write that would block.
#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t write(int fd, const void *bytes, size_t count) {
  static int failures;
  ssize_t result = syscall(SYS_write, fd, bytes, count);
  if (result < 0 && errno == EAGAIN && failures++ % 2 == 0) errno = ENOENT;
  return result;
}

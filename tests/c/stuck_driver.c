// glibc in which tcdrain never returns, as with an adapter that flow control holds up.
#include <unistd.h>

int tcdrain(int fd) {
  for (;;) pause();
}

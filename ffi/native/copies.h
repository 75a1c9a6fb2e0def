// Recognising the native guard of any copy of the library, of any version.

enum {
  PAGE_SIZE = 4096,
  SIG_IGN = 1,
};

// Returns whether `handler` is that of a native guard. It needs no lock.
static int is_guard_handler(signal_handler *handler) {
  word address = (word)handler;
  if (address <= SIG_IGN) {
    return 0;
  }
  word page = address - address % PAGE_SIZE;
  return *(word *)(page + MARK_OFFSET) == MARK;
}

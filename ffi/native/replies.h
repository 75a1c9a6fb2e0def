// What both native guards know of a terminal's replies.

enum {
  ESC = 0x1b,
  // In a control sequence, this byte and all above it end the sequence.
  FIRST_FINAL_BYTE = '@',
  // `ESC [ c`, which asks for the device attributes. It is a number since the code may have no
  // data. Every terminal answers it, with `ESC [ ? ... c`.
  ATTRIBUTES_REQUEST = ESC | '[' << 8 | 'c' << 16,
  ATTRIBUTES_REQUEST_SIZE = 3,
  // A terminal that floods the guard with input cannot hold it up for more reads than this.
  MOST_READS = 1 << 20,
};

// Returns whether to wait for the reports that are on their way. It needs no lock.
static int should_drain(const struct plan *plan, int is_key_signal) {
  if (plan->drain == DRAIN_UNLESS_KEY_SIGNAL) {
    return !is_key_signal;
  }
  return plan->drain != DRAIN_NEVER;
}

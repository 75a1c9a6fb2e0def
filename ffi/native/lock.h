// The lock that keeps two threads from changing terminals at once. TypeScript takes it too.

enum {
  // After this long we assume that the holder, such as a terminated Worker, will never unlock.
  LOCK_MILLISECONDS = 1000,
  // The low bits of a thread's address are always the same.
  THREAD_ALIGNMENT_BITS = 4,
};

enum lock_result {
  // This thread had the lock already: the signal interrupted TypeScript in a change.
  WAS_OURS,
  // The caller must unlock.
  WAS_TAKEN,
  // The caller does not have the lock, and has been counted in `pending_signals`.
  HAS_JOINED,
};

// Returns a number for this thread that is never 0. It needs no lock.
static int this_thread(struct guard *guard) {
  return (guard->libc.pthread_self() >> THREAD_ALIGNMENT_BITS) | 1;
}

// Sleeps. It needs no lock.
static void sleep_for(struct guard *guard, int milliseconds) {
  guard->libc.poll(0, 0, milliseconds);
}

// Adds one to `pending_signals` unless that is 0, and returns whether it did. It needs no lock.
static int join_pending_signal(struct guard *guard) {
  int pending = LOAD(guard->pending_signals);
  if (pending == 0) {
    return 0;
  }
  int found = SWAP_IF(guard->pending_signals, pending, pending + 1);
  return found == pending;
}

// Takes the lock. With `may_join`, it does not wait for a holder that waits for a signal to end
// the process, since that may depend on this thread. The terminals are released already then.
static enum lock_result lock_or_join(struct guard *guard, int may_join) {
  int self = this_thread(guard);
  for (int waited = 0; waited < LOCK_MILLISECONDS; waited++) {
    int holder = SWAP_IF(guard->lock, 0, self);
    if (holder == 0) {
      return WAS_TAKEN;
    }
    if (holder == self) {
      return WAS_OURS;
    }
    if (may_join) {
      int has_joined = join_pending_signal(guard);
      if (has_joined) {
        return HAS_JOINED;
      }
    }
    sleep_for(guard, 1);
  }
  STORE(guard->lock, self);
  return WAS_TAKEN;
}

// Takes the lock, unless this thread has it already.
static enum lock_result lock(struct guard *guard) {
  return lock_or_join(guard, 0);
}

// Gives the lock up, unless another thread has taken it after LOCK_MILLISECONDS.
static void unlock(struct guard *guard) {
  SWAP_IF(guard->lock, this_thread(guard), 0);
}

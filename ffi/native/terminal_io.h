// Writing to a terminal and reading from it, without ever waiting for good. Every function here
// needs the lock, and all signals blocked.

// These are the same on every system.
enum {
  POLLIN = 1,
  POLLOUT = 4,
};

enum {
  WAIT_MILLISECONDS = 10,
  // A terminal that makes no progress gets this many waits: one second.
  IDLE_WAITS = 100,
  // A slow line that keeps sending gets this many: one minute.
  MOST_WAITS = 6000,
  // After this many waits to write, we assume that the user has pressed Ctrl-S.
  WAITS_BEFORE_RESTART = 20,
  // When the room for keys is full, this much at its end is used again to find the reply.
  REPLY_ROOM = 64,
};

struct pollfd {
  int fd;
  short events;
  short revents;
};

// Makes an ioctl. Apple's arm64 takes a variadic argument from the stack, where other systems put
// the ninth one. So the argument is passed in all those places.
static int ioctl(struct guard *guard, int fd, word request, void *argument) {
  return guard->libc.ioctl(fd, request, argument, argument, argument, argument, argument, argument,
                           argument);
}

// Waits for `events` on `fd`, and returns the events that came, or 0.
static int wait_for(struct guard *guard, int fd, short events, int milliseconds) {
  struct pollfd wanted = {fd, events, 0};
  int count = guard->libc.poll(&wanted, 1, milliseconds);
  return count > 0 ? wanted.revents : 0;
}

// Counts one wait, and returns whether the driver's queue has shrunk since the last. The queue of
// a slow line shrinks in steps, with pauses between, so each step renews the allowance.
static int count_wait(struct guard *guard, struct record *record) {
  int queued_before = record->queued;
  ioctl(guard, record->io, (unsigned)guard->TIOCOUTQ, &record->queued);
  int is_sending = record->queued < queued_before;
  record->waits_left = is_sending ? IDLE_WAITS : record->waits_left - 1;
  return is_sending;
}

// Restarts output that Ctrl-S has stopped. On Linux, TCOON alone undoes only TCOOFF.
static void restart_output(struct guard *guard, int fd) {
  guard->libc.tcflow(fd, guard->TCOOFF);
  guard->libc.tcflow(fd, guard->TCOON);
}

// Reads once for POLLIN, or writes once for POLLOUT. It returns the number of bytes, or 0 if the
// terminal has gone or the record has no waits left.
static long transfer(struct guard *guard, struct record *record, short direction, void *bytes,
                     int size) {
  int is_write = direction == POLLOUT;
  int is_sending = 0;
  int stalls = 0;
  for (int waits = 0; waits < MOST_WAITS && record->waits_left > 0; waits++) {
    // Linux reports POLLOUT only below 256 queued bytes, though it has room for more.
    int is_ready = is_write && (is_sending || !record->is_blocking);
    if (!is_ready) {
      is_ready = wait_for(guard, record->io, direction, WAIT_MILLISECONDS);
    }
    if (is_ready) {
      long count = is_write ? guard->libc.write(record->io, bytes, size)
                            : guard->libc.read(record->io, bytes, size);
      if (count > 0) {
        return count;
      }
      if (count == 0 || *guard->libc.errno_location() != guard->EAGAIN) {
        return 0;
      }
      sleep_for(guard, WAIT_MILLISECONDS);
    }
    is_sending = count_wait(guard, record);
    if (is_write && !is_sending) {
      stalls++;
      if (stalls == WAITS_BEFORE_RESTART) {
        restart_output(guard, record->io);
      }
    }
  }
  return 0;
}

// Writes all of `bytes`, unless the terminal stops taking them. It also starts a new allowance of
// waits, which the reads that follow use too.
static void send(struct guard *guard, struct record *record, void *bytes, int size) {
  record->waits_left = IDLE_WAITS;
  record->queued = 0;
  int sent = 0;
  while (sent < size) {
    long count = transfer(guard, record, POLLOUT, (byte *)bytes + sent, size - sent);
    if (count == 0) {
      return;
    }
    sent += count;
  }
}

// Reads the reports that are still on their way, so that the shell does not get them. It asks for
// the device attributes, unless that `is_asked` already, and reads to the end of the reply. What
// it reads is kept for TypeScript, since keys may be among it.
static void drain_reports(struct guard *guard, struct record *record, int is_asked) {
  int request = ATTRIBUTES_REQUEST;
  send(guard, record, &request, is_asked ? 0 : ATTRIBUTES_REQUEST_SIZE);

  byte *kept = record->keys_read_early;
  int *size = &record->keys_read_early_size;
  // Where the sequence that is being read starts.
  int start = *size;
  for (int reads = 0; reads < MOST_READS; reads++) {
    if (*size == KEYS_READ_EARLY_SIZE) {
      *size = KEYS_READ_EARLY_SIZE - REPLY_ROOM;
      start = *size;
    }
    long count = transfer(guard, record, POLLIN, &kept[*size], 1);
    if (count == 0) {
      return;
    }
    byte last = kept[*size];
    if (last == ESC) {
      start = *size;
    }
    *size += 1;

    // The sequences of interest have `ESC [`, a marker, and at least one more byte.
    byte *sequence = &kept[start];
    int has_marker = *size - start > 3 && sequence[0] == ESC && sequence[1] == '[';
    if (!has_marker || last < FIRST_FINAL_BYTE) {
      continue;
    }
    byte marker = sequence[2];
    if (marker == '?' && last == 'c') {
      return;
    }
    if (marker == '<') {
      // Mouse reports can be many, and would leave no room for the keys.
      *size = start;
    } else {
      start = *size;
    }
  }
}

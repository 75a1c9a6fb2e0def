// To *release* a terminal is to give the user's settings and screen back. To *retake* it is to
// put the library's in place again. Every function here needs the lock, and all signals blocked.

// These are the same on every system.
enum {
  TCSANOW = 0,
  ECHO = 8,
  SIGWINCH = 28,
};

// Why a terminal is released.
struct cause {
  // Whether a signal is about to end the process.
  byte is_fatal;
  // Whether a key can send that signal, or that stop.
  byte is_key_signal;
  // Whether a key did send it.
  byte is_from_key;
};

// For an exit, and for a request from TypeScript.
#define NO_SIGNAL ((struct cause){0, 0, 0})

// Sets `settings`, with any custom speed.
static void set_settings(struct guard *guard, int fd, struct settings *settings) {
  guard->libc.tcsetattr(fd, TCSANOW, settings->termios);
  if (settings->request == 0) {
    return;
  }
  int has_failed = ioctl(guard, fd, settings->request, settings->argument);
  if (has_failed) {
    guard->libc.tcsetattr(fd, TCSANOW, settings->fallback);
  }
}

// Copies one struct termios.
static void copy_termios(int to[TERMIOS_WORDS], int from[TERMIOS_WORDS]) {
  for (int i = 0; i < TERMIOS_WORDS; i++) {
    to[i] = from[i];
  }
}

// Returns whether `fd` is our controlling terminal and another job has it.
static int is_in_background(struct guard *guard, int fd) {
  int foreground = guard->libc.tcgetpgrp(fd);
  if (foreground <= 0 || foreground == guard->libc.getpgrp()) {
    return 0;
  }
  return guard->libc.tcgetsid(fd) == guard->libc.getsid(0);
}

// Returns whether the terminal has `settings` now.
static int has_settings(struct guard *guard, int fd, struct settings *settings) {
  int live[TERMIOS_WORDS];
  int has_failed = guard->libc.tcgetattr(fd, live);
  if (has_failed) {
    return 0;
  }
  int differences = 0;
  for (int i = 0; i < TERMIOS_WORDS; i++) {
    differences |= (live[i] ^ settings->termios[i]) & guard->compared_bits[i];
  }
  return differences == 0;
}

// Returns whether the settings that we found were an outer program's mode, which it has ended
// since. That program has most likely got the same signal, so it is given time to go first.
static int check_outer_mode_ended(struct guard *guard, int fd, struct plan *plan) {
  if (plan->outer_mode_bits == 0) {
    return 0;
  }
  sleep_for(guard, SHELL_MILLISECONDS);
  int live[TERMIOS_WORDS];
  int has_failed = guard->libc.tcgetattr(fd, live);
  int lflag = has_failed ? 0 : live[guard->lflag_index];
  guard->has_outer_mode_ended = (lflag & guard->ICANON) && (lflag & plan->outer_mode_bits);
  return guard->has_outer_mode_ended;
}

// Changes a record's state, and tells the watchdog whether it must restore.
static void change_state(struct guard *guard, struct record *record, int state) {
  int previous = SWAP(record->state, state);
  if (previous == state || record->watchdog == 0) {
    return;
  }
  byte line[2];
  line[0] = state == HELD ? '+' : '-';
  line[1] = '\n';
  guard->libc.write(record->watchdog, line, sizeof line);
}

// Sends the sequences that switch everything off, and reads the last reports if the plan says so.
static void switch_off(struct guard *guard, struct record *record, struct cause cause) {
  struct plan *plan = current_plan(record);
  int drains = should_drain(plan, cause.is_key_signal) && !is_in_background(guard, record->fd);

  int live[TERMIOS_WORDS];
  int lflag = 0;
  if (drains) {
    int has_failed = guard->libc.tcgetattr(record->fd, live);
    lflag = has_failed ? 0 : live[guard->lflag_index];
  }
  int is_canonical = lflag & guard->ICANON;
  if (is_canonical) {
    // A whole line that is waiting was typed for the shell, and must not be read.
    int events = wait_for(guard, record->fd, POLLIN, 0);
    drains = events != POLLIN;
  }

  // Reports can be read, without being echoed, only outside canonical mode.
  int leaves_canonical = drains && is_canonical;
  if (leaves_canonical) {
    live[guard->lflag_index] = lflag & ~(guard->ICANON | ECHO);
    guard->libc.tcsetattr(record->fd, TCSANOW, live);
  }
  send(guard, record, plan->text, plan->off_size);
  if (drains) {
    drain_reports(guard, record, plan->drain == DRAIN_ASKED);
  }
  if (leaves_canonical) {
    live[guard->lflag_index] = lflag;
    guard->libc.tcsetattr(record->fd, TCSANOW, live);
  }
}

// Returns whether the user's settings must be put back. Unless the plan always restores, any
// change to them came from outside the program.
static int should_restore(struct guard *guard, struct record *record, struct cause cause) {
  struct plan *plan = current_plan(record);
  if (plan->restores == RESTORES_ALWAYS) {
    return 1;
  }
  if (plan->restores == RESTORES_NEVER || !cause.is_fatal || record->is_outdated) {
    return 0;
  }
  if (plan->restores == RESTORES_ON_KEY_SIGNAL && !cause.is_from_key) {
    return 0;
  }
  return !has_settings(guard, record->fd, &plan->user);
}

// Puts the user's settings back, unless an outer program or the shell has set its own.
static void restore_settings(struct guard *guard, struct record *record, struct cause cause) {
  struct plan *plan = current_plan(record);
  int fd = record->fd;
  int has_outer_mode_ended = check_outer_mode_ended(guard, fd, plan);
  if (has_outer_mode_ended) {
    return;
  }
  // Read before the check below. If a wrapper stops too, the shell can take the terminal at any
  // moment, and a later read might return the shell's settings. The copy fills in what the call
  // does not write.
  int live[TERMIOS_WORDS];
  copy_termios(live, plan->ours.termios);
  guard->libc.tcgetattr(fd, live);
  if (is_in_background(guard, fd)) {
    // The shell has the terminal already. bash will set its own settings in a moment; dash not.
    if (!has_settings(guard, fd, &plan->ours)) {
      return;
    }
    sleep_for(guard, SHELL_MILLISECONDS);
    if (has_settings(guard, fd, &plan->ours)) {
      set_settings(guard, fd, &plan->user);
    }
    return;
  }
  // A retake puts back what is there now. But after a stop, a program that is only followed gets
  // back only what it has set itself. A custom speed cannot be read like this.
  int keeps_live_settings = !plan->is_only_followed || cause.is_fatal;
  if (keeps_live_settings && plan->ours.request == 0) {
    copy_termios(plan->ours.termios, live);
  }
  set_settings(guard, fd, &plan->user);
}

// Releases one terminal, if it is held.
static void release(struct guard *guard, struct record *record, struct cause cause) {
  if (LOAD(record->state) != HELD) {
    return;
  }
  switch_off(guard, record, cause);
  record->has_restored = should_restore(guard, record, cause);
  if (record->has_restored) {
    restore_settings(guard, record, cause);
  }
  change_state(guard, record, RELEASED);
}

// Releases every terminal, the newest record first.
static void release_all(struct guard *guard, struct cause cause) {
  for (int i = LOAD(guard->record_count) - 1; i >= 0; i--) {
    release(guard, guard->records[i], cause);
  }
}

// Retakes one terminal. One that is still held gets its settings again, since a shell may have
// changed them during a stop that could not be caught.
static void retake(struct guard *guard, struct record *record) {
  struct plan *plan = current_plan(record);
  int was_released = record->state != HELD;
  change_state(guard, record, HELD);
  if (plan->restores == RESTORES_ALWAYS || (was_released && record->has_restored)) {
    set_settings(guard, record->fd, &plan->ours);
  }
  if (!was_released) {
    return;
  }
  if (!record->has_restored) {
    record->is_outdated = 1;
  }
  send(guard, record, plan->text + plan->off_size, plan->on_size);
  record->retakes++;
  if (plan->is_followed && plan->on_size > 0) {
    // A program that knows nothing of the library redraws at this signal. It goes to the whole
    // job, since a child may be the one that draws.
    guard->libc.kill(0, SIGWINCH);
  }
}

// What the thread of watch_foreground can be told to do.
enum {
  // Retake the terminals that are IN_BACKGROUND, once the job is in the foreground.
  RETAKE_IN_FOREGROUND,
  // The same, after it has ended one pending signal.
  END_SIGNAL_AND_RETAKE,
};

// Gives an order to the thread of watch_foreground. It returns 0 if there is no such thread.
static int retake_later(struct guard *guard, byte order) {
  if (guard->wake_up_writer == 0) {
    return 0;
  }
  long count = guard->libc.write(guard->wake_up_writer, &order, 1);
  return count == 1;
}

// Retakes each record in `lowest_state` or above, the oldest first. Where another job has the
// terminal, it releases instead, and it returns how many such records there are. While a signal is
// pending it does nothing and returns 0: end_pending_signal calls it again.
static int retake_all(struct guard *guard, int lowest_state) {
  if (LOAD(guard->pending_signals) > 0) {
    return 0;
  }
  int background_count = 0;
  for (int i = guard->record_count - 1; i >= 0; i--) {
    struct record *record = guard->records[i];
    if (record->state >= lowest_state && is_in_background(guard, record->fd)) {
      release(guard, record, NO_SIGNAL);
      record->state = IN_BACKGROUND;
      background_count++;
    }
  }
  for (int i = 0; i < guard->record_count; i++) {
    struct record *record = guard->records[i];
    if (record->state >= lowest_state && !is_in_background(guard, record->fd)) {
      retake(guard, record);
    }
  }
  if (background_count > 0 && lowest_state != IN_BACKGROUND) {
    retake_later(guard, RETAKE_IN_FOREGROUND);
  }
  return background_count;
}

// What the routine does to terminals. To *release* one is to give the user's settings
// and screen back. To *retake* it is to put ours in place again.

static int this_thread(struct block *b) { return b->c.pthread_self() >> 4 | 1; }

static void nap(struct block *b, int milliseconds) { b->c.poll(0, 0, milliseconds); }

enum { IS_OURS, IS_TAKEN, IS_JOINED };

// Gives IS_OURS if this thread has the lock already. A holder gets one second.
// With `may_join`, it does not wait for a pending signal, whose end may depend on this
// thread. It adds one to `pending` instead: the terminals are released and stay so.
static int lock_or_join(struct block *b, int may_join) {
  int self = this_thread(b);
  for (int i = 0; i < 1000; i++, nap(b, 1)) {
    int holder = __sync_val_compare_and_swap(&b->lock, 0, self), pending = LOAD(b->pending);
    if (!holder || holder == self) return !holder;
    if (may_join && pending && __sync_bool_compare_and_swap(&b->pending, pending, pending + 1)) return IS_JOINED;
  }
  return SWAP(b->lock, self), IS_TAKEN;
}

static int lock(struct block *b) { return lock_or_join(b, 0); }

// ---- One terminal

// Apple arm64 takes a variadic argument from the stack, where the ninth goes.
static int ioctl(struct block *b, int fd, word request, void *p) {
  return b->c.ioctl(fd, request, p, p, p, p, p, p, p);
}

// Reads or writes once, and gives 0 if the record's patience runs out first. A driver's queue
// shrinks in steps, with pauses between, so each step renews the patience.
static long transfer(struct block *b, struct record *r, short wanted, void *bytes, int size) {
  for (int is_sending = 0, stalls = 0, waits = 0; r->patience > 0 && waits++ < MOST_WAITS;) {
    struct { int fd; short events, found; } one = {r->io, wanted, 0};
    // Linux reports POLLOUT only below 256 queued bytes, though it has room for more.
    int may_write = wanted == WAIT_WRITE && (is_sending || !r->is_blocking);
    if (may_write || b->c.poll(&one, 1, 10) > 0) {
      long count = wanted == WAIT_READ ? b->c.read(r->io, bytes, size) : b->c.write(r->io, bytes, size);
      if (count > 0) return count;
      if (!count || *b->c.errno_location() != b->EAGAIN) break;
      nap(b, 10);
    }
    int before = r->queued;
    ioctl(b, r->io, (unsigned)b->TIOCOUTQ, &r->queued);
    is_sending = r->queued < before;
    r->patience = is_sending ? PATIENCE : r->patience - 1;
    // The user may have pressed Ctrl-S. Only this pair undoes that everywhere.
    if (wanted == WAIT_WRITE && !is_sending && ++stalls == 20) {
      b->c.tcflow(r->io, b->TCOOFF), b->c.tcflow(r->io, b->TCOON);
    }
  }
  return 0;
}

static void send(struct block *b, struct record *r, void *bytes, int size) {
  r->patience = PATIENCE, r->queued = 0;
  for (long count; size > 0 && (count = transfer(b, r, WAIT_WRITE, bytes, size));) {
    bytes = (byte *)bytes + count, size -= count;
  }
}

// Asks for the device attributes, and reads to the end of the reply: ESC [ ? ... c.
static void drain(struct block *b, struct record *r, int is_asked) {
  int request = 0x1b | '[' << 8 | 'c' << 16;
  send(b, r, &request, is_asked ? 0 : 3);
  for (int reads = 0, start = r->spilled; reads++ < 1 << 20;) {
    if (r->spilled == sizeof r->spill) r->spilled = start = sizeof r->spill - 64;
    byte *next = r->spill + r->spilled;
    if (!transfer(b, r, WAIT_READ, next, 1)) return;
    if (*next == 0x1b) start = r->spilled;
    int is_csi = ++r->spilled > start + 3 && r->spill[start] == 0x1b && r->spill[start + 1] == '[';
    if (!is_csi || *next < '@') continue;
    if (r->spill[start + 2] == '?' && *next == 'c') return;
    // Mouse reports can be many, and would leave no room for the keys.
    if (r->spill[start + 2] == '<') r->spilled = start;
    else start = r->spilled;
  }
}

static void set(struct block *b, int fd, struct settings *s) {
  b->c.tcsetattr(fd, 0, s->termios);
  if (s->request && ioctl(b, fd, s->request, s->argument)) b->c.tcsetattr(fd, 0, s->fallback);
}

static int is_behind(struct block *b, int fd) {
  int foreground = b->c.tcgetpgrp(fd);
  return foreground > 0 && foreground != b->c.getpgrp() && b->c.tcgetsid(fd) == b->c.getsid(0);
}

static int holds(struct block *b, int fd, struct settings *s) {
  int live[18], different = b->c.tcgetattr(fd, live);
  for (int i = 0; i < 18; i++) different |= (live[i] ^ s->termios[i]) & b->compared[i];
  return !different;
}

// What we found was an outer program's mode. Has that program ended it? It has most
// likely got the same signal, so it is given time to go first.
static int is_given_back(struct block *b, int fd, struct plan *p) {
  int live[18];
  if (!p->lent) return 0;
  nap(b, SHELL_MILLISECONDS);
  int is_so = !b->c.tcgetattr(fd, live) && live[b->lflag] & b->ICANON && live[b->lflag] & p->lent;
  return b->has_outer_mode_ended = is_so;
}

static void change_state(struct block *b, struct record *r, int state) {
  short line = (state == HELD ? '+' : '-') | '\n' << 8;
  if (SWAP(r->state, state) != state && r->watchdog) b->c.write(r->watchdog, &line, 2);
}

static void release(struct block *b, struct record *r, int keyed, int cause) {
  if (LOAD(r->state) != HELD) return;
  struct plan *p = &r->plans[LOAD(r->current)];
  int drains = p->drain > keyed && !is_behind(b, r->fd), live[18], ECHO = 8;
  // Reports can be read, unechoed, only outside canonical mode.
  int lflag = drains && !b->c.tcgetattr(r->fd, live) ? live[b->lflag] : 0;
  // A whole line that waits there was typed for the shell, and must not be read.
  struct { int fd; short events, found; } one = {r->fd, WAIT_READ, 0};
  if (lflag & b->ICANON && b->c.poll(&one, 1, 0) > 0 && one.found == WAIT_READ) drains = lflag = 0;
  if (lflag & b->ICANON) live[b->lflag] &= ~(b->ICANON | ECHO), b->c.tcsetattr(r->fd, 0, live);
  send(b, r, p->text, p->off_size);
  if (drains) drain(b, r, p->drain == DRAIN_ASKED);
  if (lflag & b->ICANON) live[b->lflag] = lflag, b->c.tcsetattr(r->fd, 0, live);
  r->has_restored = p->restores == RESTORES_ALWAYS ||
                    (p->restores <= cause && !r->is_outdated && !holds(b, r->fd, &p->user));
  if (!r->has_restored || is_given_back(b, r->fd, p)) {
    // The settings are the user's, or another program's.
  } else if (!is_behind(b, r->fd)) {
    // After a stop, a followed program gets back only what it has set itself.
    if (!p->ours.request && (!p->is_passive || cause)) b->c.tcgetattr(r->fd, p->ours.termios);
    set(b, r->fd, &p->user);
  } else if (holds(b, r->fd, &p->ours)) {
    // The shell has the terminal already. Any settings that it puts there stay.
    nap(b, SHELL_MILLISECONDS);
    if (holds(b, r->fd, &p->ours)) set(b, r->fd, &p->user);
  }
  change_state(b, r, AWAY);
}

// ---- Every terminal. These need the lock, and all signals blocked.

static void release_all(struct block *b, int keyed, int cause) {
  for (int i = LOAD(b->used); i--;) release(b, b->records[i], keyed, cause);
}

// Leaves a retake to the thread of watch_foreground. Gives 0 if there is none.
// One from AWAY also ends a signal's turn in `pending`.
static int retake_later(struct block *b, byte least) {
  return b->bell_writer && b->c.write(b->bell_writer, &least, 1) == 1;
}

// Takes back the records whose state is `least` or more, and gives how many are BEHIND.
static int retake_all(struct block *b, int least) {
  int behind = 0;
  if (LOAD(b->pending)) return 0;
  for (int i = b->used; i--;) {
    struct record *r = b->records[i];
    if (r->state < least || !is_behind(b, r->fd)) continue;
    release(b, r, 0, NO_FATAL_SIGNAL);
    r->state = BEHIND, behind++;
  }
  for (int i = 0; i < b->used; i++) {
    struct record *r = b->records[i];
    struct plan *p = &r->plans[r->current];
    if (r->state < least || is_behind(b, r->fd)) continue;
    int was_away = r->state != HELD;
    change_state(b, r, HELD);
    if (p->restores == RESTORES_ALWAYS || (was_away && r->has_restored)) set(b, r->fd, &p->ours);
    r->is_outdated |= was_away && !r->has_restored;
    if (was_away) send(b, r, p->text + p->off_size, p->on_size), r->retakes++;
    // It is what a program that knows nothing of us redraws on. A child may be the one drawing.
    if (was_away && p->is_followed && p->on_size) b->c.kill(0, SIGWINCH);
  }
  if (behind && least != BEHIND) retake_later(b, BEHIND);
  return behind;
}

// After a release that no stop came with, the program must still be told to redraw.
static void announce(struct block *b) {
  if (b->announce) b->c.kill(b->pid, b->SIGCONT);
}

// Gives the terminals back from a signal handler or at exit, where no JavaScript
// can run. `npm run build:rescue` compiles this file into code.ts.
//
// It imports nothing and has no data. Its libc functions, its OS constants and
// its orders are in a `struct block`, which TypeScript fills in and which lies
// BLOCK_OFFSET bytes after the code. docs/architecture.md explains the design.

typedef unsigned char byte;
typedef unsigned long word;

enum { BLOCK_OFFSET = 65536, RECORDS = 1024, SIGNALS = 128 };
// How long a shell that is taking the terminal is given to put its settings first.
enum { SHELL_MILLISECONDS = 20 };
enum { WAIT_READ = 1, WAIT_WRITE = 4 }; // POLLIN and POLLOUT on every OS

// HELD: our settings are in place. AWAY: the user's are, until a retake.
// BEHIND: as AWAY, because another job has the terminal. IDLE: leave it alone.
enum { FREE, IDLE, HELD, AWAY, BEHIND };
// Work that is put off because the signal interrupted TypeScript in mid-change.
enum { OWES_STOP = 1, OWES_RETAKE = 2 };
// When to wait for the reports that are still on their way.
enum { DRAIN_NEVER, DRAIN_UNLESS_KEYED, DRAIN_ALWAYS };

struct action { // a struct sigaction, whose handler is 0 for SIG_DFL
  void (*handler)(int, void *, void *);
  byte rest[144];
};

struct settings { // for tcsetattr, then for the ioctl that a custom speed needs
  byte termios[72];
  word request;
  byte argument[48];
};

struct plan {
  struct settings user, ours;
  int drain, off_size, on_size;
  byte text[9216]; // the sequences that switch things off, then on
};

struct record { // one terminal, in one copy of the library on one thread
  int state, thread, copy;
  int fd, io, watchdog;
  int current; // TypeScript writes the other plan and then changes this
  int spilled;
  byte spill[4096]; // what was read while waiting for reports
  struct plan plans[2];
};

struct hook { // one signal
  struct action previous;
  int listened, keyed, passing;
};

struct libc { // All of these are safe in a signal handler.
  int *(*errno_location)(void);
  word (*pthread_self)(void);
  int (*sigmask)(int, const void *, void *);
  int (*sigaction)(int, const struct action *, struct action *);
  int (*raise)(int);
  int (*getpid)(void), (*getpgrp)(void), (*getsid)(int);
  int (*tcgetpgrp)(int), (*tcgetsid)(int), (*tcflow)(int, int);
  int (*tcgetattr)(int, void *), (*tcsetattr)(int, int, const void *);
  int (*ioctl)(int, word, ...);
  int (*poll)(void *, word, int);
  long (*read)(int, void *, word), (*write)(int, const void *, word);
};

struct block {
  struct libc c;
  int SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK, SIGTSTP, SIGCONT, EAGAIN, TCOOFF, TCOON;
  int pid, copies, used;
  int lock; // the thread that is changing a terminal, or 0
  int owed, continues, announce, bell_reader, bell_writer;
  byte all_signals[128];
  byte compared[72]; // the bits of a termios that the kernel leaves as they were set
  struct action own;
  struct hook hooks[SIGNALS];
  struct record records[RECORDS];
};

#define ENTRY static __attribute__((used))
#define LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define SWAP(field, value) __atomic_exchange_n(&(field), value, __ATOMIC_SEQ_CST)

static struct block *block(void) {
  word here;
#ifdef __x86_64__
  __asm__("lea 0(%%rip), %0" : "=r"(here));
#else
  __asm__("adr %0, ." : "=r"(here));
#endif
  return (struct block *)((here & -4096ul) + BLOCK_OFFSET);
}

static void nap(struct block *b, int milliseconds) { b->c.poll(0, 0, milliseconds); }

// Gives 0 if this thread has the lock already. A holder gets one second.
static int lock(struct block *b) {
  int self = b->c.pthread_self() >> 4 | 1;
  for (int i = 0; i < 1000; i++, nap(b, 1)) {
    int holder = __sync_val_compare_and_swap(&b->lock, 0, self);
    if (!holder || holder == self) return !holder;
  }
  return SWAP(b->lock, self), 1;
}

// ---- One terminal

// Reads or writes once. Gives 0 after waiting in vain, and -1 if it is no use.
static long transfer(struct block *b, int fd, short wanted, void *bytes, int size) {
  struct { int fd; short events, found; } one = {fd, wanted, 0};
  if (b->c.poll(&one, 1, 10) <= 0) return 0;
  long count = wanted == WAIT_READ ? b->c.read(fd, bytes, size) : b->c.write(fd, bytes, size);
  if (count > 0) return count;
  if (!count || *b->c.errno_location() != b->EAGAIN) return -1;
  return nap(b, 10), 0;
}

static void send(struct block *b, int fd, void *bytes, int size) {
  for (long waits = 0, count = 0; size > 0 && count >= 0 && waits < 100;) {
    count = transfer(b, fd, WAIT_WRITE, bytes, size);
    bytes = (byte *)bytes + count, size -= count;
    // The user may have pressed Ctrl-S. Only this pair undoes that everywhere.
    if (!count && ++waits == 20) b->c.tcflow(fd, b->TCOOFF), b->c.tcflow(fd, b->TCOON);
  }
}

// Asks for the device attributes, and reads to the end of the reply: ESC [ ? ... c.
static void drain(struct block *b, struct record *r) {
  int request = 0x1b | '[' << 8 | 'c' << 16;
  send(b, r->io, &request, 3);
  for (int waits = 0, reads = 0, start = r->spilled; waits < 100 && reads++ < 1 << 20;) {
    if (r->spilled == sizeof r->spill) r->spilled = start = sizeof r->spill - 64;
    byte *next = r->spill + r->spilled;
    long count = transfer(b, r->io, WAIT_READ, next, 1);
    if (count < 0) return;
    if (!count) { waits++; continue; }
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
  byte *p = s->argument;
  b->c.tcsetattr(fd, 0, s->termios);
  // Apple arm64 takes a variadic argument from the stack, where the ninth goes.
  if (s->request) b->c.ioctl(fd, s->request, p, p, p, p, p, p, p);
}

static int is_behind(struct block *b, int fd) {
  int foreground = b->c.tcgetpgrp(fd);
  return foreground > 0 && foreground != b->c.getpgrp() && b->c.tcgetsid(fd) == b->c.getsid(0);
}

static int holds(struct block *b, int fd, struct settings *s) {
  byte live[sizeof s->termios];
  int different = b->c.tcgetattr(fd, live);
  for (word i = 0; i < sizeof live; i++) different |= (live[i] ^ s->termios[i]) & b->compared[i];
  return !different;
}

static void change_state(struct block *b, struct record *r, int state) {
  short line = (state == HELD ? '+' : '-') | '\n' << 8;
  if (SWAP(r->state, state) != state && r->watchdog) b->c.write(r->watchdog, &line, 2);
}

static void release(struct block *b, struct record *r, int keyed) {
  if (LOAD(r->state) != HELD) return;
  struct plan *p = &r->plans[LOAD(r->current)];
  send(b, r->io, p->text, p->off_size);
  if (p->drain > keyed && !is_behind(b, r->fd)) drain(b, r);
  if (!is_behind(b, r->fd)) {
    b->c.tcgetattr(r->fd, p->ours.termios);
    set(b, r->fd, &p->user);
  } else if (holds(b, r->fd, &p->ours)) {
    // The shell has the terminal already. Any settings that it puts there stay.
    nap(b, SHELL_MILLISECONDS);
    if (holds(b, r->fd, &p->ours)) set(b, r->fd, &p->user);
  }
  change_state(b, r, AWAY);
}

// ---- Every terminal. These need the lock, and all signals blocked.

static void release_all(struct block *b, int keyed) {
  for (int i = LOAD(b->used); i--;) release(b, &b->records[i], keyed);
}

// Leaves a retake to the thread of watch_foreground. Gives 0 if there is none.
static int retake_later(struct block *b, byte least) {
  return b->bell_writer && b->c.write(b->bell_writer, &least, 1) == 1;
}

// Takes back the records whose state is `least` or more, and gives how many are BEHIND.
static int retake_all(struct block *b, int least) {
  int behind = 0;
  for (int i = b->used; i--;) {
    struct record *r = &b->records[i];
    if (r->state < least || !is_behind(b, r->fd)) continue;
    release(b, r, 0);
    r->state = BEHIND, behind++;
  }
  for (struct record *r = b->records; r < b->records + b->used; r++) {
    struct plan *p = &r->plans[r->current];
    if (r->state < least || is_behind(b, r->fd)) continue;
    int was_away = r->state != HELD;
    change_state(b, r, HELD);
    set(b, r->fd, &p->ours);
    if (was_away) send(b, r->io, p->text + p->off_size, p->on_size);
  }
  if (behind && least != BEHIND) retake_later(b, BEHIND);
  return behind;
}

// ---- Signals

// Has `next` take the signal on this thread, just as if we were not installed.
static void deliver(struct block *b, int signal, struct action *next) {
  byte only[sizeof b->all_signals] = {0};
  only[(signal - 1) / 8] = 1 << (signal - 1) % 8;
  b->c.sigaction(signal, next, 0);
  b->c.sigmask(b->SIG_UNBLOCK, only, 0);
  b->c.raise(signal);
}

// For a signal that is expected to end or stop the process.
static void step_aside(struct block *b, int signal, struct action *next, struct action *installed) {
  struct hook *h = &b->hooks[signal];
  int locked = lock(b), continues = LOAD(b->continues);
  if (!locked && signal == b->SIGTSTP) return (void)(b->owed |= OWES_STOP);
  release_all(b, h->keyed);
  SWAP(h->passing, 1);
  deliver(b, signal, next);
  // Still here: stopped and continued, or spared. Or else Deno is about to end the
  // process from another thread, and until then nothing may touch a terminal.
  int was_continued = 0;
  for (int i = next->handler ? 250 : 50; i-- && !was_continued; nap(b, !was_continued)) {
    was_continued = signal == b->SIGTSTP && continues != LOAD(b->continues);
  }
  SWAP(h->passing, 0);
  b->c.sigaction(signal, installed, 0);
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, 0);
  // That thread may be waiting for a lock that this one held when it was interrupted.
  if (was_continued || !next->handler || !retake_later(b, AWAY)) {
    retake_all(b, AWAY);
    if (b->announce && !was_continued) b->c.raise(b->SIGCONT);
  }
  if (locked) SWAP(b->lock, 0);
}

static void resume(struct block *b) {
  __sync_fetch_and_add(&b->continues, 1);
  if (!lock(b)) return (void)(b->owed |= OWES_RETAKE);
  retake_all(b, HELD);
  SWAP(b->lock, 0);
}

ENTRY void on_signal(int signal, void *info, void *context) {
  struct block *b = block();
  struct hook *h = &b->hooks[signal];
  if (LOAD(h->passing)) return; // The handler that we passed it to is calling us back.
  int errno = *b->c.errno_location();
  byte mask[sizeof b->all_signals];
  struct action installed, *next = &h->previous;
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, mask);
  b->c.sigaction(signal, 0, &installed);
  // A handler that was installed after ours, and calls it, decides what follows.
  if (!next->handler && installed.handler != b->own.handler) next = &installed;

  if (b->c.getpid() != b->pid) { // A child before its exec, which may share our memory.
    if (next != &installed) deliver(b, signal, next);
  } else if (signal != b->SIGCONT && !(next->handler && LOAD(h->listened))) {
    step_aside(b, signal, next, &installed);
  } else {
    if (signal == b->SIGCONT) resume(b);
    if (h->previous.handler && !SWAP(h->passing, 1)) {
      h->previous.handler(signal, info, context);
      SWAP(h->passing, 0);
    }
  }
  b->c.sigmask(b->SIG_SETMASK, mask, 0);
  *b->c.errno_location() = errno;
}

// ---- The other ways in

// It keeps the lock, so that no other thread enters a mode in the last moment.
ENTRY void on_exit(void) {
  struct block *b = block();
  if (b->c.getpid() != b->pid) return;
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, 0);
  lock(b);
  release_all(b, 0);
}

// For TypeScript, which holds the lock.
ENTRY void on_request(int retake) {
  struct block *b = block();
  byte mask[sizeof b->all_signals];
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, mask);
  if (retake) retake_all(b, HELD);
  else release_all(b, 0);
  b->c.sigmask(b->SIG_SETMASK, mask, 0);
}

// A thread that sleeps until the job is in the background. A shell sends no signal
// when it brings a running job to the foreground, so this has to keep looking.
ENTRY void *watch_foreground(void) {
  struct block *b = block();
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, 0);
  for (byte least; b->c.read(b->bell_reader, &least, 1) > 0;) {
    for (int behind = 1; behind; least = BEHIND) {
      nap(b, 100);
      lock(b);
      behind = retake_all(b, least);
      SWAP(b->lock, 0);
    }
  }
  return 0;
}

// Gives the terminals back from a signal handler or at exit, where no JavaScript
// can run. `npm run build:rescue` compiles this file into code.ts. It imports nothing
// and has no data. docs/architecture.md explains the design.

#include "guard_memory.h"
#include "terminals.h"

// ---- Signals

static int is_routine(void *handler) {
  return (word)handler > 1 && *(word *)(((word)handler & -4096ul) + MARK_OFFSET) == MARK;
}

// Version 0.2 leaves out most signals if it finds our handler on them, so on those
// it is asked to release. Only its handler starts a page.
static void release_version_0_2(struct block *b) {
  for (int signal = 1; signal < 32; signal++) {
    struct action found;
    if (b->c.sigaction(signal, 0, &found) || (word)found.handler % 4096 || !is_routine(found.handler)) continue;
    return ((void (*)(int))((word)found.handler + REQUEST_OF_0_2))(0);
  }
}

// Whether returning runs the instruction that caused the signal again.
static int will_repeat(int signal, int code, byte **context) {
#ifdef __x86_64__
  byte **rip = context + 21; // int3 leaves it after itself
  if (signal == SIGTRAP) return code > 0 && (*rip)[-1] == 0xcc && --*rip;
#endif
  return (void)signal, (void)context, code > 0;
}

// Notes whether a key sent the signal. A program may hear it, clean up, and send it again itself.
static void note_sender(struct block *b, int signal, int *info) {
  int SI_KERNEL = 0x80, sender = !info ? 0 : b->is_linux ? info[4] : info[3];
  // Other systems do not mark a key's signal, so there only the parent is ruled out.
  int is_key = b->hooks[signal].keyed && info && (b->is_linux ? info[2] == SI_KERNEL : sender != b->c.getppid());
  if (sender != b->pid) b->key_signal = is_key ? signal : 0;
}

static int cause_of(struct block *b, int signal) {
  return signal == b->SIGTSTP ? NO_FATAL_SIGNAL : signal == b->key_signal ? FATAL_KEY_SIGNAL : FATAL_SIGNAL;
}

// For a signal that is sure to end the process. It arrives again once the handler has
// returned, so that a core file shows where the program was. The lock is kept.
static void leave(struct block *b, int signal, int repeats) {
  struct hook *h = &b->hooks[signal];
  lock(b);
  release_version_0_2(b);
  release_all(b, h->keyed, cause_of(b, signal));
  b->c.sigaction(signal, &h->previous, 0);
  h->previous.handler = 0; // It may call us back.
  if (!repeats) b->c.raise(signal);
}

// The process has outlived a signal. After the last, this retakes and gives 1.
static int end_pending(struct block *b) {
  if (ADD(b->pending, -1)) return 0;
  int locked = lock(b);
  // The runtime's handler may have reset the terminal, even if we have not.
  retake_all(b, b->pid == 1 ? HELD : AWAY);
  if (locked) SWAP(b->lock, 0);
  return 1;
}

// Ends step_aside. Unless `is_settled`, Deno may be about to end or stop the process
// from another thread, and until then nothing may touch a terminal.
static void carry_on(struct block *b, int signal, int is_settled, struct action *installed) {
  struct hook *h = &b->hooks[signal];
  for (int i = 250; i-- && !is_settled; nap(b, !is_settled)) {
    is_settled = signal == b->SIGTSTP && LOAD(b->was_continued);
  }
  SWAP(h->passing, 0);
  b->c.sigaction(signal, installed, 0);
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, 0);
  // That thread may be this one.
  if ((is_settled || !retake_later(b, AWAY)) && end_pending(b) && !is_settled) announce(b);
  if (h->locked == IS_TAKEN) SWAP(b->lock, 0);
}

// For a stop, and for a handler that is expected to end the process.
static void step_aside(struct block *b, int signal, struct action *installed, int is_called) {
  struct hook *h = &b->hooks[signal];
  int locked = lock_or_join(b, 1);
  if (locked == IS_OURS && signal == b->SIGTSTP && !is_called) return (void)(b->owed |= OWES_STOP);
  // Only a crash can end the first process of a container.
  int is_spared = b->pid == 1;
  b->has_outer_mode_ended = 0;
  if (locked != IS_JOINED && !is_spared) release_all(b, h->keyed, cause_of(b, signal));
  if (locked != IS_JOINED) ADD(b->pending, 1);
  h->locked = locked, b->was_continued = 0;
  SWAP(h->passing, 1);
  struct action spare;
  b->c.sigaction(SIGFPE, 0, &spare);
  if (is_called && spare.handler == b->own.handler) {
    // The handler that called us acts when we return. This brings us back after it.
    h->awaited_by = this_thread(b);
    return (void)b->c.raise(SIGFPE);
  }
  struct action *next = is_called ? installed : &h->previous;
  byte only[sizeof b->all_signals] = {0};
  only[(signal - 1) / 8] = 1 << (signal - 1) % 8;
  // The handlers of Node and Bun put back the settings of their start, which are an outer
  // program's mode that has ended. So the terminal is hidden from them.
  int hides = b->has_outer_mode_ended && next->handler && !is_called, hidden[3];
  for (int fd = 0, live[18]; hides && fd < 3; fd++) {
    hidden[fd] = b->c.tcgetattr(fd, live) ? -1 : b->c.dup(fd);
    if (hidden[fd] >= 0) b->c.dup2(b->bell_reader, fd);
  }
  b->c.sigaction(signal, next, 0);
  b->c.raise(signal);
  b->c.sigmask(b->SIG_UNBLOCK, only, 0);
  for (int fd = 0; hides && fd < 3; fd++) {
    if (hidden[fd] >= 0) b->c.dup2(hidden[fd], fd), b->c.close(hidden[fd]);
  }
  carry_on(b, signal, is_spared || !next->handler, installed);
}

// The signal, if any, for which step_aside has raised SIGFPE on this thread.
static int take_awaited(struct block *b) {
  int signal = SIGNALS, self = this_thread(b);
  while (--signal && !__sync_bool_compare_and_swap(&b->hooks[signal].awaited_by, self, 0));
  return signal;
}

static void resume(struct block *b) {
  SWAP(b->was_continued, 1);
  int locked = lock_or_join(b, 1);
  if (locked == IS_JOINED) return (void)end_pending(b);
  if (locked == IS_OURS) return (void)(b->owed |= OWES_RETAKE);
  retake_all(b, HELD);
  SWAP(b->lock, 0);
}

// For a signal that the program handles. No listener outlives an abort.
static void pass_on(struct block *b, int signal, int is_abort, int *info, void *context) {
  struct hook *h = &b->hooks[signal];
  if (signal == b->SIGCONT) resume(b);
  // Outside Linux it may only have been sent, and then the terminals are taken back.
  if (is_abort) lock(b), release_all(b, 0, FATAL_SIGNAL), ADD(b->pending, retake_later(b, AWAY));
  if (__atomic_fetch_or(&h->gate, GATE_HAS_COME, __ATOMIC_SEQ_CST) & GATE_SHUT) return;
  if (!h->previous.handler || SWAP(h->passing, 1)) return;
  h->previous.handler(signal, info, context);
  SWAP(h->passing, 0);
}

ENTRY void on_signal(int signal, int *info, void *context) {
  struct block *b = block();
  struct hook *h = &b->hooks[signal];
  if (LOAD(h->passing)) return; // The handler that we passed it to is calling us back.
  int errno = *b->c.errno_location();
  byte mask[sizeof b->all_signals];
  struct action installed;
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, mask);
  b->c.sigaction(signal, 0, &installed);
  // A handler that was installed after ours, and calls it, decides what follows.
  int is_called = !h->previous.handler && installed.handler && !is_routine(installed.handler);
  int is_default = !h->previous.handler && !is_called;
  // Linux's si_code is 0 for kill, above that for a fault, and below for raise or abort.
  int code = b->is_linux && info ? info[2] : -1, is_crash = h->crashes && code;
  // The kernel stops no job that has no shell above it. A group outside our PID namespace is 0.
  int is_void = signal == b->SIGTSTP && b->c.getpgrp() && b->c.getpgrp() == b->c.getsid(0);
  int awaited = signal == SIGFPE ? take_awaited(b) : 0;
  if (b->c.getpid() == b->pid) note_sender(b, signal, info);

  if (b->c.getpid() != b->pid) { // A child before its exec, which may share our memory.
    if (!is_called) b->c.sigaction(signal, &h->previous, 0), b->c.raise(signal);
  } else if (awaited) {
    carry_on(b, awaited, b->pid == 1, 0);
  } else if (signal == b->SIGCONT || (!is_default && LOAD(h->listened))) {
    pass_on(b, signal, is_crash && signal == SIGABRT, info, context);
  } else if (is_default && !is_crash && (is_void || b->pid == 1)) {
    // The kernel would have dropped it.
  } else if (is_crash || (is_default ? signal != b->SIGTSTP : h->crashes && !is_called)) {
    leave(b, signal, is_crash && will_repeat(signal, code, context));
  } else {
    step_aside(b, signal, &installed, is_called);
  }
  // After step_aside's raise, signals stay blocked until the caller has returned too.
  if (!is_called) b->c.sigmask(b->SIG_SETMASK, mask, 0);
  *b->c.errno_location() = errno;
}

// ---- The other ways in

// It keeps the lock, so that no other thread enters a mode in the last moment.
ENTRY void on_exit(void) {
  struct block *b = block();
  if (b->c.getpid() != b->pid) return;
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, 0);
  lock(b);
  release_all(b, 0, NO_FATAL_SIGNAL);
}

// For TypeScript, which holds the lock.
ENTRY void on_request(int what) {
  struct block *b = block();
  byte mask[sizeof b->all_signals];
  b->c.sigmask(b->SIG_BLOCK, b->all_signals, mask);
  if (what == RETAKE) retake_all(b, HELD);
  for (int i = b->used; what != RETAKE && i--;) {
    struct record *r = b->records[i];
    if (what == RELEASE || !r->plans[r->current].is_followed) release(b, r, 0, NO_FATAL_SIGNAL);
  }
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
      if (least == AWAY && end_pending(b)) announce(b);
      behind = retake_all(b, BEHIND);
      SWAP(b->lock, 0);
    }
  }
  return 0;
}

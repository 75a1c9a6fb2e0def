// The native guard for Linux, macOS and FreeBSD. It gives the terminals back from a signal
// handler or at exit, where no JavaScript can run.
//
// `npm run build:native` compiles this file into code.ts. The code imports nothing and has no
// data of its own. docs/guard.md explains the design.

// Each of these uses the ones before it.
#include "guard_memory.h"
#include "replies.h"
#include "lock.h"
#include "terminal_io.h"
#include "terminals.h"
#include "copies.h"
#include "older_releases.h"
#include "signal_info.h"

enum {
  // The kernel drops most signals for the first process of a container.
  FIRST_PROCESS = 1,
  // How long another thread is given to end or stop the process before we take it to live on.
  DEATH_MILLISECONDS = 250,
  // How often a job in the background checks whether it has the terminal again.
  FOREGROUND_MILLISECONDS = 100,
  STANDARD_STREAMS = 3,
  BITS_IN_BYTE = 8,
};

// Blocks every signal on this thread, and stores the old mask unless `previous` is 0. It needs
// no lock.
static void block_all_signals(struct guard *guard, byte *previous) {
  guard->libc.sigmask(guard->SIG_BLOCK, guard->all_signals, previous);
}

// Unblocks one signal on this thread. It needs no lock.
static void unblock_signal(struct guard *guard, int signal) {
  byte set[SIGSET_SIZE] = {0};
  int bit = signal - 1;
  set[bit / BITS_IN_BYTE] = 1 << (bit % BITS_IN_BYTE);
  guard->libc.sigmask(guard->SIG_UNBLOCK, set, 0);
}

// After a release that no stop came with, the program must still be told to redraw. It needs no
// lock.
static void ask_for_redraw(struct guard *guard) {
  if (guard->redraw_listeners > 0) {
    guard->libc.kill(guard->pid, guard->SIGCONT);
  }
}

// Notes that the process has outlived one pending signal. After the last, it retakes the
// terminals and returns 1. It takes the lock itself.
static int end_pending_signal(struct guard *guard) {
  int remaining = ADD(guard->pending_signals, -1);
  if (remaining != 0) {
    return 0;
  }
  enum lock_result result = lock(guard);
  // A container's first process has released nothing, but the runtime's handler may have reset
  // the terminal all the same.
  retake_all(guard, guard->pid == FIRST_PROCESS ? HELD : RELEASED);
  if (result == WAS_TAKEN) {
    unlock(guard);
  }
  return 1;
}

// Handles a signal that is sure to end the process. The signal arrives again once the handler
// has returned, so that a core file shows where the program was. It takes the lock and keeps it.
static void restore_and_die(struct guard *guard, int signal, int arrives_again_by_itself) {
  struct hook *hook = &guard->hooks[signal];
  lock(guard);
  release_version_0_2(guard);
  release_all(guard, cause_of(guard, signal));
  guard->libc.sigaction(signal, &hook->previous, 0);
  // That handler may call ours again, which must then take the default action.
  hook->previous.handler = 0;
  if (!arrives_again_by_itself) {
    guard->libc.raise(signal);
  }
}

// Waits for another thread to end or stop the process, as Deno's does. It returns 1 if the
// process was stopped and has been continued. It needs no lock.
static int wait_for_other_thread(struct guard *guard, int signal) {
  for (int waited = 0; waited < DEATH_MILLISECONDS; waited++) {
    if (signal == guard->SIGTSTP && LOAD(guard->was_continued)) {
      return 1;
    }
    sleep_for(guard, 1);
  }
  return 0;
}

// Finishes restore_and_forward, since the process is still running. Unless the signal
// `has_had_its_effect`, another thread may be about to act on it, and until then nothing may
// touch a terminal. It gives up the lock that restore_and_forward took.
static void resume_after_signal(struct guard *guard, int signal, int has_had_its_effect,
                                struct action *installed) {
  struct hook *hook = &guard->hooks[signal];
  if (!has_had_its_effect) {
    has_had_its_effect = wait_for_other_thread(guard, signal);
  }
  STORE(hook->is_being_forwarded, 0);
  guard->libc.sigaction(signal, installed, 0);
  block_all_signals(guard, 0);

  // The thread that acts on the signal may be the one that this handler has interrupted. Then it
  // can act only after we return, so the retake is left to the thread of watch_foreground.
  int is_left_to_thread = 0;
  if (!has_had_its_effect) {
    is_left_to_thread = retake_later(guard, END_SIGNAL_AND_RETAKE);
  }
  if (!is_left_to_thread) {
    int has_retaken = end_pending_signal(guard);
    if (has_retaken && !has_had_its_effect) {
      ask_for_redraw(guard);
    }
  }
  if (hook->lock_result == WAS_TAKEN) {
    unlock(guard);
  }
}

// Puts a pipe in the place of each standard stream that is a terminal. `hidden` gets a duplicate
// of each such stream, and -1 for the others. It needs no lock.
static void hide_terminals(struct guard *guard, int hidden[STANDARD_STREAMS]) {
  for (int fd = 0; fd < STANDARD_STREAMS; fd++) {
    int live[TERMIOS_WORDS];
    int has_failed = guard->libc.tcgetattr(fd, live);
    hidden[fd] = has_failed ? -1 : guard->libc.dup(fd);
    if (hidden[fd] >= 0) {
      guard->libc.dup2(guard->wake_up_reader, fd);
    }
  }
}

// Undoes hide_terminals. It needs no lock.
static void unhide_terminals(struct guard *guard, int hidden[STANDARD_STREAMS]) {
  for (int fd = 0; fd < STANDARD_STREAMS; fd++) {
    if (hidden[fd] >= 0) {
      guard->libc.dup2(hidden[fd], fd);
      guard->libc.close(hidden[fd]);
    }
  }
}

// Installs `action` and has it take `signal` before this returns. It needs no lock.
static void deliver(struct guard *guard, int signal, struct action *action) {
  guard->libc.sigaction(signal, action, 0);
  guard->libc.raise(signal);
  unblock_signal(guard, signal);
}

// Handles a stop, or a signal whose handler is expected to end the process. It releases the
// terminals, passes the signal on, and retakes them if the process goes on. `has_outer_handler`
// says that an outer handler has called ours. It takes the lock, which resume_after_signal gives
// up.
static void restore_and_forward(struct guard *guard, int signal, struct action *installed,
                                int has_outer_handler) {
  struct hook *hook = &guard->hooks[signal];
  enum lock_result result = lock_or_join(guard, 1);
  if (result == WAS_OURS && signal == guard->SIGTSTP && !has_outer_handler) {
    guard->owed |= OWES_STOP;
    return;
  }
  // Only a crash can end the first process of a container.
  int will_survive = guard->pid == FIRST_PROCESS;
  guard->has_outer_mode_ended = 0;
  if (result != HAS_JOINED) {
    if (!will_survive) {
      release_all(guard, cause_of(guard, signal));
    }
    ADD(guard->pending_signals, 1);
  }
  hook->lock_result = result;
  guard->was_continued = 0;
  STORE(hook->is_being_forwarded, 1);

  struct action on_sigfpe;
  guard->libc.sigaction(SIGFPE, 0, &on_sigfpe);
  if (has_outer_handler && on_sigfpe.handler == guard->own.handler) {
    // The outer handler acts when we return. SIGFPE stays blocked until it has returned too, and
    // then brings this thread back to on_signal, to finish.
    hook->finishing_thread = this_thread(guard);
    guard->libc.raise(SIGFPE);
    return;
  }

  struct action *next = has_outer_handler ? installed : &hook->previous;
  if (guard->has_outer_mode_ended && next->handler && !has_outer_handler) {
    // The handlers of Node and Bun put back the settings of their start. Those are the mode that
    // the outer program has just ended, so the terminal is hidden from them.
    int hidden[STANDARD_STREAMS];
    hide_terminals(guard, hidden);
    deliver(guard, signal, next);
    unhide_terminals(guard, hidden);
  } else {
    deliver(guard, signal, next);
  }
  // The default action has stopped the process by now. A handler may only have told another thread.
  int has_had_its_effect = will_survive || !next->handler;
  resume_after_signal(guard, signal, has_had_its_effect, installed);
}

// Returns the signal for which restore_and_forward has raised SIGFPE on this thread, or 0. It
// needs no lock.
static int take_signal_to_finish(struct guard *guard) {
  int self = this_thread(guard);
  for (int signal = MOST_SIGNALS - 1; signal > 0; signal--) {
    int thread = SWAP_IF(guard->hooks[signal].finishing_thread, self, 0);
    if (thread == self) {
      return signal;
    }
  }
  return 0;
}

// Handles SIGCONT. It takes the lock itself.
static void retake_after_stop(struct guard *guard) {
  STORE(guard->was_continued, 1);
  enum lock_result result = lock_or_join(guard, 1);
  if (result == HAS_JOINED) {
    end_pending_signal(guard);
  } else if (result == WAS_OURS) {
    guard->owed |= OWES_RETAKE;
  } else {
    retake_all(guard, HELD);
    unlock(guard);
  }
}

// Releases for an abort() that the program listens for, since no listener outlives one. Outside
// Linux the signal may only have been sent, so a retake is ordered in case the process goes on.
// It takes the lock and keeps it.
static void restore_before_abort(struct guard *guard) {
  lock(guard);
  release_all(guard, cause_of(guard, SIGABRT));
  int is_left_to_thread = retake_later(guard, END_SIGNAL_AND_RETAKE);
  ADD(guard->pending_signals, is_left_to_thread);
}

// Calls the handler that serves the program's listeners. It needs no lock.
static void forward_to_listeners(struct guard *guard, int signal, int *info, void *context) {
  struct hook *hook = &guard->hooks[signal];
  int delivery = SET_BITS(hook->delivery, HAS_ARRIVED);
  if ((delivery & IS_HELD_BACK) || !hook->previous.handler) {
    return;
  }
  int was_being_forwarded = SWAP(hook->is_being_forwarded, 1);
  if (was_being_forwarded) {
    return;
  }
  hook->previous.handler(signal, info, context);
  STORE(hook->is_being_forwarded, 0);
}

// Returns whether the kernel would have dropped `signal`, had it found the default action. It
// needs no lock.
static int would_be_dropped(struct guard *guard, int signal) {
  if (guard->pid == FIRST_PROCESS) {
    return 1;
  }
  if (signal != guard->SIGTSTP) {
    return 0;
  }
  // The kernel stops no job that has no shell above it. A group outside our PID namespace is 0.
  int group = guard->libc.getpgrp();
  return group != 0 && group == guard->libc.getsid(0);
}

// Chooses what to do about a signal in the guarded process. It needs all signals blocked.
static void dispatch(struct guard *guard, int signal, int *info, void *context,
                     struct action *installed, int has_outer_handler) {
  if (signal == SIGFPE) {
    int to_finish = take_signal_to_finish(guard);
    if (to_finish) {
      resume_after_signal(guard, to_finish, guard->pid == FIRST_PROCESS, 0);
      return;
    }
  }

  struct hook *hook = &guard->hooks[signal];
  int code = code_of(guard, info);
  int is_crash = hook->is_crash_signal && code != SI_USER;
  int has_default_action = !hook->previous.handler && !has_outer_handler;
  int has_listener = !has_default_action && LOAD(hook->is_listened_for);

  if (signal == guard->SIGCONT) {
    retake_after_stop(guard);
    forward_to_listeners(guard, signal, info, context);
  } else if (has_listener) {
    if (is_crash && signal == SIGABRT) {
      restore_before_abort(guard);
    }
    forward_to_listeners(guard, signal, info, context);
  } else if (is_crash) {
    int arrives_again_by_itself = repeat_faulting_instruction(signal, code, context);
    restore_and_die(guard, signal, arrives_again_by_itself);
  } else if (has_default_action && would_be_dropped(guard, signal)) {
    return;
  } else if (has_default_action && signal != guard->SIGTSTP) {
    restore_and_die(guard, signal, 0);
  } else if (hook->is_crash_signal && !has_outer_handler) {
    // A runtime's handler for such a signal reports a crash, even if a process only sent it.
    restore_and_die(guard, signal, 0);
  } else {
    restore_and_forward(guard, signal, installed, has_outer_handler);
  }
}

// The signal handler. It needs no lock.
ENTRY void on_signal(int signal, int *info, void *context) {
  struct guard *guard = find_guard();
  struct hook *hook = &guard->hooks[signal];
  if (LOAD(hook->is_being_forwarded)) {
    // The handler that we passed the signal to is calling us back.
    return;
  }
  int saved_errno = *guard->libc.errno_location();
  byte saved_mask[SIGSET_SIZE];
  block_all_signals(guard, saved_mask);

  // A handler that was installed after ours may be calling ours. It then decides what follows.
  struct action installed;
  guard->libc.sigaction(signal, 0, &installed);
  int has_outer_handler =
      !hook->previous.handler && installed.handler && !is_guard_handler(installed.handler);

  if (guard->libc.getpid() == guard->pid) {
    note_sender(guard, signal, info);
    dispatch(guard, signal, info, context, &installed, has_outer_handler);
  } else if (!has_outer_handler) {
    // This is a child before its exec. It may share our memory, so it must change nothing there.
    guard->libc.sigaction(signal, &hook->previous, 0);
    guard->libc.raise(signal);
  }

  // A SIGFPE from restore_and_forward must stay blocked until the outer handler has returned.
  if (!has_outer_handler) {
    guard->libc.sigmask(guard->SIG_SETMASK, saved_mask, 0);
  }
  *guard->libc.errno_location() = saved_errno;
}

// The atexit handler. It takes the lock and keeps it, so that no other thread enters a mode in
// the last moment.
ENTRY void on_exit(void) {
  struct guard *guard = find_guard();
  if (guard->libc.getpid() != guard->pid) {
    return;
  }
  block_all_signals(guard, 0);
  lock(guard);
  release_all(guard, NO_SIGNAL);
}

// Carries out RELEASE, RELEASE_MODES or RETAKE for TypeScript. It needs the lock.
ENTRY void on_request(int what) {
  struct guard *guard = find_guard();
  byte saved_mask[SIGSET_SIZE];
  block_all_signals(guard, saved_mask);
  if (what == RETAKE) {
    retake_all(guard, HELD);
  } else {
    for (int i = guard->record_count - 1; i >= 0; i--) {
      struct record *record = guard->records[i];
      if (what == RELEASE || !current_plan(record)->is_followed) {
        release(guard, record, NO_SIGNAL);
      }
    }
  }
  guard->libc.sigmask(guard->SIG_SETMASK, saved_mask, 0);
}

// Catches each signal that is marked in `wanted` and has its default action, and clears its mark.
// TypeScript deals with the rest, and would need several calls for each of these. It needs the
// lock.
ENTRY void catch_defaults(byte wanted[MOST_SIGNALS]) {
  struct guard *guard = find_guard();
  for (int signal = 1; signal < MOST_SIGNALS; signal++) {
    if (!wanted[signal]) {
      continue;
    }
    struct action found;
    int has_failed = guard->libc.sigaction(signal, 0, &found);
    if (has_failed || found.handler) {
      continue;
    }
    struct action *previous = &guard->hooks[signal].previous;
    previous->handler = 0;
    guard->libc.sigaction(signal, &guard->own, previous);
    if (previous->handler) {
      // Another thread has installed a handler between those two calls.
      guard->libc.sigaction(signal, previous, 0);
    } else {
      wanted[signal] = 0;
    }
  }
}

// Checks every so often whether the job has its terminals again, until it has retaken them all.
// With `ends_signal`, it first ends one pending signal. It takes the lock itself.
static void retake_when_in_foreground(struct guard *guard, int ends_signal) {
  int background_count = 0;
  do {
    sleep_for(guard, FOREGROUND_MILLISECONDS);
    lock(guard);
    if (ends_signal) {
      int has_retaken = end_pending_signal(guard);
      if (has_retaken) {
        ask_for_redraw(guard);
      }
      ends_signal = 0;
    }
    background_count = retake_all(guard, IN_BACKGROUND);
    unlock(guard);
  } while (background_count > 0);
}

// The guard's thread, which sleeps until retake_later wakes it. It is needed because a shell
// sends no signal when it brings a running job to the foreground. It needs no lock.
ENTRY void *watch_foreground(void) {
  struct guard *guard = find_guard();
  block_all_signals(guard, 0);
  for (;;) {
    byte order;
    long count = guard->libc.read(guard->wake_up_reader, &order, 1);
    if (count <= 0) {
      return 0;
    }
    retake_when_in_foreground(guard, order == END_SIGNAL_AND_RETAKE);
  }
}

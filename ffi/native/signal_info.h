// What the kernel tells a handler about a signal. Nothing here needs the lock.

// These are the same on every system.
enum {
  SIGTRAP = 5,
  SIGABRT = 6,
  SIGFPE = 8,
};

// Where the fields of a `siginfo_t` lie, counted in ints.
enum {
  SI_CODE_INDEX = 2,
  LINUX_SI_PID_INDEX = 4,
  BSD_SI_PID_INDEX = 3,
};

// Linux's values of `si_code`. Any other above 0 is for a fault.
enum {
  // A process sent the signal with kill().
  SI_USER = 0,
  // The kernel sent it, as for a key.
  SI_KERNEL = 0x80,
  // The process raised it itself, as abort() does. Any negative value means that.
  SI_RAISED = -1,
};

enum {
  // Where the instruction pointer lies in Linux's `ucontext_t` for x86_64, counted in words.
  RIP_INDEX = 21,
  INT3_INSTRUCTION = 0xcc,
};

// Returns Linux's `si_code`. Other systems do not tell the cases apart reliably.
static int code_of(struct guard *guard, int *info) {
  return guard->is_linux && info ? info[SI_CODE_INDEX] : SI_RAISED;
}

// Notes whether a key sent `signal`. A program may hear a key's signal, clean up, and then send
// the signal again itself, so a signal from this process leaves the note as it is.
static void note_sender(struct guard *guard, int signal, int *info) {
  if (!info) {
    guard->last_key_signal = 0;
    return;
  }
  int sender = info[guard->is_linux ? LINUX_SI_PID_INDEX : BSD_SI_PID_INDEX];
  if (sender == guard->pid) {
    return;
  }
  // Other systems do not mark a key's signal, so there we can only rule out the parent.
  int may_be_key =
      guard->is_linux ? code_of(guard, info) == SI_KERNEL : sender != guard->libc.getppid();
  guard->last_key_signal = may_be_key && guard->hooks[signal].is_key_signal ? signal : 0;
}

// Returns why the terminals are released for `signal`.
static struct cause cause_of(struct guard *guard, int signal) {
  struct cause cause;
  cause.is_fatal = signal != guard->SIGTSTP;
  cause.is_key_signal = guard->hooks[signal].is_key_signal;
  cause.is_from_key = signal == guard->last_key_signal;
  return cause;
}

// If an instruction caused `signal`, this makes sure that it runs again when the handler returns,
// and returns 1. Otherwise it returns 0.
static int repeat_faulting_instruction(int signal, int code, void *context) {
  int is_fault = code > SI_USER;
#ifdef __x86_64__
  if (is_fault && signal == SIGTRAP) {
    // Unlike a fault, a breakpoint leaves the instruction pointer after itself.
    byte **rip = (byte **)context + RIP_INDEX;
    byte *instruction = *rip - 1;
    if (*instruction != INT3_INSTRUCTION) {
      return 0;
    }
    *rip = instruction;
  }
#else
  (void)signal;
  (void)context;
#endif
  return is_fault;
}

// The native guard for Windows, which gives the console back as the process exits.
//
// Ctrl-C and Ctrl-Break run the control handlers on a new thread, and the last one calls
// ExitProcess. That runs the fiber-local storage callbacks of the calling thread alone, so each
// thread that may end the process is given a value in our slot.
//
// Only on_request has the lock. At an exit, the thread that holds it may be dead already.

#include "guard_memory.h"
#include "replies.h"

#ifdef __x86_64__
#define WINAPI __attribute__((ms_abi))
#else
#define WINAPI
#endif

// Windows' own numbers.
enum {
  ENABLE_PROCESSED_INPUT = 1,
  ENABLE_LINE_INPUT = 2,
  ENABLE_ECHO_INPUT = 4,
  ENABLE_VIRTUAL_TERMINAL_INPUT = 0x200,
  DISABLE_NEWLINE_AUTO_RETURN = 8,
  KEY_EVENT = 1,
  CP_UTF8 = 65001,
};

// The bits of the console's modes that the library's settings stand for.
enum {
  OUR_INPUT_BITS = ENABLE_PROCESSED_INPUT | ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT |
                   ENABLE_VIRTUAL_TERMINAL_INPUT,
  OUR_OUTPUT_BITS = DISABLE_NEWLINE_AUTO_RETURN,
};

// On Windows, the `termios` of a plan holds these three words.
enum {
  INPUT_MODE,
  OUTPUT_MODE,
  OTHER_INPUT_BITS,
};

// The values that a thread can have in our slot.
enum {
  HAS_MODES = 1,
  HAS_CTRL_EVENT = 2,
};

enum {
  MOST_KEPT_EVENTS = 16384,
  MOST_TEXT_UNITS = SEQUENCES_SIZE + LAST_WORDS_SIZE,
  WAIT_MILLISECONDS = 10,
  // The reply to a request gets this many waits: one second.
  MOST_WAITS = 100,
  NO_SEQUENCE = -1,
};

// An INPUT_RECORD, with the fields of a key event.
struct event {
  unsigned short type;
  unsigned short padding;
  int is_down;
  unsigned short repeat;
  unsigned short virtual_key;
  unsigned short scan_code;
  unsigned short character;
  int state;
};

struct kernel32 {
  WINAPI int (*GetConsoleMode)(word, int *);
  WINAPI int (*SetConsoleMode)(word, int);
  WINAPI int (*WriteConsoleW)(word, void *, int, int *, word);
  WINAPI int (*PeekConsoleInputW)(word, struct event *, int, int *);
  WINAPI int (*ReadConsoleInputW)(word, struct event *, int, int *);
  WINAPI int (*WriteConsoleInputW)(word, struct event *, int, int *);
  WINAPI int (*MultiByteToWideChar)(int, int, const void *, int, void *, int);
  WINAPI int (*FlsSetValue)(int, word);
  WINAPI int (*GetCurrentThreadId)(void);
  WINAPI void (*Sleep)(int);
};

// The guard's memory on Windows.
struct console {
  struct guard shared;
  struct kernel32 kernel32;
  WINAPI byte (*RtlDllShutdownInProgress)(void);
  word input;
  word output;
  int slot;
  unsigned short text[MOST_TEXT_UNITS];
  struct event kept[MOST_KEPT_EVENTS];
};

// Returns the guard's memory. It needs no lock.
static struct console *find_console(void) {
  return (struct console *)find_guard();
}

// Writes UTF-8 to the console. It needs no lock.
static void send(struct console *console, const void *bytes, int size) {
  if (size == 0) {
    return;
  }
  int count = console->kernel32.MultiByteToWideChar(CP_UTF8, 0, bytes, size, console->text,
                                                    MOST_TEXT_UNITS);
  if (count > 0) {
    console->kernel32.WriteConsoleW(console->output, console->text, count, &count, 0);
  }
}

// Returns the mode of `handle`, or 0 if it has none. It needs no lock.
static int mode_of(struct console *console, word handle) {
  int mode = 0;
  console->kernel32.GetConsoleMode(handle, &mode);
  return mode;
}

// Sets our bits of both modes. A followed program's raw mode overwrites the other bits of the
// input mode too, so then those are set as well. It needs no lock.
static void set_modes(struct console *console, struct plan *plan, int *modes) {
  int other_input_bits = plan->is_followed ? modes[OTHER_INPUT_BITS]
                                           : mode_of(console, console->input) & ~OUR_INPUT_BITS;
  console->kernel32.SetConsoleMode(console->input, other_input_bits | modes[INPUT_MODE]);
  int other_output_bits = mode_of(console, console->output) & ~OUR_OUTPUT_BITS;
  console->kernel32.SetConsoleMode(console->output, other_output_bits | modes[OUTPUT_MODE]);
}

// Returns whether a shell must not get the sequence that has `marker` after its `ESC [`, and ends
// with `final`. It needs no lock.
static int is_report(struct console *console, int marker, int final) {
  if (marker == '<' || marker == '?' || marker == 'I' || marker == 'O') {
    return 1;
  }
  // kitty's keys mean nothing to a shell, but a program that goes on can read them.
  return final == 'u' && console->RtlDllShutdownInProgress();
}

// Empties the input queue into `kept`, leaving out reports and replies, and returns how many
// events it has kept. If it `awaits_reply`, it waits for the device attributes. It needs no lock.
static int drain_reports(struct console *console, int awaits_reply) {
  int kept = 0;
  int waits = 0;
  // These describe the control sequence that is being read.
  int start = NO_SEQUENCE;
  int length = 0;
  int marker = 0;
  for (int reads = 0; reads < MOST_READS && kept < MOST_KEPT_EVENTS; reads++) {
    struct event *event = &console->kept[kept];
    int count;
    int has_succeeded = console->kernel32.PeekConsoleInputW(console->input, event, 1, &count);
    if (!has_succeeded) {
      break;
    }
    if (count == 0) {
      if (!awaits_reply || waits == MOST_WAITS) {
        break;
      }
      waits++;
      console->kernel32.Sleep(WAIT_MILLISECONDS);
      continue;
    }
    console->kernel32.ReadConsoleInputW(console->input, event, 1, &count);
    kept++;
    if (event->type != KEY_EVENT || !event->is_down) {
      continue;
    }

    int character = event->character;
    if (character == ESC) {
      start = kept - 1;
      length = 1;
      continue;
    }
    if (start == NO_SEQUENCE) {
      continue;
    }
    length++;
    int follows_escape = length == 2;
    int follows_bracket = length == 3;
    if (follows_escape) {
      if (character != '[') {
        start = NO_SEQUENCE;
      }
      continue;
    }
    if (follows_bracket) {
      marker = character;
    }
    if (character < FIRST_FINAL_BYTE) {
      continue;
    }
    if (marker == '?' && character == 'c') {
      awaits_reply = 0;
    }
    if (is_report(console, marker, character)) {
      kept = start;
    }
    start = NO_SEQUENCE;
  }
  return kept;
}

// Puts the user's modes back, unless the plan leaves them or an outer program has ended the mode
// that we found. It needs no lock.
static void restore_modes(struct console *console, struct record *record, int is_ctrl_event) {
  struct plan *plan = current_plan(record);
  int *ours = plan->ours.termios;
  int *user = plan->user.termios;
  if (plan->outer_mode_bits) {
    // That program may be ending its mode now, and must go first.
    console->kernel32.Sleep(SHELL_MILLISECONDS);
  }
  int live = mode_of(console, console->input);
  int off_in_both = (ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT) & ~ours[INPUT_MODE] & ~user[INPUT_MODE];
  int has_outer_mode_ended =
      plan->outer_mode_bits && (live & ENABLE_LINE_INPUT) && (live & off_in_both);
  record->has_restored =
      plan->restores == RESTORES_ALWAYS || (plan->restores != RESTORES_NEVER && is_ctrl_event);
  if (!record->has_restored || has_outer_mode_ended) {
    return;
  }
  // A retake puts back what is there now.
  ours[INPUT_MODE] = live & OUR_INPUT_BITS;
  ours[OUTPUT_MODE] = mode_of(console, console->output) & OUR_OUTPUT_BITS;
  ours[OTHER_INPUT_BITS] = live & ~OUR_INPUT_BITS;
  set_modes(console, plan, user);
}

// Gives the user's modes and screen back, if the record is held. It needs no lock.
static void release(struct console *console, struct record *record, int is_ctrl_event) {
  if (LOAD(record->state) != HELD) {
    return;
  }
  struct plan *plan = current_plan(record);
  send(console, plan->text, plan->off_size);

  int awaits_reply = should_drain(plan, is_ctrl_event);
  if (awaits_reply && plan->drain != DRAIN_ASKED) {
    int request = ATTRIBUTES_REQUEST;
    send(console, &request, ATTRIBUTES_REQUEST_SIZE);
  }
  int kept = 0;
  if (plan->drain != DRAIN_NEVER) {
    kept = drain_reports(console, awaits_reply);
  }

  restore_modes(console, record, is_ctrl_event);
  if (kept > 0) {
    console->kernel32.WriteConsoleInputW(console->input, console->kept, kept, &kept);
  }
  STORE(record->state, RELEASED);
}

// Puts the library's modes and screen in place again. It needs the lock.
static void retake(struct console *console, struct record *record) {
  if (record->state < HELD) {
    return;
  }
  struct plan *plan = current_plan(record);
  if (plan->restores == RESTORES_ALWAYS) {
    set_modes(console, plan, plan->ours.termios);
  }
  int previous = SWAP(record->state, HELD);
  if (previous != HELD) {
    send(console, plan->text + plan->off_size, plan->on_size);
  }
}

// The control handler. It marks its thread, and lets the next handler decide. It needs no lock.
ENTRY WINAPI int on_signal(void) {
  struct console *console = find_console();
  console->kernel32.FlsSetValue(console->slot, HAS_CTRL_EVENT);
  return 0;
}

// Runs when a thread with a `value` in our slot ends, or ends the process. It needs no lock.
ENTRY WINAPI void on_exit(word value) {
  struct console *console = find_console();
  int is_process_ending = console->RtlDllShutdownInProgress();
  int thread = console->kernel32.GetCurrentThreadId();
  for (int i = LOAD(console->shared.record_count) - 1; i >= 0; i--) {
    struct record *record = console->shared.records[i];
    if (is_process_ending) {
      release(console, record, value == HAS_CTRL_EVENT);
    } else if (record->thread == thread && record->state != FREE) {
      // The main thread may have no value in the slot, so a Worker's end is the last chance.
      release(console, record, 0);
      STORE(record->state, FREE);
    }
  }
}

// Carries out RELEASE, RELEASE_MODES or RETAKE for TypeScript. It needs the lock.
ENTRY WINAPI void on_request(int what) {
  struct console *console = find_console();
  int count = console->shared.record_count;
  if (what == RETAKE) {
    for (int i = 0; i < count; i++) {
      retake(console, console->shared.records[i]);
    }
    return;
  }
  for (int i = count - 1; i >= 0; i--) {
    struct record *record = console->shared.records[i];
    if (what == RELEASE || !current_plan(record)->is_followed) {
      release(console, record, 0);
    }
  }
}

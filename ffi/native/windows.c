// The native guard for Windows, which gives the console back as the process exits.
//
// Ctrl-C and Ctrl-Break run the control handlers on a new thread, and the last one calls
// ExitProcess. That runs the fiber-local storage callbacks of the calling thread alone, so each
// thread that may end the process is given a value in our slot.
//
// A parent such as npm gets the same Ctrl-C, and its death kills us with no further code run. So if
// the program does not listen for the event, the control handler itself gives the console back.
//
// Nothing takes the lock at an exit, since the thread that holds it may be dead already.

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
  ENABLE_PROCESSED_OUTPUT = 1,
  ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4,
  DISABLE_NEWLINE_AUTO_RETURN = 8,
  CTRL_BREAK_EVENT = 1,
  EXCEPTION_CONTINUE_SEARCH = 0,
  EXCEPTION_CONTINUE_EXECUTION = -1,
  KEY_EVENT = 1,
  CP_UTF8 = 65001,
};

// The bits of the console's modes that the library's settings stand for.
enum {
  OUR_INPUT_BITS = ENABLE_PROCESSED_INPUT | ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT |
                   ENABLE_VIRTUAL_TERMINAL_INPUT,
  OUR_OUTPUT_BITS = DISABLE_NEWLINE_AUTO_RETURN,
  // Without these, the console shows a control sequence as text.
  SEQUENCE_BITS = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING,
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
  // The thread has a control event, for which it has released already.
  HAS_RELEASED = 3,
};

enum {
  MOST_KEPT_EVENTS = 16384,
  MOST_TEXT_UNITS = SEQUENCES_SIZE + LAST_WORDS_SIZE,
  WAIT_MILLISECONDS = 10,
  // The reply to a request gets this many waits: one second.
  MOST_WAITS = 100,
  NO_SEQUENCE = -1,
  // After this long we assume that the holder of the lock will never unlock.
  LOCK_MILLISECONDS = 200,
};

// `ESC [ ? 9 0 0 1 l`, which ends win32-input-mode. It is a number since the code may have no data.
#define WIN32_INPUT_OFF 0x6c313030393f5b1b

// The parameters of a key in win32-input-mode, in their order.
enum {
  VIRTUAL_KEY,
  SCAN_CODE,
  CHARACTER,
  IS_DOWN,
  STATE,
  REPEAT,
  PARAMETER_COUNT,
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
  // The filter for unhandled exceptions that was there before ours, or 0.
  WINAPI int (*previous_filter)(void *exception);
  int slot;
  unsigned short text[MOST_TEXT_UNITS];
  struct event kept[MOST_KEPT_EVENTS];
};

// Returns the guard's memory. It needs no lock.
static struct console *find_console(void) {
  return (struct console *)find_guard();
}

// Returns the mode of `handle`, or 0 if it has none. It needs no lock.
static int mode_of(struct console *console, word handle) {
  int mode = 0;
  console->kernel32.GetConsoleMode(handle, &mode);
  return mode;
}

// Writes UTF-8 to the console, as it is. It needs no lock.
static void write_text(struct console *console, const byte *bytes, int size) {
  if (size == 0) {
    return;
  }
  int count = console->kernel32.MultiByteToWideChar(CP_UTF8, 0, bytes, size, console->text,
                                                    MOST_TEXT_UNITS);
  if (count > 0) {
    console->kernel32.WriteConsoleW(console->output, console->text, count, &count, 0);
  }
}

// Returns where in `bytes` win32-input-mode is turned off, or `size`. It needs no lock.
static int find_win32_input_off(const byte *bytes, int size) {
  for (int i = 0; i + (int)sizeof(word) <= size; i++) {
    word candidate;
    __builtin_memcpy(&candidate, bytes + i, sizeof candidate);
    if (candidate == WIN32_INPUT_OFF) {
      return i;
    }
  }
  return size;
}

// Writes control sequences. It needs no lock.
static void send(struct console *console, const void *text, int size) {
  if (size == 0) {
    return;
  }
  // A child may have turned these off, and so does Bun at Ctrl-C.
  int output_mode = mode_of(console, console->output);
  // Each call is a round trip to the console, during which a dying parent may kill the process.
  if ((output_mode & SEQUENCE_BITS) != SEQUENCE_BITS) {
    console->kernel32.SetConsoleMode(console->output, output_mode | SEQUENCE_BITS);
  }

  const byte *bytes = text;
  int start = find_win32_input_off(bytes, size);
  write_text(console, bytes, start);
  if (start == size) {
    return;
  }
  // With VT input on, an older console would pass this on, and end its own use of that mode.
  int input_mode = mode_of(console, console->input);
  console->kernel32.SetConsoleMode(console->input, input_mode & ~ENABLE_VIRTUAL_TERMINAL_INPUT);
  write_text(console, bytes + start, sizeof(word));
  console->kernel32.SetConsoleMode(console->input, input_mode);
  int end = start + sizeof(word);
  write_text(console, bytes + end, size - end);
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

// Replaces the first of `count` events, which spell one key in win32-input-mode, by that key's own
// event. It needs no lock.
static void decode_win32_key(struct event *events, int count) {
  int parameters[PARAMETER_COUNT] = {0};
  int index = 0;
  for (int i = 0; i < count && index < PARAMETER_COUNT; i++) {
    int character = events[i].character;
    if (character == ';') {
      index++;
    } else if (character >= '0' && character <= '9') {
      parameters[index] = 10 * parameters[index] + character - '0';
    }
  }
  events->virtual_key = parameters[VIRTUAL_KEY];
  events->scan_code = parameters[SCAN_CODE];
  events->character = parameters[CHARACTER];
  events->is_down = parameters[IS_DOWN];
  events->state = parameters[STATE];
  events->repeat = parameters[REPEAT] ? parameters[REPEAT] : 1;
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
    } else if (character == '_') {
      decode_win32_key(&console->kept[start], kept - start);
      kept = start + 1;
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
  // A retake puts back what is there now. After a control event, that may be the user's already.
  if (!is_ctrl_event) {
    ours[INPUT_MODE] = live & OUR_INPUT_BITS;
    ours[OUTPUT_MODE] = mode_of(console, console->output) & OUR_OUTPUT_BITS;
    ours[OTHER_INPUT_BITS] = live & ~OUR_INPUT_BITS;
  }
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
    record->retakes++;
  }
}

// Releases every record, the newest first. It needs no lock.
static void release_all(struct console *console, int is_ctrl_event) {
  for (int i = LOAD(console->shared.record_count) - 1; i >= 0; i--) {
    release(console, console->shared.records[i], is_ctrl_event);
  }
}

// Retakes every record, the oldest first. It needs the lock.
static void retake_all(struct console *console) {
  for (int i = 0; i < console->shared.record_count; i++) {
    retake(console, console->shared.records[i]);
  }
}

// Takes the lock that TypeScript holds during a change, and returns whether this call took it.
static int lock(struct console *console) {
  int self = console->kernel32.GetCurrentThreadId();
  for (int waited = 0; waited < LOCK_MILLISECONDS; waited++) {
    int holder = SWAP_IF(console->shared.lock, 0, self);
    if (holder == 0 || holder == self) {
      return holder == 0;
    }
    console->kernel32.Sleep(1);
  }
  return 0;
}

// Gives the lock up, if `lock` has taken it.
static void unlock(struct console *console, int was_taken) {
  if (was_taken) {
    STORE(console->shared.lock, 0);
  }
}

// Puts the user's input mode back with a single call, since the process may be killed at any
// moment. It needs the lock.
static void restore_input_at_once(struct console *console) {
  for (int i = 0; i < LOAD(console->shared.record_count); i++) {
    struct record *record = console->shared.records[i];
    struct plan *plan = current_plan(record);
    if (LOAD(record->state) != HELD || plan->restores == RESTORES_NEVER) {
      continue;
    }
    // The oldest record has the user's own mode, unless that belongs to an outer program.
    if (!plan->outer_mode_bits) {
      int *user = plan->user.termios;
      console->kernel32.SetConsoleMode(console->input, user[OTHER_INPUT_BITS] | user[INPUT_MODE]);
    }
    return;
  }
}

// The control handler. It lets the next handler decide what the event does. It takes the lock
// itself.
ENTRY WINAPI int on_signal(unsigned event) {
  struct console *console = find_console();
  int will_end_process =
      event <= CTRL_BREAK_EVENT && !LOAD(console->shared.hooks[event].is_listened_for);
  if (!will_end_process) {
    console->kernel32.FlsSetValue(console->slot, HAS_CTRL_EVENT);
    return 0;
  }
  // The lock comes first. Otherwise a change that TypeScript is making might read the user's mode
  // from the console, and take it for the library's.
  int was_taken = lock(console);
  restore_input_at_once(console);
  console->kernel32.FlsSetValue(console->slot, HAS_RELEASED);
  release_all(console, 1);
  unlock(console, was_taken);
  return 0;
}

// The filter for exceptions that nothing has handled, such as V8's when it is out of memory. Those
// end the process with no exit. It takes the lock itself.
ENTRY WINAPI int on_crash(void *exception) {
  struct console *console = find_console();
  int was_taken = lock(console);
  release_all(console, 0);
  int verdict = EXCEPTION_CONTINUE_SEARCH;
  if (console->previous_filter) {
    verdict = console->previous_filter(exception);
  }
  if (verdict == EXCEPTION_CONTINUE_EXECUTION) {
    retake_all(console);
  }
  unlock(console, was_taken);
  return verdict;
}

// Runs when a thread with a `value` in our slot ends, or ends the process. It takes the lock itself
// if the process goes on.
ENTRY WINAPI void on_exit(word value) {
  struct console *console = find_console();
  if (console->RtlDllShutdownInProgress()) {
    release_all(console, value != HAS_MODES);
    return;
  }
  if (value == HAS_RELEASED) {
    // A handler that we did not know of has taken the event.
    int was_taken = lock(console);
    retake_all(console);
    unlock(console, was_taken);
    return;
  }
  int thread = console->kernel32.GetCurrentThreadId();
  for (int i = LOAD(console->shared.record_count) - 1; i >= 0; i--) {
    struct record *record = console->shared.records[i];
    if (record->thread == thread && record->state != FREE) {
      // The main thread may have no value in the slot, so a Worker's end is the last chance.
      release(console, record, 0);
      STORE(record->state, FREE);
    }
  }
}

// Carries out RELEASE, RELEASE_MODES or RETAKE for TypeScript. It needs the lock.
ENTRY WINAPI void on_request(int what) {
  struct console *console = find_console();
  if (what == RETAKE) {
    retake_all(console);
    return;
  }
  for (int i = console->shared.record_count - 1; i >= 0; i--) {
    struct record *record = console->shared.records[i];
    if (what == RELEASE || !current_plan(record)->is_followed) {
      release(console, record, 0);
    }
  }
}

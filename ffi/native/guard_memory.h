// The memory that TypeScript fills in for the native guard: libc's functions, this system's
// constants, and a record for each terminal. It lies MEMORY_OFFSET bytes after the code.
//
// The build copies every enum and every struct layout of this file into code.ts.

typedef unsigned char byte;
typedef unsigned long word;

enum {
  MEMORY_OFFSET = 65536,
  MOST_RECORDS = 1024,
  MOST_SIGNALS = 128,
};

// The largest sizes of these C types on any supported system.
enum {
  TERMIOS_WORDS = 18,
  SIGSET_SIZE = 128,
  SIGACTION_SIZE = 152,
  SPEED_ARGUMENT_SIZE = 48,
};

enum {
  // The room in a plan for the sequences of modes, readers and a followed program.
  SEQUENCES_SIZE = 12288,
  // The room in a plan for a program's last words.
  LAST_WORDS_SIZE = 16384,
  // The room for keys that are read while the guard waits for the last reports.
  KEYS_READ_EARLY_SIZE = 4096,
  // How long a shell or an outer program is given to put its own settings in place first.
  SHELL_MILLISECONDS = 20,
};

// The states of a record. Their order matters: retake_all takes a state and all that follow it.
enum {
  // The record is not in use.
  FREE,
  // The guard must leave the terminal alone.
  IDLE,
  // The library's settings are in place.
  HELD,
  // The user's settings are in place, until a retake.
  RELEASED,
  // The same as RELEASED, because another job has the terminal.
  IN_BACKGROUND,
};

// Work that a handler has left to TypeScript, because it interrupted a change.
enum {
  OWES_STOP = 1,
  OWES_RETAKE = 2,
};

// When to read the mouse and focus reports that are still on their way from the terminal.
enum {
  DRAIN_NEVER,
  // Not for a signal that a key can send, since the shell may have the terminal by then.
  DRAIN_UNLESS_KEY_SIGNAL,
  DRAIN_ALWAYS,
  // Always, and TypeScript has already sent the request whose reply ends the wait.
  DRAIN_ASKED,
};

// When to put the user's settings back. Unless always, the program has not changed them itself.
enum {
  RESTORES_ALWAYS,
  RESTORES_ON_FATAL_SIGNAL,
  RESTORES_ON_KEY_SIGNAL,
  RESTORES_NEVER,
};

// What TypeScript can ask for.
enum {
  RELEASE,
  RETAKE,
  // Releases all but the terminals whose plan `is_followed`.
  RELEASE_MODES,
};

// The bits of a hook's `delivery`.
enum {
  // The signal has come for the program's listeners.
  HAS_ARRIVED = 1,
  // The signal must only be noted, and not passed on.
  IS_HELD_BACK = 2,
};

// Copies of the library find each other through these, so no version may change them. Each has
// MARK at MARK_OFFSET in the page of its signal handler. Its hooks start at HOOKS_OFFSET in its
// memory, and each hook starts with the action that it passes the signal on to.
enum {
  MARK_OFFSET = 32,
  HOOKS_OFFSET = 560,
  HOOK_SIZE = 168,
};

#ifdef __x86_64__
#define MARK 0xfff000e581490001
#else
#define MARK 0x5280150910000008
#endif

#define QUOTED(text) #text
#define HEADER(mark) "start: .zero 32\n.quad " QUOTED(mark)
__asm__(".text\n" HEADER(MARK));

typedef void signal_handler(int signal, int *info, void *context);

// A `struct sigaction`. Its handler is 0 for the default action.
struct action {
  signal_handler *handler;
  byte rest[SIGACTION_SIZE - sizeof(signal_handler *)];
};

// One set of terminal settings.
struct settings {
  // For tcsetattr.
  int termios[TERMIOS_WORDS];
  // An ioctl to make afterwards for a custom speed, or 0.
  word request;
  byte argument[SPEED_ARGUMENT_SIZE];
  // For tcsetattr, if the driver lacks that ioctl.
  int fallback[TERMIOS_WORDS];
};

// How to give one terminal back, and how to take it again.
struct plan {
  struct settings user;
  // A release overwrites this with the live settings, so that a retake puts those back.
  struct settings ours;
  // The bits of c_lflag that are off in `user` because an outer program has a mode on.
  int outer_mode_bits;
  int restores;
  // Whether the text also undoes the program's own output.
  int is_followed;
  // Whether no mode or reader is on.
  int is_only_followed;
  int drain;
  int off_size;
  int on_size;
  // The sequences that switch everything off, and then those that switch it on.
  byte text[SEQUENCES_SIZE + LAST_WORDS_SIZE];
};

// One terminal, for one copy of the library on one thread.
struct record {
  int state;
  int thread;
  int copy;
  // The descriptor for settings.
  int fd;
  // The descriptor for reading and writing.
  int io;
  int is_blocking;
  // The pipe to the watchdog, or 0.
  int watchdog;
  // How many more times the transfer in progress may wait for an idle terminal.
  int waits_left;
  // How many bytes the driver had queued when that transfer last looked.
  int queued;
  // Which plan is valid. TypeScript writes the other one, and then changes this.
  int current;
  // Whether the last release changed the settings.
  int has_restored;
  // Whether the user has had a chance to change the settings since `user` was read.
  int is_outdated;
  // How many times the terminal has been taken back after a release.
  int retakes;
  int keys_read_early_size;
  byte keys_read_early[KEYS_READ_EARLY_SIZE];
  struct plan plans[2];
};

// One signal.
struct hook {
  // What the signal would do without the guard.
  struct action previous;
  // Whether the program has a listener for it.
  byte is_listened_for;
  // Whether a key can send it to the whole job.
  byte is_key_signal;
  // Whether a bad instruction or abort() raises it.
  byte is_crash_signal;
  byte delivery;
  // Whether the guard is passing it on now.
  int is_being_forwarded;
  // How the handler got the lock, until it has finished with this signal.
  int lock_result;
  // The thread that will finish with this signal once an outer handler has returned, or 0.
  int finishing_thread;
};

// All of these are safe to call in a signal handler.
struct libc {
  int *(*errno_location)(void);
  word (*pthread_self)(void);
  int (*sigmask)(int how, const void *set, void *previous);
  int (*sigaction)(int signal, const struct action *next, struct action *previous);
  int (*raise)(int signal);
  int (*kill)(int pid, int signal);
  int (*getpid)(void);
  int (*getppid)(void);
  int (*getpgrp)(void);
  int (*getsid)(int pid);
  int (*tcgetpgrp)(int fd);
  int (*tcgetsid)(int fd);
  int (*tcflow)(int fd, int action);
  int (*tcgetattr)(int fd, void *termios);
  int (*tcsetattr)(int fd, int when, const void *termios);
  int (*ioctl)(int fd, word request, ...);
  int (*poll)(void *descriptors, word count, int milliseconds);
  long (*read)(int fd, void *bytes, word size);
  long (*write)(int fd, const void *bytes, word size);
  int (*dup)(int fd);
  int (*dup2)(int fd, int target);
  int (*close)(int fd);
};

struct guard {
  struct libc libc;
  // These differ between systems.
  int SIG_BLOCK;
  int SIG_UNBLOCK;
  int SIG_SETMASK;
  int SIGTSTP;
  int SIGCONT;
  int EAGAIN;
  int TCOOFF;
  int TCOON;
  int TIOCOUTQ;
  int ICANON;
  // Which word of a termios is c_lflag.
  int lflag_index;
  int is_linux;
  int pid;
  // How many copies of the library share this memory.
  int copies;
  int record_count;
  // The thread that is changing a terminal, or 0.
  int lock;
  byte all_signals[SIGSET_SIZE];
  // The action that calls the guard's handler.
  struct action own;
  // This keeps `hooks` at HOOKS_OFFSET.
  byte padding[40];
  struct hook hooks[MOST_SIGNALS];
  // The bits of a termios that the kernel leaves as they were set.
  int compared_bits[TERMIOS_WORDS];
  // The last signal if a key sent it, and otherwise 0.
  int last_key_signal;
  // How many signals may still end the process. No terminal is taken meanwhile.
  int pending_signals;
  int owed;
  int was_continued;
  // How many copies want a SIGCONT after a retake that no stop came before.
  int redraw_listeners;
  // The pipe that wakes the thread of watch_foreground. Both are 0 until it runs.
  int wake_up_reader;
  int wake_up_writer;
  // Whether the last release found that an outer program had ended its mode.
  int has_outer_mode_ended;
  struct record *records[MOST_RECORDS];
};

_Static_assert(__builtin_offsetof(struct guard, hooks) == HOOKS_OFFSET, "see HOOKS_OFFSET");
_Static_assert(sizeof(struct hook) == HOOK_SIZE, "see HOOK_SIZE");

// Marks a function that TypeScript or the system calls.
#define ENTRY static __attribute__((used))

// These are atomic. ADD returns the new value, and SWAP and SET_BITS return the old one.
#define LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define STORE(field, value) __atomic_store_n(&(field), value, __ATOMIC_SEQ_CST)
#define ADD(field, value) __atomic_add_fetch(&(field), value, __ATOMIC_SEQ_CST)
#define SWAP(field, value) __atomic_exchange_n(&(field), value, __ATOMIC_SEQ_CST)
#define SET_BITS(field, bits) __atomic_fetch_or(&(field), bits, __ATOMIC_SEQ_CST)
// Stores `value` only if the field holds `expected`. It returns what the field held.
#define SWAP_IF(field, expected, value) __sync_val_compare_and_swap(&(field), expected, value)

// Returns the guard's memory, which it finds from the address of its own code. It needs no lock.
static struct guard *find_guard(void) {
  word start;
#ifdef __x86_64__
  __asm__("lea start(%%rip), %0" : "=r"(start));
#else
  __asm__("adr %0, start" : "=r"(start));
#endif
  return (struct guard *)(start + MEMORY_OFFSET);
}

// Returns the plan that is valid now. It needs no lock.
static struct plan *current_plan(struct record *record) {
  return &record->plans[LOAD(record->current)];
}

// The memory that TypeScript fills in for the routine: its libc functions, its OS
// constants and its orders. The block lies BLOCK_OFFSET bytes after the code.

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
// ASKED: TypeScript has sent the request whose reply ends that wait.
enum { DRAIN_NEVER, DRAIN_UNLESS_KEYED, DRAIN_ALWAYS, DRAIN_ASKED };
// When to put the user's settings back. Unless ALWAYS, none of ours are in place.
enum { RESTORES_ALWAYS, RESTORES_ON_FATAL_SIGNAL, RESTORES_ON_KEY_SIGNAL, RESTORES_NEVER };
// Why a terminal is released. A plan restores if its `restores` is no greater than this.
enum { NO_FATAL_SIGNAL, FATAL_SIGNAL, FATAL_KEY_SIGNAL };
// The room in a plan for a program's last words.
enum { LAST_WORDS_SIZE = 16384 };
// What TypeScript asks for. RELEASE_MODES leaves out each plan that `is_followed`.
enum { RELEASE, RETAKE, RELEASE_MODES };
// The bits of a hook's gate. While it is SHUT, a signal for a listener is noted and not passed on.
enum { GATE_HAS_COME = 1, GATE_SHUT = 2 };
// In waits of 10 ms: a line gets a second while it is idle, and a minute while it is sending.
enum { PATIENCE = 100, MOST_WAITS = 6000 };
enum { SIGTRAP = 5, SIGABRT = 6, SIGFPE = 8, SIGWINCH = 28 }; // the same on every OS

// Every version of the routine has MARK at MARK_OFFSET in the page of its handler,
// and its hooks at HOOKS_OFFSET in its block. That is how versions find each other.
enum { MARK_OFFSET = 32, HOOKS_OFFSET = 560, HOOK_SIZE = 168 };
#ifdef __x86_64__
#define MARK 0xfff000e581490001
#define REQUEST_OF_0_2 1279
#else
#define MARK 0x5280150910000008
#define REQUEST_OF_0_2 1420
#endif
#define QUOTED(text) #text
#define HEADER(mark) "start: .zero 32\n.quad " QUOTED(mark)
__asm__(".text\n" HEADER(MARK));

struct action { // a struct sigaction, whose handler is 0 for SIG_DFL
  void (*handler)(int, int *, void *);
  byte rest[144];
};

struct settings { // for tcsetattr, then for the ioctl that a custom speed needs
  int termios[18];
  word request;
  byte argument[48];
  int fallback[18]; // for tcsetattr, if the driver lacks that ioctl
};

struct plan {
  struct settings user, ours;
  int lent; // the bits of c_lflag that an outer program has turned off: see is_given_back
  int restores, is_followed, is_passive;
  int drain, off_size, on_size;
  byte text[12288 + LAST_WORDS_SIZE]; // the sequences that switch things off, then on
};

struct record { // one terminal, in one copy of the library on one thread
  int state, thread, copy;
  int fd, io, is_blocking, watchdog;
  int patience, queued; // of the transfer in hand
  int current; // TypeScript writes the other plan and then changes this
  int has_restored; // whether the last release changed the settings
  int is_outdated; // the user has had the terminal since `user` was noted, and ours were not on
  int retakes; // how often it has come back from AWAY
  int spilled;
  byte spill[4096]; // what was read while waiting for reports
  struct plan plans[2];
};

struct hook { // one signal
  struct action previous;
  byte listened, keyed, crashes; // see Block.mark
  byte gate;
  int passing, locked, awaited_by;
};

struct libc { // All of these are safe in a signal handler.
  int *(*errno_location)(void);
  word (*pthread_self)(void);
  int (*sigmask)(int, const void *, void *);
  int (*sigaction)(int, const struct action *, struct action *);
  int (*raise)(int), (*kill)(int, int);
  int (*dup)(int), (*dup2)(int, int), (*close)(int), (*getppid)(void);
  int (*getpid)(void), (*getpgrp)(void), (*getsid)(int);
  int (*tcgetpgrp)(int), (*tcgetsid)(int), (*tcflow)(int, int);
  int (*tcgetattr)(int, void *), (*tcsetattr)(int, int, const void *);
  int (*ioctl)(int, word, ...);
  int (*poll)(void *, word, int);
  long (*read)(int, void *, word), (*write)(int, const void *, word);
};

struct block {
  struct libc c;
  int SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK, SIGTSTP, SIGCONT, EAGAIN;
  int TCOOFF, TCOON, TIOCOUTQ, ICANON;
  int lflag; // which word of a termios it is
  int is_linux, pid, copies, used;
  int lock; // the thread that is changing a terminal, or 0
  byte all_signals[128];
  byte unused[40];
  struct action own;
  struct hook hooks[SIGNALS];
  int compared[18]; // the bits of a termios that the kernel leaves as they were set
  int key_signal; // the last signal, if a key sent it
  int pending; // how many signals may yet end the process. No terminal is taken meanwhile.
  int owed, was_continued, announce, bell_reader, bell_writer;
  int has_outer_mode_ended; // what is_given_back last found
  struct record *records[RECORDS]; // the first `used` are allocated
};

_Static_assert(__builtin_offsetof(struct block, hooks) == HOOKS_OFFSET, "");
_Static_assert(sizeof(struct hook) == HOOK_SIZE, "");

#define ENTRY static __attribute__((used))
#define LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define ADD(field, value) __atomic_add_fetch(&(field), value, __ATOMIC_SEQ_CST)
#define SWAP(field, value) __atomic_exchange_n(&(field), value, __ATOMIC_SEQ_CST)

static struct block *block(void) {
  word start;
#ifdef __x86_64__
  __asm__("lea start(%%rip), %0" : "=r"(start));
#else
  __asm__("adr %0, start" : "=r"(start));
#endif
  return (struct block *)(start + BLOCK_OFFSET);
}

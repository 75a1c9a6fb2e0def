// The routine for Windows, which gives the console back as the process exits.
//
// Ctrl-C and Ctrl-Break run the control handlers on a new thread, and the last one calls
// ExitProcess. That runs the fiber-local storage callbacks of the calling thread alone,
// so each thread that may end the process is given a value in our slot.

#include "guard_memory.h"

#ifdef __x86_64__
#define WINAPI __attribute__((ms_abi))
#else
#define WINAPI
#endif

enum { LINE = 2, ECHO = 4, OUR_INPUT = 0x207, OUR_OUTPUT = 8, KEY_EVENT = 1, UTF_8 = 65001 };
enum { QUEUE = 16384 };

struct event { // an INPUT_RECORD
  unsigned short type, padding;
  int is_down;
  unsigned short repeat, virtual_key, scan_code, unit;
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

// Each `termios` in its records starts with our bits of the input and output modes, and
// the input mode's other bits.
struct console {
  struct block shared;
  struct kernel32 k;
  WINAPI byte (*RtlDllShutdownInProgress)(void);
  word input, output;
  int slot;
  unsigned short text[sizeof((struct plan *)0)->text];
  struct event kept[QUEUE];
};

// The value in the slot.
enum { HAS_MODES = 1, HAS_CTRL_EVENT };

static void send(struct console *c, const void *bytes, int size) {
  int count = size ? c->k.MultiByteToWideChar(UTF_8, 0, bytes, size, c->text, sizeof c->text / 2) : 0;
  if (count) c->k.WriteConsoleW(c->output, c->text, count, &count, 0);
}

static int mode_of(struct console *c, word handle) {
  int mode = 0;
  return c->k.GetConsoleMode(handle, &mode), mode;
}

// A followed program's raw mode has overwritten the other bits too.
static void set(struct console *c, struct plan *p, int *modes) {
  c->k.SetConsoleMode(c->input, (p->is_followed ? modes[2] : mode_of(c, c->input) & ~OUR_INPUT) | modes[0]);
  c->k.SetConsoleMode(c->output, (mode_of(c, c->output) & ~OUR_OUTPUT) | modes[1]);
}

// Empties the queue, for up to a second if it `awaits` the device attributes. It drops
// reports and replies, and gives how many other records it has kept.
static int drain(struct console *c, int awaits) {
  int kept = 0, start = -1, length = 0, lead = 0;
  for (int waits = 0, reads = 0, count; kept < QUEUE && reads++ < 1 << 20;) {
    struct event *next = &c->kept[kept];
    if (!c->k.PeekConsoleInputW(c->input, next, 1, &count)) break;
    if (!count) {
      if (!awaits || ++waits > 100) break;
      c->k.Sleep(10);
      continue;
    }
    c->k.ReadConsoleInputW(c->input, next, 1, &count);
    kept++;
    if (next->type != KEY_EVENT || !next->is_down) continue;
    if (next->unit == 0x1b) start = kept - 1, length = 0;
    if (start < 0 || ++length == 1) continue;
    if (length == 3) lead = next->unit;
    if (length == 2 ? next->unit == '[' : next->unit < '@') continue;
    if (length > 2 && lead == '?' && next->unit == 'c') awaits = 0;
    int is_report = lead == '<' || lead == '?' || lead == 'I' || lead == 'O' ||
                    (next->unit == 'u' && c->RtlDllShutdownInProgress()); // kitty's keys mean nothing to a shell
    if (length > 2 && is_report) kept = start;
    start = -1;
  }
  return kept;
}

static void release(struct console *c, struct record *r, int keyed) {
  if (LOAD(r->state) != HELD) return;
  struct plan *p = &r->plans[LOAD(r->current)];
  int request = 0x1b | '[' << 8 | 'c' << 16, *ours = p->ours.termios, *user = p->user.termios;
  send(c, p->text, p->off_size);
  if (p->drain > keyed && p->drain != DRAIN_ASKED) send(c, &request, 3);
  int kept = p->drain ? drain(c, p->drain > keyed) : 0;
  // An outer program whose mode we found may be ending it, and goes first.
  if (p->lent) c->k.Sleep(SHELL_MILLISECONDS);
  int live = mode_of(c, c->input);
  int is_given_back = p->lent && live & LINE && live & (LINE | ECHO) & ~ours[0] & ~user[0];
  r->has_restored = p->restores == RESTORES_ALWAYS || (p->restores != RESTORES_NEVER && keyed);
  if (r->has_restored && !is_given_back) {
    ours[0] = live & OUR_INPUT, ours[1] = mode_of(c, c->output) & OUR_OUTPUT, ours[2] = live & ~OUR_INPUT;
    set(c, p, user);
  }
  if (kept) c->k.WriteConsoleInputW(c->input, c->kept, kept, &kept);
  SWAP(r->state, AWAY);
}

ENTRY WINAPI int on_signal(void) {
  struct console *c = (struct console *)block();
  c->k.FlsSetValue(c->slot, HAS_CTRL_EVENT);
  return 0;
}

// It takes no lock, since at an exit the thread that holds it may be dead.
ENTRY WINAPI void on_exit(word value) {
  struct console *c = (struct console *)block();
  int is_exit = c->RtlDllShutdownInProgress(), thread = c->k.GetCurrentThreadId();
  for (int i = LOAD(c->shared.used); i--;) {
    struct record *r = c->shared.records[i];
    if (is_exit) release(c, r, value == HAS_CTRL_EVENT);
    // The main thread may have no value in the slot, so a Worker's end is the last chance.
    else if (r->thread == thread && r->state != FREE) release(c, r, 0), SWAP(r->state, FREE);
  }
}

// For TypeScript, which holds the lock.
ENTRY WINAPI void on_request(int what) {
  struct console *c = (struct console *)block();
  for (int i = 0, used = c->shared.used; i < used; i++) {
    struct record *r = c->shared.records[what == RETAKE ? i : used - 1 - i];
    struct plan *p = &r->plans[r->current];
    if (what == RELEASE || (what == RELEASE_MODES && !p->is_followed)) release(c, r, 0);
    else if (what == RETAKE && r->state >= HELD) {
      if (p->restores == RESTORES_ALWAYS) set(c, p, p->ours.termios);
      if (SWAP(r->state, HELD) != HELD) send(c, p->text + p->off_size, p->on_size);
    }
  }
}

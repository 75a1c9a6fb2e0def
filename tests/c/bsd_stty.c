// The BSDs' stty, on the stand-in: its -g format, and its refusal of unknown words.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "figures.h"

int tcgetattr(int fd, unsigned char *t), tcsetattr(int fd, int when, const unsigned char *t);

#define WORD(name, offset, base) {#name, B_##offset, B_WIDTH, base},
#define CHARACTER(name, index) {#name, B_c_cc + B_##index, 1, 16},
static const struct field { const char *name; int offset, size, base; } fields[] = {
  WORD(cflag, c_cflag, 16) WORD(iflag, c_iflag, 16) WORD(lflag, c_lflag, 16) WORD(oflag, c_oflag, 16)
  CHARACTER(discard, VDISCARD) CHARACTER(dsusp, VDSUSP) CHARACTER(eof, VEOF) CHARACTER(eol, VEOL)
  CHARACTER(eol2, VEOL2) CHARACTER(erase, VERASE) CHARACTER(intr, VINTR) CHARACTER(kill, VKILL)
  CHARACTER(lnext, VLNEXT) CHARACTER(min, VMIN) CHARACTER(quit, VQUIT) CHARACTER(reprint, VREPRINT)
  CHARACTER(start, VSTART) CHARACTER(status, VSTATUS) CHARACTER(stop, VSTOP) CHARACTER(susp, VSUSP)
  CHARACTER(time, VTIME) CHARACTER(werase, VWERASE)
#ifdef B_VERASE2
  CHARACTER(erase2, VERASE2)
#endif
  WORD(ispeed, c_ispeed, 10) WORD(ospeed, c_ospeed, 10) {0},
};

static unsigned char t[B_SIZE];

static void assign(const char *name, const char *text, int base) {
  const struct field *f = fields;
  while (f->name && strcmp(f->name, name)) f++;
  if (!f->name || !text) exit(1);
  unsigned long value = strtoul(text, NULL, base ?: f->base);
  memcpy(t + f->offset, &value, f->size);
}

int main(int argc, char **argv) {
  if (tcgetattr(0, t)) return 1;
  if (!strcmp(argv[1], "-g")) {
    printf("gfmt1");
    for (const struct field *f = fields; f->name; f++) {
      unsigned long value = 0;
      memcpy(&value, t + f->offset, f->size);
      printf(f->base == 16 ? ":%s=%lx" : ":%s=%lu", f->name, value);
    }
    return puts("") < 0;
  }
  while (*++argv) {
    if (strncmp(*argv, "gfmt1:", 6)) assign(argv[0], argv[1], 10), argv++;
    else for (char *rest = *argv + 6, *name; (name = strsep(&rest, "="));) assign(name, strsep(&rest, ":"), 0);
  }
  return tcsetattr(0, B_TCSANOW, t) != 0;
}

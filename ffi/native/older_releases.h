// This file serves only a process that also has version 0.2 of the library loaded.
//
// Later versions chain their handlers, so a signal reaches each of them. Version 0.2 does not
// catch most signals if it finds our handler on them, so on those we ask it to release.

enum {
// Where the `on_request` function of version 0.2 lies, counted from its signal handler.
#ifdef __x86_64__
  REQUEST_OFFSET_IN_0_2 = 1279,
#else
  REQUEST_OFFSET_IN_0_2 = 1420,
#endif
  RELEASE_IN_0_2 = 0,
  LAST_STANDARD_SIGNAL = 31,
};

typedef void request_function(int what);

// Has version 0.2 release its terminals, if it is there. It needs all signals blocked.
static void release_version_0_2(struct guard *guard) {
  for (int signal = 1; signal <= LAST_STANDARD_SIGNAL; signal++) {
    struct action found;
    int has_failed = guard->libc.sigaction(signal, 0, &found);
    if (has_failed) {
      continue;
    }
    // Only that version has its handler at the start of a page.
    word address = (word)found.handler;
    if (address % PAGE_SIZE == 0 && is_guard_handler(found.handler)) {
      request_function *request = (request_function *)(address + REQUEST_OFFSET_IN_0_2);
      request(RELEASE_IN_0_2);
      return;
    }
  }
}

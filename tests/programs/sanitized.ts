// @ts-nocheck: tests need no types
// A test for `deno test`, whose sanitizer reports any call that is still under way at its end.

import { useLibc } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";

useLibc(Deno.args[0]);

const WAITS = {
  expect: (pty) => pty.expect("never", { timeout: 50 }),
  read: (pty) => pty.read(1, { signal: AbortSignal.timeout(50) }),
  closed(pty) {
    setTimeout(pty.close, 50);
    return pty.expect("never");
  },
};

for (const [name, wait] of Object.entries(WAITS)) {
  Deno.test({ name, sanitizeOps: true }, async () => {
    using pty = openPty();
    await Promise.allSettled([wait(pty)]);
  });
}

// @ts-nocheck: tests need no types
// Fills a pty that nobody reads, on the libc that the argument names.

import { useLibc } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";

useLibc(globalThis.Deno?.args[0] ?? globalThis.process.argv[2]);
using pty = openPty({ settings: { icanon: false, echo: false } });
await pty.write(new Uint8Array(1e6), { timeout: 200 })
  .catch(({ code }) => console.log(code));

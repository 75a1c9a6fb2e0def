// Picks and caches a library per OS and CPU with plug, then uses it as libc.
//
//   deno run -A examples/plug.ts <URL of a folder>
//
// The folder holds libtermios.x86_64.so, libtermios.aarch64.dylib and so on. Make
// each a thin library linked against the system's libc, with only the functions
// that you want to replace: a whole second libc would have state of its own.

import { download } from "@denosaurs/plug";
import { isatty, useLibc } from "@ttykit/termios/posix";

const path = await download({
  name: "termios",
  url: Deno.args[0],
  suffixes: { x86_64: ".x86_64", aarch64: ".aarch64" },
});
useLibc(path);
console.log(`Using ${path}\nstdin is a terminal: ${isatty(0)}`);

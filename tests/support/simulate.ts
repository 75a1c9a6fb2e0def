// @ts-nocheck: tests need no types
// A preload that puts the library on a stand-in libc, and on the OS and CPU that
// go with it. They arrive as JSON in the query of this module's URL.

const { os, arch, library } = JSON.parse(
  decodeURIComponent(new URL(import.meta.url).search.slice(1)),
);
const real = Deno.build;
Deno.build = { ...real, os, arch };
const { useLibc } = await import("@ttykit/termios/posix");
Deno.build = real;
useLibc(library);
globalThis.simulatedOs = os;
globalThis.standIn = library;

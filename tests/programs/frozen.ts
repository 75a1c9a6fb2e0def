// @ts-nocheck: tests need no types
// Freezes its globals before anything of Node's is loaded, which Deno then cannot do.

Object.freeze(console);
if (globalThis.Deno) [Deno, Deno.stdout, Deno.stdin].forEach(Object.freeze);
await import("@ttykit/termios/auto");
console.log("ran");

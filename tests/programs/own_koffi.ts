// @ts-nocheck: tests need no types
// For Node and Bun. The other programs use koffi for the tests' own calls.

import "@ttykit/termios/auto";

const name = "koffi";
const { default: koffi } = await import(name);
console.log(koffi.config({ max_async_calls: 512 }).max_async_calls);

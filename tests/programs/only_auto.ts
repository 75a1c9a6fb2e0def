// @ts-nocheck: tests need no types
import "@ttykit/termios/auto";

const [how] = globalThis.Deno?.args ?? globalThis.process.argv.slice(2);
console.log(how === "stalls" ? "\x1b[?1049h" : "\x1b[?25l");
if (how === "stalls") await new Promise(() => {});

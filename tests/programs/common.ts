// @ts-nocheck: tests need no types
// What the test programs share. On Deno it needs only --allow-ffi.

import { bytesOf, cueFile, libc, open, write } from "../support/libc.ts";

export const deno = globalThis.Deno;
export const args = deno ? deno.args : globalThis.process.argv.slice(2);
export const pid = libc.getpid();

const terminal = open("/dev/tty");

/** Writes a line on the terminal at once, wherever stdout leads. */
export function say(...values) {
  const text = values.map((value) =>
    typeof value === "string" ? value : JSON.stringify(value)
  );
  write(terminal < 0 ? 1 : terminal, `${text.join(" ")}\r\n`);
}

export const exit = (code) =>
  deno ? deno.exit(code) : globalThis.process.exit(code);

export const sleep = (milliseconds) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Keeps the process alive, but not for ever. */
export const linger = () => sleep(60_000);

/** Waits for the test's `cue`, without touching the terminal or a signal. */
export async function cued() {
  const [file, end] = [bytesOf(`${cueFile(pid)}\0`), Date.now() + 60_000];
  while (libc.unlink(file) !== 0 && Date.now() < end) await sleep(5);
}

export function spin(milliseconds = 60_000) {
  for (const end = Date.now() + milliseconds; Date.now() < end;);
}

/** The runtime's own raw mode. */
export function setRaw(on) {
  if (deno) deno.stdin.setRaw(on);
  else globalThis.process.stdin.setRawMode(on);
}

/** Runs the scenario that the first argument names, with the others. */
export async function main(scenarios) {
  await scenarios[args[0]](...args.slice(1));
}

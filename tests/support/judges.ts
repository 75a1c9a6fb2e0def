// @ts-nocheck: tests need no types
// Programs that look at a terminal from outside.

import { isLinux, programOs } from "./environment.ts";
import { compile, run } from "./tools.ts";

export const stty = (path, ...args) =>
  run(["stty", isLinux ? "-F" : "-f", path, ...args]).trim();

/** The output of `stty -g`, less the bits that a BSD kernel owns. */
export function masked(all) {
  const without = (bits) => (_, head, flags) =>
    head + (parseInt(flags, 16) & ~bits).toString(16);
  if (!isLinux) return all.replace(/(lflag=)(\w+)/, without(0x20800800));
  // The stand-in for macOS keeps PENDIN in Linux's bit of that name.
  return programOs === "linux"
    ? all
    : all.replace(/^((?:\w+:){3})(\w+)/, without(0x4000));
}

/** A terminal's settings, as one string to compare. */
export const snapshot = (path) => masked(stty(path, "-g"));

/** The words of `stty -a`, such as "-echo". The kernel of a BSD sets "pendin" by itself. */
export const words = (path) =>
  new Set(
    stty(path, "-a").split(/[\s;]+/).filter((word) => !/^-?pendin$/.test(word)),
  );

/** Those of the space-separated `wanted` that `stty -a` does not show. */
export function missing(path, wanted) {
  const shown = words(path);
  return wanted.split(" ").filter((word) => !shown.has(word));
}

/** The terminal's speeds as the kernel has them: stty shows no custom rate. */
export const speeds = (path) =>
  run([compile("judge"), "speeds", path]).trim().split(" ").map(Number);

// @ts-nocheck: tests need no types
// Where the tests are running. scripts/test sets the variables.

import { it } from "@std/testing/bdd";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const runtime = globalThis.Deno
  ? "deno"
  : process.versions.bun
  ? "bun"
  : "node";

/** The checkout, which is elsewhere when the tests were compiled for npm. */
export const ROOT = process.env.TERMIOS_ROOT ?? here("../..");

export const isLinux = process.platform === "linux";

/** The OS that the library believes in. A stand-in libc can make it another. */
export const os = globalThis.simulatedOs ?? process.platform;

/** The OS that the programs which the tests start believe in. */
export const programOs = process.env.TERMIOS_PROGRAM_OS ?? os;

export const isEmulated = !!process.env.TERMIOS_EMULATOR;

/** For each Deno that a test starts. Under `deno task test` there may be no node_modules. */
export const DENO_FLAGS = JSON.parse(
  process.env.TERMIOS_DENO_FLAGS ?? '["--node-modules-dir=none"]',
);

/** The command that runs a file under tests/ or examples/ on this runtime. */
export function commandFor(file, permissions = ["--allow-ffi"]) {
  // The tests are compiled when they run beside the npm package.
  const path = here(`../../${file}${import.meta.url.slice(-3)}`);
  if (runtime !== "deno") return [process.execPath, path];
  const emulator = JSON.parse(process.env.TERMIOS_EMULATOR ?? "[]");
  return [
    ...emulator,
    Deno.execPath(),
    "run",
    "--quiet",
    "--no-prompt",
    ...DENO_FLAGS,
    ...permissions,
    path,
  ];
}

export const program = (
  name,
  ...args
) => [...commandFor(`tests/programs/${name}`), ...args];

/** {@linkcode program}, with every permission on Deno. */
export const trustedProgram = (
  name,
  ...args
) => [...commandFor(`tests/programs/${name}`, ["-A"]), ...args];

/** `it`, unless one of the `reasons` holds: then a skip that says which. */
export function itUnless(reasons) {
  const reason = Object.keys(reasons).find((text) => reasons[text]);
  return reason
    ? (name, body) => it.skip(`${name} (skipped: ${reason})`, body)
    : it;
}

export function lacks(command) {
  const isFound = process.env.PATH.split(delimiter)
    .some((folder) => existsSync(join(folder, command)));
  return { [`needs ${command}`]: !isFound };
}

export const isOldestDeno = globalThis.Deno?.version.deno.startsWith("2.2.");

/** Whether this is a Deno from before `version`, such as "2.7". */
export function isDenoBefore(version) {
  const own = globalThis.Deno?.version.deno;
  return own?.localeCompare(version, "en", { numeric: true }) < 0;
}

export const isOldBun = /^1\.[23]\./.test(process.versions.bun);

export const cannotSpawn = { "FreeBSD cannot spawn": os === "freebsd" };
export const noHeapLimit = {
  "Bun has no limit on its heap": runtime === "bun",
};
export const preloaded = {
  "a stand-in has loaded the library": programOs !== process.platform,
};
export const keepsEofAsItIs = {
  "only Linux queues Ctrl-D as NUL": programOs !== "linux" || os !== "linux",
};
export const notLinux = { "needs Linux": !isLinux };
export const noCustomRates = { "qemu-user refuses TCGETS2": isEmulated };

/** For a test whose program binds a library of its own, built for this machine's libc. */
export const ownLibc = {
  "the programs run on another libc": !!process.env.TERMIOS_OTHER_LIBC,
};

/** Sets a variable of this process, until the result is disposed of. */
export function withVariable(name, value) {
  const before = process.env[name];
  process.env[name] = value;
  return {
    [Symbol.dispose]() {
      if (before === undefined) delete process.env[name];
      else process.env[name] = before;
    },
  };
}

// Which test files can give another result where. docs/platforms.md has the table.

import { readdirSync } from "node:fs";
import { ROOT } from "../shell.ts";

/** Every test file by folder and name, such as "behaviour/posix/speeds". The slow ones lead. */
const EVERYTHING: string[] = readdirSync(`${ROOT}/tests`, {
  recursive: true,
  encoding: "utf8",
})
  .filter((file) => file.endsWith("_test.ts"))
  .map((file) => file.slice(0, -"_test.ts".length).replaceAll("\\", "/"))
  .sort((a, b) =>
    Number(b.startsWith("behaviour/guard/")) -
      Number(a.startsWith("behaviour/guard/")) ||
    a.localeCompare(b)
  );

/** The files of these names, or in these folders. One that is missing is a fault. */
export function select(...wanted: string[]): string[] {
  const matches = (name: string, one: string): boolean =>
    name === one || name.startsWith(`${one}/`);
  for (const one of wanted) {
    if (EVERYTHING.some((name) => matches(name, one))) continue;
    throw new Error(`Cannot select tests/${one}: there is no such test`);
  }
  return EVERYTHING.filter((name) => wanted.some((one) => matches(name, one)));
}

/** {@linkcode select}, within tests/behaviour. */
export function behaviour(...wanted: string[]): string[] {
  return select(
    ...wanted.map((name) => name.replace(/^(behaviour\/)?/, "behaviour/")),
  );
}

export const BEHAVIOUR: string[] = select("behaviour");

/** The checks of the docs and the stand-ins are slow, so only `deno task test` has them. */
const SLOW = select("package/docs", "package/samples", "platform/stand_ins");

export const ON_DENO: string[] = select("behaviour", "package", "platform")
  .filter((name) => !SLOW.includes(name));

/** Another version of a runtime has its own signals, exits, threads, stdin and FFI. */
export const OF_RUNTIME: string[] = behaviour(
  "auto",
  "guard",
  "input/input_program",
  "input/loops",
  "input/password",
  "input/pool",
  "input/stdin",
  "input/streams",
  "modes/modes_program",
  "modes/permissions",
  "portable",
  "posix/attributes",
  "pty/open",
  "pty/spawn",
).filter((name) => name !== "behaviour/guard/stress");

/** A version that lies close to one with all of those gets the tests of each hook and wrapper. */
export const OF_NEAR_VERSION: string[] = behaviour(
  "auto/errors",
  "auto/world",
  "guard/crashes",
  "guard/endings",
  "guard/worker",
  "input/password",
  "input/pool",
  "input/stdin",
  "modes/permissions",
  "portable/process",
);

/** Deno 2.3 to 2.7.5 read stdin in a way of their own. */
export const OF_STDIN: string[] = behaviour(
  "input/stdin",
  "portable/kinds",
  "portable/process",
);

/** The npm package on Deno has another build, and picks its runtime adapter. */
export const OF_BUILD: string[] = behaviour(
  "examples",
  "guard/endings",
  "guard/handlers",
  "guard/worker",
  "modes/modes_program",
  "modes/permissions",
  "portable/process",
  "posix/posix",
);

/** What a plain `npm test` runs on Node, after every behaviour test on Deno. */
export const OF_ADAPTER: string[] = behaviour(
  ...OF_BUILD,
  "auto",
  "guard/crashes",
  "input/pool",
  "input/stdin",
);

/** Another CPU has its own calling convention, and its own build of the native guard. */
export const OF_CPU: string[] = behaviour(
  "guard/native",
  "modes/modes",
  "posix/attributes",
  "posix/ioctl",
  "posix/posix",
  "posix/sgtty",
  "posix/speeds",
  "posix/termios",
);

/** Another libc has its own termios, spawn, signal numbers, threads and exit. */
export const OF_LIBC: string[] = behaviour(
  ...OF_CPU,
  "guard/copies",
  "guard/crashes",
  "guard/endings",
  "guard/signals",
  "guard/watchdog",
  "guard/worker",
  "input/pasted_password",
  "input/readers",
  "posix",
  "pty",
  "serial",
);

/** On another OS, the tests that call the library in their own process. */
export const OS_CALLS: string[] = [
  ...OF_CPU.filter((name) => name !== "behaviour/guard/native"),
  ...behaviour("input/keys", "input/pasted_password", "input/readers"),
  ...behaviour("input/streams", "posix/bsd", "pty", "query", "serial"),
];

/** On another OS, the tests of the programs that they start. */
export const OS_PROGRAMS: string[] = behaviour(
  "auto",
  "guard/copies",
  "guard/crashes",
  "guard/endings",
  "guard/job_control",
  "guard/listeners",
  "guard/native",
  "guard/signals",
  "guard/watchdog",
  "input/input_program",
  "input/password",
  "input/reports",
  "modes/modes_program",
  "modes/screen",
);

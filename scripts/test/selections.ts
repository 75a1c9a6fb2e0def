// Which test files can give another result where. docs/platforms.md has the table.

import { readdirSync } from "node:fs";
import { ROOT } from "../shell.ts";

/** Every test file by folder and name, such as "posix/speeds". The slow ones lead. */
const EVERYTHING: string[] = readdirSync(`${ROOT}/tests`, {
  recursive: true,
  encoding: "utf8",
})
  .filter((file) => file.endsWith("_test.ts"))
  .map((file) => file.slice(0, -"_test.ts".length).replace("\\", "/"))
  .sort((a, b) =>
    Number(b.startsWith("guard/")) - Number(a.startsWith("guard/")) ||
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

export const BEHAVIOUR: string[] = EVERYTHING.filter((name) =>
  !name.startsWith("project/")
);

/** The two left out are slow, and try no code of the library. `deno task test` has them. */
export const ON_DENO: string[] = EVERYTHING.filter((name) =>
  !select("project/docs", "project/stand_ins").includes(name)
);

/** Another version of a runtime has its own signals, exits, threads, stdin and FFI. */
export const OF_RUNTIME: string[] = select(
  "auto",
  "guard",
  "input/input_program",
  "input/password",
  "input/stdin",
  "input/streams",
  "modes/modes_program",
  "modes/permissions",
  "posix/attributes",
  "pty/open",
  "pty/spawn",
).filter((name) => name !== "guard/stress");

/** The npm package on Deno has another build, and picks its side of the seam. */
export const OF_BUILD: string[] = select(
  "examples",
  "guard/endings",
  "guard/handlers",
  "guard/worker",
  "modes/modes_program",
  "modes/permissions",
  "posix/posix",
);

/** What a plain `npm test` runs on Node, after every behaviour test on Deno. */
export const OF_SEAM: string[] = select(
  ...OF_BUILD,
  "auto",
  "guard/crashes",
  "input/stdin",
);

/** Another CPU has its own calling convention, and its own build of the routine. */
export const OF_CPU: string[] = select(
  "guard/routine",
  "modes/modes",
  "posix/attributes",
  "posix/posix",
  "posix/sgtty",
  "posix/speeds",
  "posix/termios",
);

/** Another libc has its own termios, spawn, signal numbers, threads and exit. */
export const OF_LIBC: string[] = select(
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
  ...OF_CPU.filter((name) => name !== "guard/routine"),
  ...select("input/keys", "input/pasted_password", "input/readers"),
  ...select("input/streams", "posix/bsd", "pty", "query", "serial"),
];

/** On another OS, the tests of the programs that they start. */
export const OS_PROGRAMS: string[] = select(
  "auto",
  "guard/copies",
  "guard/crashes",
  "guard/endings",
  "guard/job_control",
  "guard/listeners",
  "guard/routine",
  "guard/signals",
  "guard/watchdog",
  "input/input_program",
  "input/password",
  "input/reports",
  "modes/modes_program",
  "modes/screen",
);

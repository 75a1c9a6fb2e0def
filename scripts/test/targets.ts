// Everything that the tests run on.

import { readdirSync } from "node:fs";
import { buildBsd, preloadFlag } from "../../tests/support/stand_ins.ts";
import { BUN, ROOT, TOOLS } from "../shell.ts";
import { bunOnMusl, denoOnGlibc } from "./libcs.ts";
import { prepareSuite } from "./suite.ts";

export interface Run {
  command: string[];
  cwd?: string;
  env?: Record<string, string>;
}

const OTHER_LIBC = { TERMIOS_OTHER_LIBC: "1" };
const QEMU = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];

/** The behaviour tests, by folder and name, such as "posix/speeds". */
const NAMES = readdirSync(`${ROOT}/tests`, {
  recursive: true,
  encoding: "utf8",
})
  .filter((file) => file.endsWith("_test.ts") && !file.startsWith("project/"))
  .map((file) => file.slice(0, -"_test.ts".length)).sort();
const POSIX_AND_MODES = [
  "posix/termios",
  "posix/attributes",
  "posix/speeds",
  "posix/sgtty",
  "posix/posix",
  "modes/modes",
];
const READERS = ["input/readers", "input/streams", "input/keys", "query/query"];
/** Tests that call the library in their own process. */
const IN_PROCESS = [
  ...POSIX_AND_MODES,
  ...READERS,
  "posix/bsd",
  "pty/pty",
  "pty/expect",
  "serial/serial",
];
/** Tests of the programs that they start. */
const OF_PROGRAMS = [
  "guard/routine",
  "guard/endings",
  "guard/differential",
  "guard/job_control",
  "guard/watchdog",
  "input/input_program",
  "input/reports",
  "modes/modes_program",
  "modes/screen",
];

function files(names: string[], extension = "ts"): string[] {
  return names.map((name) => `./tests/${name}_test.${extension}`);
}

interface DenoOptions {
  deno?: string[];
  flags?: string[];
  /** Flags for the programs that the tests start. */
  programFlags?: string[];
  env?: Record<string, string>;
}

function onDeno(
  paths: string[],
  { deno = [Deno.execPath()], flags = [], programFlags = [], env }:
    DenoOptions = {},
): Run {
  return {
    command: [
      ...deno,
      "test",
      "-A",
      "--no-check",
      "--import-map=tests/support/import_map.json",
      ...flags,
      ...paths,
    ],
    env: {
      TERMIOS_OFFLINE: "1",
      TERMIOS_DENO_FLAGS: JSON.stringify(programFlags),
      ...env,
    },
  };
}

const ON_ARM64: DenoOptions = {
  deno: [...QEMU, `${TOOLS}/deno-arm64/deno`],
  env: { TERMIOS_EMULATOR: JSON.stringify(QEMU), TERMIOS_OTHER_LIBC: "1" },
};

/** Puts the programs on a stand-in, and with `testsToo` the tests themselves. */
function onStandIn(
  standIn: { os: string },
  names: string[],
  testsToo: boolean,
  { deno, env }: DenoOptions = {},
): Run {
  const flags = [preloadFlag(standIn)];
  return onDeno(files(names), {
    deno,
    flags: testsToo ? flags : [],
    programFlags: flags,
    env: { ...env, TERMIOS_PROGRAM_OS: standIn.os, TERMIOS_OTHER_LIBC: "1" },
  });
}

/** `source` is the folder of the npm package to test. */
export function targets(source: string): Record<string, () => Run[]> {
  const onNpm = (
    command: string[],
    using: "native" | "compiled",
    names = NAMES,
  ): Run[] => [
    {
      command: [...command, ...files(names, "js")],
      cwd: prepareSuite(source, using),
    },
  ];
  const onNode = (node: string, using: "native" | "compiled"): Run[] =>
    onNpm(
      [node, "--test", "--test-reporter=spec", "--test-concurrency=2"],
      using,
    );
  return {
    "deno": () => [onDeno(["tests/"])],
    "node": () => onNode("node", "compiled"),
    "node-22": () => onNode(`${TOOLS}/node-22/bin/node`, "compiled"),
    "node-24": () => onNode(`${TOOLS}/node-24/bin/node`, "native"),
    "bun": () => onNpm([BUN, "test"], "native"),
    "deno-oldest":
      () => [onDeno(files(NAMES), { deno: [`${TOOLS}/deno-oldest/deno`] })],
    "deno-npm": () => [{
      ...onNpm([Deno.execPath(), "test", "-A", "--no-check"], "native")[0],
      env: { TERMIOS_DENO_FLAGS: "[]" },
    }],
    "stress": () => {
      const only = (command: string[], using: "native" | "compiled"): Run => ({
        ...onNpm(command, using, ["guard/stress"])[0],
        env: { TERMIOS_STRESS_RUNS: "300" },
      });
      return [
        onDeno(files(["guard/stress"]), {
          env: { TERMIOS_STRESS_RUNS: "1000" },
        }),
        only(["node", "--test", "--test-reporter=spec"], "compiled"),
        only([BUN, "test"], "native"),
      ];
    },
    "deno-arm64": () => [
      onDeno(
        files([...POSIX_AND_MODES, ...READERS, "guard/routine"]),
        ON_ARM64,
      ),
    ],
    "macos-x86_64": () => [
      onStandIn(
        buildBsd("darwin", "x86_64"),
        [...IN_PROCESS, ...OF_PROGRAMS],
        true,
      ),
    ],
    "macos-arm64": () => {
      const standIn = buildBsd("darwin", "aarch64", {
        compiler: "aarch64-linux-gnu-gcc",
      });
      return [
        onStandIn(standIn, POSIX_AND_MODES, true, ON_ARM64),
        // qemu-user has no ptrace, which the stand-in's spawn needs.
        onStandIn(standIn, ["guard/routine"], false, ON_ARM64),
      ];
    },
    "freebsd": () => {
      const standIn = buildBsd("freebsd", "x86_64");
      // There the tests themselves could start no program.
      return [
        onStandIn(standIn, IN_PROCESS, true),
        onStandIn(standIn, ["posix/bsd", ...OF_PROGRAMS], false),
      ];
    },
    "glibc-2.31": () => [
      onDeno(files(NAMES), {
        deno: [denoOnGlibc("bullseye")],
        env: OTHER_LIBC,
      }),
    ],
    "glibc-testing": () => [
      onDeno(files(NAMES), {
        deno: [denoOnGlibc("testing")],
        env: OTHER_LIBC,
      }),
    ],
    "musl": () => {
      const bun = bunOnMusl(`${TOOLS}/@oven/bun-linux-x64-musl/bin/bun`);
      return [{ ...onNpm([bun, "test"], "native")[0], env: OTHER_LIBC }];
    },
    "emulators": () => [onDeno(["tests/project/emulators_check.ts"])],
    "package": () => [
      onDeno([
        "tests/project/package_check.ts",
        "tests/project/shipping_check.ts",
      ], {
        env: { TERMIOS_PACKAGE: source },
      }),
    ],
  };
}

// Everything that the tests run on.

import { readdirSync } from "node:fs";
import {
  buildBsd,
  buildGlibc242,
  buildMusl,
  preloadFlag,
} from "../../tests/support/stand_ins.ts";
import { ROOT } from "../shell.ts";
import { prepareSuite } from "./suite.ts";

export interface Run {
  command: string[];
  cwd?: string;
  env?: Record<string, string>;
}

/** Where `npm ci` in .ci puts the other runtimes. */
const TOOLS = `${ROOT}/.ci/node_modules`;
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
const READERS = ["input/readers", "input/streams"];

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

function onArm64(paths: string[], flags: string[] = []): Run {
  return onDeno(paths, {
    deno: [...QEMU, `${TOOLS}/deno-arm64/deno`],
    flags,
    env: { TERMIOS_EMULATOR: JSON.stringify(QEMU) },
  });
}

/** The first run has the tests on the stand-in; the second, the programs that they drive. */
function simulated(standIn: object): Run[] {
  const flags = [preloadFlag(standIn)];
  return [
    onDeno(
      files([...POSIX_AND_MODES, ...READERS, "pty/pty", "serial/serial"]),
      { flags },
    ),
    onDeno(files(["input/input_program", "guard/job_control"]), {
      programFlags: flags,
    }),
  ];
}

/** `source` is the folder of the npm package to test. */
export function targets(source: string): Record<string, () => Run[]> {
  const onNpm = (command: string[], using: "native" | "compiled"): Run[] => [
    {
      command: [...command, ...files(NAMES, "js")],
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
    "bun": () =>
      onNpm([`${TOOLS}/@oven/bun-linux-x64/bin/bun`, "test"], "native"),
    "deno-oldest":
      () => [onDeno(files(NAMES), { deno: [`${TOOLS}/deno-oldest/deno`] })],
    "deno-arm64": () => [onArm64(files([...POSIX_AND_MODES, ...READERS]))],
    "macos-x86_64": () => simulated(buildBsd("darwin", "x86_64")),
    "macos-arm64": () => {
      const standIn = buildBsd("darwin", "aarch64", {
        compiler: "aarch64-linux-gnu-gcc",
      });
      return [onArm64(files(POSIX_AND_MODES), [preloadFlag(standIn)])];
    },
    "freebsd": () => simulated(buildBsd("freebsd", "x86_64")),
    "glibc-2.42": () => simulated(buildGlibc242()).slice(0, 1),
    "musl": () =>
      simulated(buildMusl("/usr/lib/x86_64-linux-musl/libc.a")).slice(0, 1),
    "package": () => [
      onDeno(["tests/project/package_check.ts"], {
        env: { TERMIOS_PACKAGE: source },
      }),
    ],
  };
}

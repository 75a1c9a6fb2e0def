// Everything that the tests run on.

import { buildBsd, preloadFlag } from "../../tests/support/stand_ins.ts";
import { BUN, ROOT, TOOLS } from "../shell.ts";
import { buildRelease, freshClone } from "./checkouts.ts";
import { fromConda } from "./conda.ts";
import { ADAPTERS_FLAG, type Job } from "./job.ts";
import { buildJsr, prepareJoinedSuite } from "./jsr.ts";
import { kernelJobs } from "./kernel.ts";
import { bunOnMusl, denoOnGlibc } from "./libcs.ts";
import { denoIn, prepareOlderDeno } from "./older_deno.ts";
import * as tests from "./selections.ts";
import { addPromptPackages, pack, prepareSuite, type Using } from "./suite.ts";
import { onDriveZ, startWine, windowsSuite, WINE } from "./wine.ts";

type Env = Record<string, string>;

const OTHER_LIBC = { TERMIOS_OTHER_LIBC: "1" };
const QEMU = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];
const STRESS_BATCH = 100;
/** The releases that have a native guard, by version. */
const RELEASES = { "0.2": "fc6594b", "0.3": "081b8c8", "0.4": "68585af" };
const NODE_24 = "24.16.0";
const ACTIONLINT = "1.7.12";

interface DenoOptions {
  deno?: string[];
  flags?: string[];
  /** Flags for the programs that the tests start. */
  programFlags?: string[];
  env?: Env;
  /** "check" for the slow files that `deno test` does not find by itself. */
  kind?: "test" | "check";
}

function onDeno(names: string[], options: DenoOptions = {}): Job[] {
  const { deno = [Deno.execPath()], flags = [], kind = "test" } = options;
  const command = [
    ...deno,
    "test",
    "-A",
    "--no-check",
    ADAPTERS_FLAG,
    ...flags,
  ];
  return names.map((name) => ({
    name,
    command: [...command, `tests/${name}_${kind}.ts`],
    env: {
      TERMIOS_OFFLINE: "1",
      TERMIOS_DENO_FLAGS: JSON.stringify(options.programFlags ?? []),
      ...options.env,
    },
  }));
}

const ON_ARM64: DenoOptions = {
  deno: [...QEMU, `${TOOLS}/deno-arm64/deno`],
  env: { TERMIOS_EMULATOR: JSON.stringify(QEMU), ...OTHER_LIBC },
};

/** Puts the programs on a stand-in, and with `testsToo` the tests themselves. */
function onStandIn(
  standIn: { os: string },
  names: string[],
  testsToo: boolean,
  { deno, env }: DenoOptions = {},
): Job[] {
  const flags = [preloadFlag(standIn)];
  return onDeno(names, {
    deno,
    flags: testsToo ? flags : [],
    programFlags: flags,
    env: { ...env, TERMIOS_PROGRAM_OS: standIn.os, ...OTHER_LIBC },
  });
}

/** conda-forge lacks these versions, so they are packages in .ci. */
function nodeIn(name: string): string {
  return `${TOOLS}/${name}/bin/node`;
}

function bunIn(name: string): string {
  return `${TOOLS}/${name}/bin/bun`;
}

async function nodeOf(version: string): Promise<string> {
  return `${await fromConda("nodejs", version)}/bin/node`;
}

/** The tests that have tmux in their names, on that version of it. */
async function onTmux(version: string): Promise<Job[]> {
  const folder = `${await fromConda("tmux", version)}/bin`;
  const options = {
    flags: ["--filter=tmux"],
    env: { PATH: `${folder}:${Deno.env.get("PATH")}` },
  };
  return [
    ...onDeno(["behaviour/examples/examples"], options),
    ...onDeno(["platform/dialects"], { ...options, kind: "check" }),
  ];
}

/** The stress test's first `runs`, as a job for each batch. */
function inBatches([job]: Job[], runtime: string, runs: number): Job[] {
  return Array.from({ length: runs / STRESS_BATCH }, (_, i) => {
    const range = `${i * STRESS_BATCH + 1}-${(i + 1) * STRESS_BATCH}`;
    const env = { ...job.env, TERMIOS_STRESS_RUNS: range };
    return { ...job, name: `${runtime} ${range}`, env };
  });
}

/**
 * `source` is the folder of the npm package to test. With `whole`, a target runs
 * every behaviour test that it can, not only those whose result can differ there.
 */
export function targets(
  source: string,
  whole: boolean,
): Record<string, () => Job[] | Promise<Job[]>> {
  const some = (names: string[]): string[] => whole ? tests.BEHAVIOUR : names;
  const onNpm = async (
    command: string[],
    using: Using,
    names: string[],
    env: Env = {},
    kind = "test",
  ): Promise<Job[]> => {
    const cwd = await prepareSuite(source, using);
    return names.map((name) => ({
      name,
      command: [...command, `./tests/${name}_${kind}.js`],
      cwd,
      // Reading extra certificates would double the time that each Node takes to start.
      env: { NODE_EXTRA_CA_CERTS: "", ...env },
    }));
  };
  const onNode = (
    node: string,
    using: Using,
    names: string[],
    env?: Env,
    kind?: string,
  ) => onNpm([node, "--test-reporter=spec"], using, names, env, kind);
  const onBun = (bun: string, names: string[], env?: Env, kind?: string) =>
    onNpm([bun, "test"], "native", names, env, kind);
  const onDenoNpm = (names: string[], kind?: string) =>
    onNpm([Deno.execPath(), "test", "-A", "--no-check"], "native", names, {
      TERMIOS_DENO_FLAGS: "[]",
    }, kind);
  /** A slow file, on Deno, Node and Bun. */
  const onEach = async (name: string, ofDeno: Env = {}, ofNpm: Env = {}) => {
    const jobs = {
      deno: onDeno([name], { kind: "check", env: ofDeno }),
      node: await onNode("node", "compiled", [name], ofNpm, "check"),
      bun: await onBun(BUN, [name], ofNpm, "check"),
    };
    return Object.entries(jobs).map(([name, [job]]) => ({ ...job, name }));
  };
  /** The same, beside the npm package and the other packages that CI has. */
  const withPackages = async (name: string): Promise<Job[]> => {
    await addPromptPackages(source);
    const [, ...onOthers] = await onEach(name);
    const [job] = await onDenoNpm([name], "check");
    return [{ ...job, name: "deno" }, ...onOthers];
  };
  const onOlderDeno = async (name: string, names: string[]): Promise<Job[]> => {
    const env = await prepareOlderDeno(name);
    return onDeno(some(names), { deno: [denoIn(name)], env });
  };
  const onGlibc = async (suite: string): Promise<Job[]> =>
    onDeno(some(tests.OF_LIBC), {
      deno: [await denoOnGlibc(suite)],
      env: OTHER_LIBC,
    });
  const { BEHAVIOUR, OF_CPU, OF_RUNTIME, OS_CALLS, OS_PROGRAMS } = tests;
  return {
    "kernel": () => kernelJobs(source, whole),
    "deno-task": async () => {
      const cwd = await freshClone();
      const command = [Deno.execPath(), "task", "test", ADAPTERS_FLAG];
      const env = { TERMIOS_OFFLINE: "1", TERMIOS_ROOT: cwd };
      return [{ name: "tests", command, cwd, env }];
    },
    "unit": () => onDeno(tests.select("unit")),
    "deno": () => onDeno(tests.ON_DENO),
    "node": () => onNode("node", "compiled", BEHAVIOUR),
    "bun": () => onBun(BUN, BEHAVIOUR),
    "node-20.16": () =>
      onNode(nodeIn("node-20-oldest"), "compiled", some(tests.OF_NEAR_VERSION)),
    "node-22.3": () =>
      onNode(nodeIn("node-22-oldest"), "compiled", some(OF_RUNTIME)),
    "node-24": async () =>
      onNode(await nodeOf(NODE_24), "native", some(tests.OF_NEAR_VERSION)),
    "node-26": () => onNode(nodeIn("node-newest"), "native", some(OF_RUNTIME)),
    "bun-1.2": () => onBun(bunIn("bun-oldest"), some(OF_RUNTIME)),
    "bun-1.3": () => onBun(bunIn("bun-1.3"), some(tests.OF_NEAR_VERSION)),
    "deno-joined": async () => {
      const cwd = await prepareJoinedSuite();
      return onDeno(BEHAVIOUR).map((job) => ({ ...job, cwd }));
    },
    "jsr": async () => {
      const env = {
        TERMIOS_JSR_PACKAGE: await buildJsr(),
        TERMIOS_OLDEST_DENO: denoIn("deno-oldest"),
        TERMIOS_BUN: BUN,
      };
      return onDeno(["package/jsr", "package/sizes"], { kind: "check", env });
    },
    "deno-oldest": () => onOlderDeno("deno-oldest", OF_RUNTIME),
    "deno-2.5": () => onOlderDeno("deno-2.5", tests.OF_STDIN),
    "deno-npm": () => onDenoNpm(some(tests.OF_BUILD)),
    "stress": async () => {
      const names = tests.behaviour("guard/stress");
      return [
        ...inBatches(onDeno(names), "deno", 1000),
        ...inBatches(await onNode("node", "compiled", names), "node", 300),
        ...inBatches(await onBun(BUN, names), "bun", 300),
      ];
    },
    "cores": () => onEach("behaviour/guard/cores"),
    "prompts": () => withPackages("behaviour/auto/packages"),
    "ssh": () => withPackages("behaviour/examples/ssh"),
    "versions": async () => {
      const jobs: Job[] = [];
      for (const [version, commit] of Object.entries(RELEASES)) {
        const folder = await buildRelease(commit);
        const beside = await onEach(
          "behaviour/guard/versions",
          { TERMIOS_RELEASED: `${folder}/mod.ts` },
          { TERMIOS_RELEASED: `${folder}/npm/dist/mod.js` },
        );
        jobs.push(
          ...beside.map((job) => ({ ...job, name: `${job.name} ${version}` })),
        );
      }
      return jobs;
    },
    "deno-arm64": () => {
      const readers = tests.behaviour(
        "input/pasted_password",
        "input/readers",
        "input/streams",
        "query",
      );
      return onDeno([...OF_CPU, ...whole ? readers : []], ON_ARM64);
    },
    "macos-x86_64": () =>
      onStandIn(
        buildBsd("darwin", "x86_64"),
        [...OS_PROGRAMS, ...OS_CALLS],
        true,
      ),
    "macos-arm64": () => {
      const standIn = buildBsd("darwin", "aarch64", {
        compiler: "aarch64-linux-gnu-gcc",
      });
      // qemu-user has no ptrace, which the stand-in's spawn needs.
      return OF_CPU.flatMap((name) =>
        onStandIn(standIn, [name], name !== "behaviour/guard/native", ON_ARM64)
      );
    },
    "freebsd": () => {
      const standIn = buildBsd("freebsd", "x86_64");
      // There the tests themselves could start no program.
      return [
        ...onStandIn(standIn, [...OS_PROGRAMS, "behaviour/posix/bsd"], false),
        ...onStandIn(standIn, OS_CALLS, true),
      ];
    },
    "glibc-2.31": () => onGlibc("bullseye"),
    "glibc-testing": () => onGlibc("testing"),
    "musl": async () =>
      onBun(
        await bunOnMusl(`${TOOLS}/@oven/bun-linux-x64-musl/bin/bun`),
        some(tests.OF_LIBC),
        OTHER_LIBC,
      ),
    "windows": async () => {
      const [suite] = await Promise.all([windowsSuite(source), startWine()]);
      const exes = {
        // From npm: the examples need Node 24, and conda-forge's for Windows is 22.
        node: `${TOOLS}/node-windows/bin/node.exe`,
        bun: `${TOOLS}/@oven/bun-windows-x64/bin/bun.exe`,
        deno: `${TOOLS}/deno-windows/deno.exe`,
      };
      const names = [
        "guard",
        "input",
        "password",
        "stdin",
        "modes",
        "portable",
        "examples",
      ];
      return Object.entries(exes).flatMap(([runtime, exe]) =>
        onDeno(names.map((name) => `platform/windows/${name}`), {
          deno: [...WINE, exes.deno],
          kind: "check",
          env: {
            TERMIOS_WINDOWS_RUNTIME: runtime,
            TERMIOS_WINDOWS_EXE: onDriveZ(exe),
            TERMIOS_WINDOWS_FOLDER: onDriveZ(runtime === "deno" ? ROOT : suite),
          },
        }).map((job, i) => ({ ...job, name: `${runtime} ${names[i]}` }))
      );
    },
    "workflows": async () => {
      const folder = await fromConda("actionlint", ACTIONLINT);
      const env = { TERMIOS_ACTIONLINT: `${folder}/bin/actionlint` };
      return onDeno(["package/workflows"], { kind: "check", env });
    },
    "emulators": () =>
      onDeno(["platform/emulators", "platform/dialects"], { kind: "check" }),
    "tmux-3.5": () => onTmux("3.5a"),
    "tmux-3.6": () => onTmux("3.6a"),
    "package": async () =>
      onDeno(["package/package", "package/shipping", "package/runtimes"], {
        kind: "check",
        env: {
          TERMIOS_TARBALL: await pack(source),
          TERMIOS_NEWER_NODE: await nodeOf(NODE_24),
        },
      }),
  };
}

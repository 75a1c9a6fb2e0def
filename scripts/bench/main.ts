// Measures the library beside its peers, and prints a table of medians.
//
//   npm run bench -- [MEASURE...]

import { spawnPty } from "@ttykit/termios/pty";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { Registry } from "../registry.ts";
import { BUN, ROOT, run } from "../shell.ts";
import { buildJsr } from "../test/jsr.ts";

const HERE = `${ROOT}/scripts/bench`;
const DRIVER = `${ROOT}/.cache/bench-driver`;
const BUNDLE = `${ROOT}/.cache/bench-bundle.mjs`;

const RUNTIMES: Record<string, string[]> = {
  Deno: [Deno.execPath(), "run", "--quiet", "-A"],
  Node: ["node"],
  ...existsSync(BUN) ? { Bun: [BUN] } : {},
};

const PYTHON = `
import sys, termios, timeit, tty
def cycle():
    saved = termios.tcgetattr(0); tty.setraw(0, termios.TCSANOW); termios.tcsetattr(0, termios.TCSANOW, saved)
code = cycle if sys.argv[1] == "cycle" else "termios.tcgetattr(0)"
print(timeit.timeit(code, globals=globals(), number=50000) / 50000 * 1e9)`;

type Command = (runtime: string[]) => string[];

const probe = (...args: string[]): Command => (runtime) => [
  ...runtime,
  `${HERE}/probe.mjs`,
  ...args,
];
const timed = (how: string, command: Command): Command => (runtime) => [
  DRIVER,
  how,
  ...command(runtime),
];
const script =
  (name: string): Command => (runtime) => [...runtime, `${HERE}/${name}.mjs`];

const START_SCRIPTS = [
  "start_runtime",
  "start_ours",
  "start_key",
  "start_auto",
  "start_portable",
];

/** A Deno project with those scripts, which has added the package from a stand-in for JSR. */
await using registry = new Registry();
await registry.publish(await buildJsr());
const jsrProject = await registry.newProject(
  Deno.execPath(),
  Object.fromEntries(START_SCRIPTS.map((name) => [
    `${name}.mjs`,
    readFileSync(`${HERE}/${name}.mjs`, "utf8"),
  ])),
);

/** A start-up script that uses the published package: from JSR on Deno, and otherwise from npm. */
const published = (name: string): Command => (runtime) =>
  runtime === RUNTIMES.Deno
    ? [...runtime, `${jsrProject}/${name}.mjs`]
    : script(name)(runtime);

interface Measure {
  title: string;
  rounds: number;
  ours: Command;
  /** What the ratio is taken against: one fixed command, or one on each runtime. */
  baseline?: [name: string, command: string[] | Command];
  peers?: Record<string, string[]>;
  /** The one runtime that it applies to. */
  only?: string;
}

function calls(title: string, name: string): Measure {
  const peers = {
    "Python": ["python3", "-c", PYTHON, name],
    "node-termios": probe(`${name}:node-termios`)(["node"]),
  };
  return {
    title,
    rounds: 7,
    ours: probe(name),
    baseline: ["C", [DRIVER, name]],
    peers,
  };
}

function starts(title: string, ours: Command, baseline = published): Measure {
  return {
    title,
    rounds: 61,
    ours: timed("start", ours),
    baseline: ["own raw mode", timed("start", baseline("start_runtime"))],
  };
}

function writes(title: string, ...args: string[]): Measure {
  return {
    title,
    rounds: 15,
    ours: timed("sink", probe(...args, "auto")),
    baseline: ["without", timed("sink", probe(...args))],
  };
}

const MEASURES: Record<string, Measure> = {
  get: calls("tcgetattr, ns", "get"),
  cycle: calls("Enter and leave raw mode, ns", "cycle"),
  echo: {
    title: "Key to echo, µs",
    rounds: 15,
    ours: timed("echo", probe("echo")),
    baseline: ["bare stdin loop", timed("echo", probe("echo:runtime"))],
  },
  busyEcho: {
    title: "The same with the thread pool busy, µs",
    rounds: 3,
    ours: timed("few-echoes", probe("echo", "busy")),
    baseline: [
      "bare stdin loop",
      timed("few-echoes", probe("echo:runtime", "busy")),
    ],
  },
  start: starts("Start and enter raw mode, µs", published("start_ours")),
  startKey: starts("Start and look for a key, µs", published("start_key")),
  startAuto: starts("Start with `./auto`, µs", published("start_auto")),
  startPortable: starts(
    "Start and enter raw mode with no permission, µs",
    (runtime) =>
      published("start_portable")(runtime).filter((word) => word !== "-A"),
  ),
  source: {
    ...starts(
      "Start and enter raw mode from a clone, µs",
      script("start_ours"),
      script,
    ),
    only: "Deno",
  },
  bundled: {
    ...starts(
      "The same after `deno bundle`, µs",
      (runtime) => [...runtime, BUNDLE],
      script,
    ),
    only: "Deno",
  },
  keys: {
    title: "Decode mixed keys, million/s",
    rounds: 5,
    ours: probe("keys"),
    baseline: ["node:readline", probe("keys:readline")],
  },
  stream: {
    title: "Read mixed keys from a stream, million/s",
    rounds: 5,
    ours: probe("stream"),
    baseline: ["node:readline", probe("stream:readline")],
  },
  paste: {
    title: "Decode a paste, MB/s",
    rounds: 3,
    ours: probe("paste"),
    baseline: ["node:readline", probe("paste:readline")],
  },
  lines: writes("Write a coloured line with `./auto`, ns", "lines"),
  alternateLines: writes(
    "The same on the alternate screen, ns",
    "lines",
    "alternate",
  ),
  frames: writes("Write a 100 KB frame with `./auto`, µs", "frames"),
  alternateFrames: writes(
    "The same on the alternate screen, µs",
    "frames",
    "alternate",
  ),
  bulk: {
    title: "Bulk pty output, MB/s",
    rounds: 15,
    ours: probe("bulk"),
    baseline: ["node-pty", probe("bulk:node-pty")(["node"])],
    peers: { "C read loop": [DRIVER, "bulk"] },
  },
  spawn: {
    title: "Spawn and reap a child, µs",
    rounds: 9,
    ours: probe("spawn"),
    baseline: ["node-pty", probe("spawn:node-pty")(["node"])],
  },
  idle: {
    title: "CPU waiting for a key, µs/ms",
    rounds: 1,
    ours: probe("idle"),
  },
  idlePtys: {
    title: "CPU with 500 idle ptys, µs/ms",
    rounds: 1,
    ours: probe("idlePtys"),
  },
  memory: {
    title: "Heap growth over a million mode cycles, KiB",
    rounds: 1,
    ours: (runtime) =>
      probe("memory")([
        ...runtime,
        runtime === RUNTIMES.Deno ? "--v8-flags=--expose-gc" : "--expose-gc",
      ]),
  },
};

// Extra certificates add some 75 ms to every Node process, which would flatter a ratio.
const env = { ...registry.env, NODE_EXTRA_CA_CERTS: undefined, CI: undefined };

async function sample([command, ...args]: string[]): Promise<number> {
  await using child = spawnPty(command, { args, cwd: ROOT, env });
  const output = await new Response(child.readable).text();
  if (!(await child.status).success || Number.isNaN(Number(output))) {
    throw new Error(`${command} ${args.join(" ")} failed: ${output}`);
  }
  return Number(output);
}

/** The median of each command. They take turns, so that noise falls on all alike. */
async function medians(
  commands: string[][],
  rounds: number,
): Promise<(command: string[]) => number> {
  const samples = new Map(
    commands.map((command) => [JSON.stringify(command), [] as number[]]),
  );
  for (let round = 0; round < rounds; round++) {
    for (const [command, list] of samples) {
      list.push(await sample(JSON.parse(command)));
    }
  }
  return (command) =>
    samples.get(JSON.stringify(command))!.sort((a, b) => a - b)[rounds >> 1];
}

const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString("en");

async function measure(
  { title, rounds, ours, baseline: [name, base] = ["", []], peers = {}, only }:
    Measure,
): Promise<string> {
  const baseFor = (runtime: string[]): string[] =>
    typeof base === "function" ? base(runtime) : base;
  const runtimes = only ? [RUNTIMES[only]] : Object.values(RUNTIMES);
  const all = [
    ...runtimes.map(ours),
    ...name ? runtimes.map(baseFor) : [],
    ...Object.values(peers),
  ];
  const median = await medians(all, rounds);
  const cell = (command: string[], against: string[]): string =>
    figure(median(command)) +
    (name ? ` (${(median(command) / median(against)).toFixed(2)}×)` : "");
  const baselines = name &&
    `${name} ${
      [...new Set(runtimes.map((runtime) => median(baseFor(runtime))))].map(
        figure,
      ).join(" / ")
    }`;
  const others = Object.entries(peers).map(([peer, command]) =>
    `${peer} ${cell(command, baseFor([]))}`
  );
  return `| ${
    [
      title,
      ...Object.values(RUNTIMES).map((runtime) =>
        runtimes.includes(runtime) ? cell(ours(runtime), baseFor(runtime)) : ""
      ),
      baselines,
      others.join(", "),
    ].join(" | ")
  } |`;
}

const unknown = Deno.args.find((name) => !Object.hasOwn(MEASURES, name));
if (unknown) {
  throw new Error(
    `Cannot measure "${unknown}": expected ${Object.keys(MEASURES).join(", ")}`,
  );
}

mkdirSync(`${ROOT}/.cache`, { recursive: true });
await run(["cc", "-O2", `${HERE}/driver.c`, "-o", DRIVER, "-lutil"]);
await run(["node", "scripts/install.mjs", `${HERE}/peers`]);
await run(["node", "npm/prepare.mjs"]);
await run([Deno.execPath(), "bundle", "-o", BUNDLE, `${HERE}/start_ours.mjs`]);

const versions = await Promise.all(
  Object.entries(RUNTIMES).map(async ([name, [command]]) =>
    `${name} ${(await run([command, "--version"])).match(/[\d.]+/)}`
  ),
);
console.log(`${cpus().length} × ${cpus()[0].model}; ${versions.join(", ")}\n`);
const columns = ["Measure", ...Object.keys(RUNTIMES), "Baseline", "Peers"];
console.log(`| ${columns.join(" | ")} |\n|${" --- |".repeat(columns.length)}`);
for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(MEASURES)) {
  console.log(await measure(MEASURES[name]));
}

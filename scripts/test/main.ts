// Runs the tests on each target, and adds up what the runners count.
//
//   npm test -- [--package=FOLDER] [all | TARGET...]

import { resolve } from "node:path";
import { ROOT } from "../shell.ts";
import { Unavailable } from "./libcs.ts";
import { type Run, targets } from "./targets.ts";

const RUN_MILLISECONDS = 20 * 60_000;

/** How Deno, Node and Bun write each count. */
const SUMMARIES = {
  passed: /^(?:ok|FAILED) \| (\d+) passed|^ℹ pass (\d+)$|^ (\d+) pass$/gm,
  failed:
    /^(?:ok|FAILED) \| .*\| (\d+) failed|^ℹ (?:fail|cancelled) (\d+)$|^ (\d+) fail$/gm,
  skipped:
    /^(?:ok|FAILED) \| .*\| (\d+) ignored|^ℹ skipped (\d+)$|^ (\d+) skip$/gm,
};

type Counts = Record<keyof typeof SUMMARIES, number>;

function sum(all: Counts[]): Counts {
  const total = (key: keyof Counts): number =>
    all.reduce((sum, counts) => sum + counts[key], 0);
  return {
    passed: total("passed"),
    failed: total("failed"),
    skipped: total("skipped"),
  };
}

function describe({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

async function execute(
  { command: [command, ...args], cwd = ROOT, env }: Run,
): Promise<Counts> {
  const child = new Deno.Command(command, {
    args,
    cwd,
    env: { NO_COLOR: "1", TERMIOS_ROOT: ROOT, ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    signal: AbortSignal.timeout(RUN_MILLISECONDS),
  }).spawn();
  const texts = await Promise.all(
    [child.stdout, child.stderr].map(async (stream) => {
      const [shown, kept] = stream.tee();
      const [text] = await Promise.all([
        new Response(kept).text(),
        shown.pipeTo(new WritableStream({ write: show })),
      ]);
      return text;
    }),
  );
  const count = (pattern: RegExp): number =>
    [...texts.join("\n").matchAll(pattern)].reduce(
      (sum, match) => sum + Number(match[1] ?? match[2] ?? match[3]),
      0,
    );
  const counts = {
    passed: count(SUMMARIES.passed),
    failed: count(SUMMARIES.failed),
    skipped: count(SUMMARIES.skipped),
  };
  // A runner that crashed or found nothing has failed, whatever it counted.
  if (!(await child.status).success || counts.passed === 0) counts.failed ||= 1;
  return counts;
}

function show(bytes: Uint8Array): void {
  while (bytes.length > 0) bytes = bytes.subarray(Deno.stdout.writeSync(bytes));
}

const source = Deno.args.find((arg) => arg.startsWith("--package="))?.slice(
  "--package=".length,
);
const known = targets(source ? resolve(source) : ROOT);
const asked = Deno.args.filter((arg) => !arg.startsWith("--package="));
const names = asked.includes("all")
  ? Object.keys(known)
  : asked.length > 0
  ? asked
  : ["deno", "node"];
const unknown = names.find((name) => !Object.hasOwn(known, name));
if (unknown) {
  console.error(
    `Cannot test on "${unknown}": expected all, ${
      Object.keys(known).join(", ")
    }`,
  );
  Deno.exit(2);
}

const results = new Map<string, Counts>();
for (const name of names) {
  console.log(`\n=== ${name}`);
  const counts: Counts[] = [];
  try {
    for (const run of known[name]()) counts.push(await execute(run));
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.log(`${name} (skipped: ${error.message})`, error.cause ?? "");
    counts.push({ passed: 0, failed: 0, skipped: 1 });
  }
  results.set(name, sum(counts));
}
console.log();
for (const [name, counts] of results) {
  console.log(`  ${name.padEnd(14)}${describe(counts)}`);
}
const total = sum([...results.values()]);
console.log(describe(total));
Deno.exit(total.failed > 0 ? 1 : 0);

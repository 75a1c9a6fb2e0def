// Runs the tests on each target, several files at once, and adds up the counts.
//
//   npm test -- [--package=FOLDER] [--only=PATTERN] [all | matrix | TARGET...]

import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../shell.ts";
import {
  type Counts,
  describe,
  execute,
  failedTestsIn,
  type Job,
  sum,
  Unavailable,
} from "./job.ts";
import { OF_ADAPTER } from "./selections.ts";
import { targets } from "./targets.ts";

const { values: options, positionals: asked } = parseArgs({
  args: Deno.args,
  options: { package: { type: "string" }, only: { type: "string" } },
  allowPositionals: true,
});
const known = targets(resolve(options.package ?? ROOT), asked[0] === "matrix");
const names = ["all", "matrix"].includes(asked[0])
  ? Object.keys(known)
  : asked.length > 0
  ? asked
  : ["unit", "deno", "node"];
const unknown = names.find((name) => !Object.hasOwn(known, name));
if (unknown) {
  const expected = ["all", "matrix", ...Object.keys(known)].join(", ");
  console.error(`Cannot test on "${unknown}": expected one of ${expected}`);
  Deno.exit(2);
}

/** A test spends about half its time waiting for a program or a terminal. */
let freeSlots = 2 * navigator.hardwareConcurrency;
const queue: (() => void)[] = [];

async function inTurn<T>(task: () => Promise<T>): Promise<T> {
  if (freeSlots > 0) freeSlots--;
  else await new Promise<void>((resolve) => queue.push(resolve));
  try {
    return await task();
  } finally {
    const next = queue.shift();
    if (next) next();
    else freeSlots++;
  }
}

const failures: string[] = [];

/** Prints a line for the job and one for each skip, or all its output if it fails. */
async function report(target: string, job: Job): Promise<Counts> {
  const start = performance.now();
  const { counts, output } = await execute(job);
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${target} ${job.name} (${seconds} s): ${describe(counts)}`);
  if (counts.failed > 0) {
    const lines = [`${target} ${job.name}`, ...failedTestsIn(output)];
    failures.push(lines.join("\n      "));
    console.log(output);
  } else {
    for (const skip of new Set(output.match(/\w.*\(skipped: .*?\)/g))) {
      console.log(`    ${skip}`);
    }
  }
  return counts;
}

async function testOn(target: string): Promise<Counts> {
  let jobs: Job[];
  try {
    jobs = await inTurn(async () => await known[target]());
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.log(`${target} (skipped: ${error.message})`, error.cause ?? "");
    return { passed: 0, failed: 0, skipped: 1 };
  }
  const isBrief = asked.length === 0 && !options.only && target === "node";
  const chosen = jobs.filter(({ name }) =>
    isBrief ? OF_ADAPTER.includes(name) : name.match(options.only ?? "")
  );
  return sum(
    await Promise.all(chosen.map((job) => inTurn(() => report(target, job)))),
  );
}

const results = await Promise.all(names.map(testOn));
console.log();
for (const failure of failures) console.log(`  FAILED ${failure}`);
names.forEach((name, i) =>
  console.log(`  ${name.padEnd(14)}${describe(results[i])}`)
);
const total = sum(results);
console.log(describe(total));
Deno.exit(total.failed > 0 || total.passed === 0 ? 1 : 0);

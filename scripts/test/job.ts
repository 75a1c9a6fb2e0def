// One process of a test runner, and what it counts.

import { ROOT } from "../shell.ts";

export interface Job {
  name: string;
  command: string[];
  cwd?: string;
  env?: Record<string, string>;
}

/** Something that a target needs could not be had here. */
export class Unavailable extends Error {}

export const IMPORT_MAP = "tests/support/import_map.json";

/** The flag that puts two small adapters in the place of @std. */
export const ADAPTERS_FLAG = `--import-map=${IMPORT_MAP}`;

const JOB_MILLISECONDS = 15 * 60_000;

/** How Deno, Node and Bun write each count. */
const SUMMARIES = {
  passed: /^(?:ok|FAILED) \| (\d+) passed|^ℹ pass (\d+)$|^ (\d+) pass$/gm,
  failed:
    /^(?:ok|FAILED) \| .*\| (\d+) failed|^ℹ (?:fail|cancelled) (\d+)$|^ (\d+) fail$/gm,
  skipped:
    /^(?:ok|FAILED) \| .*\| (\d+) ignored|^ℹ skipped (\d+)$|^ (\d+) skip$/gm,
};

/** How Deno, Node and Bun name a test that has failed. */
const FAILED_TEST =
  /^ *(.+) \.\.\. FAILED|^ *✖ (.+) \([\d.]+ms\)$|^\(fail\) (.+) \[/gm;

export function failedTestsIn(output: string): string[] {
  const names = [...output.matchAll(FAILED_TEST)]
    .map((match) => match[1] ?? match[2] ?? match[3]);
  return [...new Set(names)];
}

export type Counts = Record<keyof typeof SUMMARIES, number>;

function countEach(count: (key: keyof Counts) => number): Counts {
  return {
    passed: count("passed"),
    failed: count("failed"),
    skipped: count("skipped"),
  };
}

export function sum(all: Counts[]): Counts {
  return countEach((key) => all.reduce((sum, one) => sum + one[key], 0));
}

export function describe({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

export async function execute(
  { command: [command, ...args], cwd = ROOT, env }: Job,
): Promise<{ counts: Counts; output: string }> {
  const { success, stdout, stderr } = await new Deno.Command(command, {
    args,
    cwd,
    env: { NO_COLOR: "1", TERMIOS_ROOT: ROOT, ...env },
    stdin: "null",
    signal: AbortSignal.timeout(JOB_MILLISECONDS),
  }).output();
  const output = [stdout, stderr]
    .map((bytes) => new TextDecoder().decode(bytes)).join("\n");
  const counts = countEach((key) =>
    [...output.matchAll(SUMMARIES[key])].reduce(
      (sum, match) => sum + Number(match[1] ?? match[2] ?? match[3]),
      0,
    )
  );
  // A runner that crashed or found nothing has failed, whatever it counted.
  if (!success || counts.passed + counts.skipped === 0) counts.failed ||= 1;
  return { counts, output };
}

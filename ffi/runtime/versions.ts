// The oldest version of each runtime that the library runs on. The manual and package.json repeat
// these, and a test checks that they agree.

type Runtime = "Deno" | "Node" | "Bun";

/** Node 21, and 22 before 22.3, lack `process.getBuiltinModule`, although 20.16 has it. */
const SUPPORTED: Record<Runtime, { from: string; until?: string }[]> = {
  Deno: [{ from: "2.2.0" }],
  Node: [{ from: "20.16.0", until: "21.0.0" }, { from: "22.3.0" }],
  Bun: [{ from: "1.2.23" }],
};

export function isBefore(version: string, other: string): boolean {
  const otherParts = other.split(".");
  const differences = version.split(".", otherParts.length)
    .map((part, i) => parseInt(part) - parseInt(otherParts[i]));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

/** Returns the message for a `version` that is too old, or `undefined` if it will do. */
export function whyTooOld(
  runtime: Runtime,
  version: string,
): string | undefined {
  const { from } = SUPPORTED[runtime]
    .find(({ until }) => !until || isBefore(version, until))!;
  if (!isBefore(version, from)) return undefined;
  return `Cannot use termios on ${runtime} ${version}: upgrade to ${runtime} ${from} or later`;
}

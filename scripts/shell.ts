import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url))
  .replace(/[/\\]$/, "");

/** Where `npm ci` in .ci puts the other runtimes and the package checkers. */
export const TOOLS: string = `${ROOT}/.ci/node_modules`;
export const BUN: string = `${TOOLS}/@oven/bun-linux-x64/bin/bun`;

/** Runs a command to its end and gives its output, or throws with it. */
export async function run(
  [command, ...args]: string[],
  cwd: string = ROOT,
): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(command, {
    args,
    cwd,
    stdin: "null",
  }).output();
  const [output, errors] = [stdout, stderr].map((bytes) =>
    new TextDecoder().decode(bytes)
  );
  if (!success) {
    throw new Error(`${command} ${args.join(" ")} failed:\n${output}${errors}`);
  }
  return output;
}

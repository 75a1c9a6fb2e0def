// Runs Deno from npm, installing it first if need be.

import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import process from "node:process";

const here = import.meta.dirname;
const folder = join(here, "node_modules/deno");
process.env.PATH = folder + delimiter + process.env.PATH;

for (
  const [command, ...args] of [
    [process.execPath, join(here, "../install.mjs"), here],
    [join(folder, "deno"), ...process.argv.slice(2)],
  ]
) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit" });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

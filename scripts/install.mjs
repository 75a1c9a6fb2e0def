// Runs `npm ci` in a folder, unless it has already run for this lock file.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

const [folder = ".", ...flags] = process.argv.slice(2);
const lock = readFileSync(join(folder, "package-lock.json"), "utf8");
const stamp = join(folder, "node_modules/.installed-lock");

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== lock) {
  const { status } = spawnSync("npm", [
    "ci",
    "--include=dev",
    "--no-audit",
    "--no-fund",
    ...flags,
  ], {
    cwd: folder,
    // There npm is a batch file.
    shell: process.platform === "win32",
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, lock);
}

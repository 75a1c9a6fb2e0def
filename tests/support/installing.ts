// @ts-nocheck: tests need no types
// The npm package, packed and installed outside the checkout.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import { BUN, TOOLS } from "../../scripts/shell.ts";
import { Session } from "./session.ts";
import { run } from "./tools.ts";

export { BUN, TOOLS };
export const RUNTIMES = ["node", process.env.TERMIOS_NEWER_NODE, BUN];

export const outside = mkdtempSync(`${tmpdir()}/termios-package-`);
addEventListener("unload", () => rmSync(outside, { recursive: true }));

export const tarball = process.env.TERMIOS_TARBALL;

export function install(name, what) {
  const cwd = `${outside}/${name}`;
  mkdirSync(cwd);
  writeFileSync(`${cwd}/package.json`, "{}");
  run(["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", what], {
    cwd,
  });
  return cwd;
}

export async function runsRawMode(command, cwd) {
  await using session = new Session([
    "sh",
    "-c",
    '"$@" </dev/null 2>&1 | cat',
    "sh",
    ...command,
  ], { cwd });
  await session.expect("ready true");
  await session.type("\x03");
  await session.expect("key c true");
  await session.endsRestored();
}

// Other checkouts of the project, for the tests that need one.

import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "../shell.ts";
import { Unavailable } from "./job.ts";

/** A copy of the checkout as a clone would have it, with no node_modules. */
export async function freshClone(): Promise<string> {
  const folder = await Deno.makeTempDir({ prefix: "termios-clone-" });
  addEventListener("unload", () => rmSync(folder, { recursive: true }));
  for (const file of (await run(["git", "ls-files"])).trim().split("\n")) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

/** Builds the library as it was at `commit`, and gives the folder. */
export async function buildRelease(commit: string): Promise<string> {
  const folder = `${ROOT}/.cache/release-${commit}`;
  if (existsSync(`${folder}/npm/dist/mod.js`)) return folder;
  mkdirSync(folder, { recursive: true });
  await run(["git", "archive", `--output=${folder}.tar`, commit]).catch(
    (cause) => {
      throw new Unavailable(`this clone lacks ${commit}`, { cause });
    },
  );
  await run(["tar", "-xf", `${folder}.tar`], folder);
  symlinkSync(`${ROOT}/node_modules`, `${folder}/node_modules`);
  await run(["node", "npm/prepare.mjs"], folder);
  return folder;
}

// Programs from conda-forge, each in a folder of its own.

import { rmSync } from "node:fs";
import { ROOT, run } from "../shell.ts";
import { Unavailable } from "./job.ts";
import { once } from "./once.ts";

/** The last installation asked for. They take turns, as they share micromamba's cache. */
let last: Promise<unknown> = Promise.resolve();

/** Installs one version of a package afresh, and gives its folder. */
export function fromConda(
  name: string,
  version: string,
): Promise<string> {
  const folder = `${ROOT}/.cache/conda/${name}-${version}`;
  const install = async (): Promise<string> => {
    rmSync(folder, { recursive: true, force: true });
    try {
      await run([
        ...["micromamba", "create", "--yes", "--prefix", folder],
        ...["--override-channels", "--channel", "conda-forge"],
        `${name}=${version}`,
      ]);
    } catch (cause) {
      const what = `${name} ${version} of conda-forge`;
      throw new Unavailable(`micromamba cannot fetch ${what}`, { cause });
    }
    return folder;
  };
  return once(folder, () => last = last.then(install, install));
}

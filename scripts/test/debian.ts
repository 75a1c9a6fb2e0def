// Packages of other Debian suites, unpacked into a folder and never installed.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { run } from "../shell.ts";
import { Unavailable } from "./job.ts";

async function download(
  suite: string,
  packages: string[],
  folder: string,
): Promise<void> {
  const [mirror] = (await run([
    ...["apt-get", "indextargets", "--format", "$(REPO_URI)"],
    ...["Origin: Debian", "Label: Debian"],
  ])).split("\n");
  const keys = "/usr/share/keyrings/debian-archive-keyring.gpg";
  writeFileSync(
    `${folder}/sources.list`,
    `deb [signed-by=${keys}] ${mirror} ${suite} main\n`,
  );
  const apt = [
    "apt-get",
    ...[
      `Dir::Etc::SourceList=${folder}/sources.list`,
      "Dir::Etc::SourceParts=/dev/null",
      `Dir::State::Lists=${folder}/lists`,
      "Dir::State::status=/dev/null",
      `Dir::Cache=${folder}`,
    ].flatMap((option) => ["-o", option]),
  ];
  await run([...apt, "update"]);
  await run([...apt, "download", ...packages], folder);
}

/** Fills `folder` afresh, from the mirror that this machine uses. */
export async function unpack(
  suite: string,
  packages: string[],
  folder: string,
): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(`${folder}/lists/partial`, { recursive: true });
  try {
    await download(suite, packages, folder);
  } catch (cause) {
    const what = `${packages[0]} of Debian ${suite}`;
    throw new Unavailable(`${what} cannot be fetched`, { cause });
  }
  for (const file of readdirSync(folder)) {
    if (file.endsWith(".deb")) await run(["dpkg-deb", "-x", file, "."], folder);
  }
}

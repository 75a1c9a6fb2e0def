// Runtimes that run on other real C libraries, each through that library's loader.

import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { ROOT, run } from "../shell.ts";

const LIBRARIES = "/usr/lib/x86_64-linux-gnu";
const MUSL = "/lib/ld-musl-x86_64.so.1";

/** Something that a target needs could not be had here. */
export class Unavailable extends Error {}

function fresh(name: string): string {
  const folder = `${ROOT}/.cache/libcs/${name}`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(`${folder}/lists/partial`, { recursive: true });
  return folder;
}

/** Unpacks libc6 of a Debian suite, from the mirror that this machine uses. */
function fetchGlibc(suite: string, folder: string): void {
  const [mirror] = run([
    ...["apt-get", "indextargets", "--format", "$(REPO_URI)"],
    ...["Origin: Debian", "Label: Debian"],
  ]).split("\n");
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
  run([...apt, "update"]);
  run([...apt, "download", "libc6", "libgcc-s1"], folder);
  for (const file of readdirSync(folder)) {
    if (file.endsWith(".deb")) run(["dpkg-deb", "-x", file, "."], folder);
  }
}

/** A copy of `binary` that finds its loader and its libraries elsewhere. */
function relink(
  binary: string,
  copy: string,
  loader: string,
  path: string,
): string {
  copyFileSync(binary, copy);
  run(["patchelf", "--set-interpreter", loader, copy]);
  run(["patchelf", "--force-rpath", "--set-rpath", path, copy]);
  return copy;
}

/** Deno on the glibc of a Debian suite. */
export function denoOnGlibc(suite: string): string {
  const folder = fresh(suite);
  try {
    fetchGlibc(suite, folder);
  } catch (cause) {
    throw new Unavailable(`libc6 of Debian ${suite} cannot be fetched`, {
      cause,
    });
  }
  const path = [`${folder}${LIBRARIES}`, `${folder}/lib/x86_64-linux-gnu`]
    .find((path) => existsSync(`${path}/libc.so.6`))!;
  console.log(
    run([`${path}/ld-linux-x86-64.so.2`, `${path}/libc.so.6`]).split("\n")[0],
  );
  return relink(
    Deno.execPath(),
    `${folder}/deno`,
    `${path}/ld-linux-x86-64.so.2`,
    path,
  );
}

/** Bun's musl build on Debian's musl, with Debian's C++ library. */
export function bunOnMusl(bun: string): string {
  if (!existsSync(MUSL) || !existsSync(bun)) {
    throw new Unavailable("musl, or Bun's build for it, is not installed");
  }
  const folder = fresh("musl");
  const shim = `${folder}/ld-linux-x86-64.so.2`;
  // libstdc++ names glibc's loader among its needs, and gets the shim instead.
  run(["musl-gcc", "-shared", "-fPIC", "tests/c/musl_shim.c", "-o", shim]);
  for (const name of ["libstdc++.so.6", "libgcc_s.so.1"]) {
    copyFileSync(`${LIBRARIES}/${name}`, `${folder}/${name}`);
  }
  return relink(bun, `${folder}/bun`, MUSL, folder);
}

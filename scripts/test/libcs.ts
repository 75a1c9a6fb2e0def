// Runtimes that run on other real C libraries, each through that library's loader.

import { copyFileSync, existsSync, mkdirSync } from "node:fs";
import { ROOT, run } from "../shell.ts";
import { unpack } from "./debian.ts";
import { Unavailable } from "./job.ts";

const LIBRARIES = "/usr/lib/x86_64-linux-gnu";
const MUSL = "/lib/ld-musl-x86_64.so.1";

/** A copy of `binary` that finds its loader and its libraries elsewhere. */
async function relink(
  binary: string,
  copy: string,
  loader: string,
  path: string,
): Promise<string> {
  copyFileSync(binary, copy);
  await run(["patchelf", "--set-interpreter", loader, copy]);
  await run(["patchelf", "--force-rpath", "--set-rpath", path, copy]);
  return copy;
}

/** Deno on the glibc of a Debian suite. */
export async function denoOnGlibc(suite: string): Promise<string> {
  const folder = `${ROOT}/.cache/libcs/${suite}`;
  await unpack(suite, ["libc6", "libgcc-s1"], folder);
  const path = [`${folder}${LIBRARIES}`, `${folder}/lib/x86_64-linux-gnu`]
    .find((path) => existsSync(`${path}/libc.so.6`))!;
  const loader = `${path}/ld-linux-x86-64.so.2`;
  console.log((await run([loader, `${path}/libc.so.6`])).split("\n")[0]);
  return await relink(Deno.execPath(), `${folder}/deno`, loader, path);
}

/** Bun's musl build on Debian's musl, with Debian's C++ library. */
export async function bunOnMusl(bun: string): Promise<string> {
  if (!existsSync(MUSL) || !existsSync(bun)) {
    throw new Unavailable("musl, or Bun's build for it, is not installed");
  }
  const folder = `${ROOT}/.cache/libcs/musl`;
  mkdirSync(folder, { recursive: true });
  // libstdc++ names glibc's loader among its needs, and gets the shim instead.
  await run([
    ...["musl-gcc", "-shared", "-fPIC", "tests/c/musl_shim.c"],
    ...["-o", `${folder}/ld-linux-x86-64.so.2`],
  ]);
  for (const name of ["libstdc++.so.6", "libgcc_s.so.1"]) {
    copyFileSync(`${LIBRARIES}/${name}`, `${folder}/${name}`);
  }
  return await relink(bun, `${folder}/bun`, MUSL, folder);
}

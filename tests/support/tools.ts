// @ts-nocheck: tests need no types
// Running and compiling other programs, and room for their files.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { ROOT } from "./environment.ts";

export function run([command, ...args], options = {}) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    timeout: 150_000,
    maxBuffer: 2 ** 26,
    ...options,
  });
  if (result.status === 0) return result.stdout;
  throw new Error(
    `${command} ${args.join(" ")} failed: ${
      result.error ?? result.stdout + result.stderr
    }`,
  );
}

/** Compiles tests/c/`name`.c, or `source` under that name, and gives the result's path. */
export function compile(name, { flags = [], source = undefined } = {}) {
  source ??= readFileSync(join(ROOT, `tests/c/${name}.c`), "utf8");
  const hash = createHash("sha1").update(source + flags).digest("hex");
  const output = join(ROOT, ".cache/c", `${name}-${hash.slice(0, 12)}`);
  if (existsSync(output)) return output;
  // Another test process may be compiling the same.
  const temporary = `${output}.${process.pid}`;
  mkdirSync(join(ROOT, ".cache/c"), { recursive: true });
  writeFileSync(`${temporary}.c`, source);
  const cc = ["cc", "-O1", "-Wall", "-Werror", `${temporary}.c`, ...flags];
  run([...cc, "-o", temporary]);
  rmSync(`${temporary}.c`);
  renameSync(temporary, output);
  return output;
}

/** {@linkcode compile}, into a library for useLibc. */
export const compileLibrary = (name, source?) =>
  compile(name, { source, flags: ["-shared", "-fPIC"] });

/** An empty folder, removed when the result is disposed of. */
export function scratch(parent = tmpdir()) {
  mkdirSync(parent, { recursive: true });
  const path = mkdtempSync(join(parent, "termios-"));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true }) };
}

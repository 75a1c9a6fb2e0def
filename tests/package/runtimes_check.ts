// @ts-nocheck: tests need no types
// The oldest runtimes that the library supports, and the versions just before those.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync, writeFileSync } from "node:fs";
import { readJson } from "../../npm/layout.mjs";
import { ROOT } from "../support/environment.ts";
import { outputOf } from "../support/guarded.ts";
import { install, tarball, TOOLS } from "../support/installing.ts";
import { Session } from "../support/session.ts";

const cwd = install("runtimes", tarball);
const readme = readFileSync(`${ROOT}/README.md`, "utf8");

function save(name, source) {
  writeFileSync(`${cwd}/${name}`, source);
  return `${cwd}/${name}`;
}

const node = (name) => [`${TOOLS}/${name}/bin/node`];
const bun = (name) => [`${TOOLS}/${name}/bin/bun`];

describe("the README's first example runs", () => {
  const example = save("first.mjs", /```ts\n([^]*?)```/.exec(readme)[1]);
  const OLDEST = [
    ...["node-20-oldest", "node-22-oldest"].map(node),
    ...["bun-oldest", "bun-1.3"].map(bun),
  ];
  for (const command of OLDEST) {
    it(`on ${command[0].slice(TOOLS.length)}`, async () => {
      await using session = new Session([...command, example]);
      await session.expect("Continue? (y/n)");
      await session.shows("-icanon");
      await session.type("y");
      await session.expect("Continuing");
      await session.endsRestored();
    });
  }
});

describe("importing succeeds, ./auto does nothing and a call names the version needed", () => {
  const source = (main, auto) =>
    `import "${auto}";
    import { rawMode, readKey } from "${main}";
    console.log("\\x1b[?25l");
    try { rawMode(); } catch ({ message }) { console.log(message); }
    await readKey().catch(({ message }) => console.log(message));`;
  const fromNpm = save(
    "old.mjs",
    source("@ttykit/termios", "@ttykit/termios/auto"),
  );
  const fromClone = save(
    "old.ts",
    source(`${ROOT}/mod.ts`, `${ROOT}/src/auto/mod.ts`),
  );
  const deno = [
    `${TOOLS}/deno-too-old/deno`,
    "run",
    "--no-config",
    "--allow-ffi",
  ];
  const TOO_OLD = [
    ["Node 22.2.0", "Node 22.3.0", [...node("node-too-old"), fromNpm]],
    ["Bun 1.2.5", "Bun 1.2.23", [...bun("bun-too-old"), fromNpm]],
    ["Deno 2.0.6", "Deno 2.2.0", [...deno, fromClone]],
  ];
  for (const [found, needed, command] of TOO_OLD) {
    it(`on ${found}`, async () => {
      const message =
        `Cannot use termios on ${found}: upgrade to ${needed} or later\r\n`;
      assertEquals(await outputOf(command, { DENO_DIR: `${cwd}/cache` }), [
        0,
        `\x1b[?25l\r\n${message}${message}`,
      ]);
    });
  }
});

describe("the oldest versions that are tested", () => {
  it("are those that package.json and the README name", () => {
    const { dependencies } = readJson(".ci/package.json");
    const [deno, node20, node22, bun] = [
      "deno-oldest",
      "node-20-oldest",
      "node-22-oldest",
      "bun-oldest",
    ]
      .map((name) => dependencies[name].split("@").at(-1));
    assertEquals(readJson("package.json").engines, {
      node: `^${node20} || >=${node22}`,
      bun: `>=${bun}`,
    });
    for (const version of [deno, node20, node22, bun]) {
      assert(readme.includes(`${version.replace(/\.0$/, "")}+`), version);
    }
  });
});

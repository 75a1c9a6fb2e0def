// @ts-nocheck: tests need no types
// The package under bundlers, test runners and other libraries. Slow, so not named
// *_test.

import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { ROOT } from "../support/environment.ts";
import {
  BUN,
  install,
  runsRawMode,
  RUNTIMES,
  tarball,
  TOOLS,
} from "../support/installing.ts";
import { inShell, Session } from "../support/session.ts";
import { compileLibrary, run } from "../support/tools.ts";

function project(name, files) {
  const cwd = install(name, tarball);
  for (const file in files) writeFileSync(`${cwd}/${file}`, files[file]);
  return cwd;
}

const RAW_MODE = `
const mode = rawMode();
console.log("ready true");
readKey().then(({ key, ctrlKey }) => (mode.restore(), console.log("key", key, ctrlKey)));`;
const SOURCES = {
  "main.mjs": `import { rawMode, readKey } from "@ttykit/termios";${RAW_MODE}`,
  "main.cjs":
    `const { rawMode, readKey } = require("@ttykit/termios");${RAW_MODE}`,
};

const removeModules = (cwd, name = "") =>
  rmSync(`${cwd}/node_modules/${name}`, { recursive: true });

describe("a bundle", () => {
  it("from esbuild runs as an ES module and as CommonJS, and says when koffi is missing", async () => {
    const cwd = project("esbuild", SOURCES);
    const bundles = [["mjs", "esm"], ["mjs", "cjs"], ["cjs", "cjs"]].map(
      ([source, format]) => {
        const bundle = `from-${source}.${format === "esm" ? "mjs" : "cjs"}`;
        const flags =
          `--bundle --platform=node --external:koffi --format=${format} --outfile=${bundle}`;
        run([
          `${ROOT}/node_modules/.bin/esbuild`,
          `main.${source}`,
          ...flags.split(" "),
        ], { cwd });
        return bundle;
      },
    );
    removeModules(cwd, "@ttykit");
    for (const bundle of bundles) {
      for (const runtime of RUNTIMES) await runsRawMode([runtime, bundle], cwd);
    }
    removeModules(cwd);
    for (const bundle of bundles) {
      assertMatch(
        spawnSync("node", [bundle], { cwd, encoding: "utf8", timeout: 20_000 })
          .stderr,
        /Error: Cannot load koffi.*Cannot find module 'koffi'.*npm install koffi/,
      );
    }
  });

  it("keeps ./auto, which alone acts when it is loaded", async () => {
    const hide = 'process.stdout.write("\\x1b[?25l");';
    const cwd = project("auto", {
      "on.mjs": `import "@ttykit/termios/auto"; ${hide}`,
      "on.cjs": `require("@ttykit/termios/auto"); ${hide}`,
      "off.cjs": `require("@ttykit/termios"); ${hide}`,
    });
    const esbuild = [
      `${ROOT}/node_modules/.bin/esbuild`,
      "--bundle",
      "--minify",
    ];
    const flags = ["--platform=node", "--external:koffi"];
    const builds = {
      "esm.mjs": [...esbuild, ...flags, "--format=esm", "on.mjs"],
      "cjs.cjs": [...esbuild, ...flags, "on.cjs"],
      "bun.mjs": [BUN, "build", "--target=node", "--external=koffi", "on.mjs"],
    };
    for (const file in builds) {
      run([...builds[file], `--outfile=${file}`], { cwd });
    }
    const outputOf = async (file) => {
      await using session = new Session(["node", file], {
        cwd,
        env: { CI: "" },
      });
      await session.endsRestored();
      return session.output;
    };
    assertEquals(await outputOf("off.cjs"), "\x1b[?25l");
    removeModules(cwd, "@ttykit");
    for (const file in builds) {
      assertEquals(await outputOf(file), "\x1b[?25l\x1b[?25h", file);
    }
    removeModules(cwd);
    assertEquals(await outputOf("esm.mjs"), "\x1b[?25l");
  });

  it("compiled by Bun, as in the example, runs without node_modules", async () => {
    const cwd = project("bun", SOURCES);
    run([BUN, `${ROOT}/examples/compile_with_bun.ts`, "main.mjs", "tool"], {
      cwd,
    });
    // It must not load a native file from the working directory. This one would end it.
    const source =
      "#include <stdlib.h>\n__attribute__((constructor)) void end(void) { exit(9); }";
    const planted =
      `${cwd}/node_modules/@koromix/koffi-linux-x64/linux_x64/koffi.node`;
    rmSync(planted);
    cpSync(compileLibrary("planted", source), planted);
    await runsRawMode(["./tool"], cwd);
    removeModules(cwd);
    await runsRawMode(["./tool"], cwd);
  });
});

describe("the npm package", () => {
  it("runs on Deno with no koffi and only --allow-ffi", async () => {
    const cwd = project("deno", SOURCES);
    for (const name of ["koffi", "@koromix"]) removeModules(cwd, name);
    await runsRawMode([
      Deno.execPath(),
      "run",
      "--no-prompt",
      "--allow-ffi",
      "main.mjs",
    ], cwd);
  });

  it("./portable serves an install with no koffi, and a system that it has no tables for", async () => {
    const main =
      `require("@ttykit/termios/portable").openTerminal().then(async (terminal) => {
      console.log("got", await terminal.readPassword(terminal.kind + ": "));
    });`;
    const cwd = project("portable", {
      "main.cjs": main,
      "other.cjs":
        `Object.defineProperty(process, "platform", { value: "openbsd" }); ${main}`,
    });
    const asks = async (command, kind) => {
      await using session = new Session(command, { cwd });
      await session.expect(`${kind}: `);
      await session.type("hidden\r");
      await session.expect("got hidden");
      await session.endsRestored();
    };
    await asks(["node", "main.cjs"], "native");
    await asks(["node", "other.cjs"], "runtime");
    for (const name of ["koffi", "@koromix"]) removeModules(cwd, name);
    for (const runtime of RUNTIMES) {
      await asks([runtime, "main.cjs"], "runtime");
    }
  });

  it("loads a koffi that has another layout of files, through its entry point", async () => {
    const cwd = project("layout", SOURCES);
    const modules = `${cwd}/node_modules`;
    // The real koffi moves into a package of that name, which has nothing else in common with it.
    mkdirSync(`${cwd}/other/node_modules`, { recursive: true });
    for (const name of ["koffi", "@koromix"]) {
      renameSync(`${modules}/${name}`, `${cwd}/other/node_modules/${name}`);
    }
    writeFileSync(
      `${cwd}/other/package.json`,
      '{ "name": "koffi", "main": "main.js" }',
    );
    writeFileSync(
      `${cwd}/other/main.js`,
      'module.exports = require("./node_modules/koffi/index.cjs");',
    );
    renameSync(`${cwd}/other`, `${modules}/koffi`);
    for (const runtime of RUNTIMES) {
      for (const file of Object.keys(SOURCES)) {
        await runsRawMode([runtime, file], cwd);
      }
    }
  });

  it("works where koffi.view throws, as under Electron", async () => {
    const cwd = project("electron", {
      "main.cjs": `const { dlopen } = process;
        process.dlopen = (addon, path) => {
          dlopen(addon, path);
          addon.exports.view = () => { throw new Error("External buffers are not allowed"); };
        };
        try { require("@ttykit/termios/posix").tcgetattr(999); } catch ({ code }) { process.exitCode = +(code !== "EBADF"); }
        ${SOURCES["main.cjs"]}`,
    });
    await runsRawMode(["node", "main.cjs"], cwd);
  });

  it("gives Inquirer the terminal when stdin is piped, as the manual says", async () => {
    const page = readFileSync(`${ROOT}/docs/running.md`, "utf8");
    const cwd = project("inquirer", {
      "main.mjs": /```js ignore\n([^`]*@inquirer[^`]*)```/.exec(page)[1],
    });
    symlinkSync(`${TOOLS}/@inquirer`, `${cwd}/node_modules/@inquirer`);
    await using session = new Session(
      inShell('echo data | "$@"', ["node", "main.mjs"]),
      { cwd },
    );
    await session.expect("Name?");
    await session.type("Ada\r");
    await session.expect("Hello, Ada");
    await session.endsRestored();
  });
});

const SUITE = `
test("modes, readers, queries and ptys", async () => {
  const { rawMode, readKey } = await load("@ttykit/termios");
  const { tcgetattr } = await load("@ttykit/termios/posix");
  const { openPty, spawnPty } = await load("@ttykit/termios/pty");
  const { kittyFlags } = await load("@ttykit/termios/query");
  const pty = openPty();
  const mode = rawMode({ fd: pty.slave });
  const results = [tcgetattr(pty.slave).settings().icanon];
  for (let i = 0; i < 9; i++) await readKey({ fd: pty.slave, timeout: 1 });
  mode.write(new TextEncoder().encode("k"));
  results.push((await readKey({ fd: pty.master })).key, await kittyFlags({ fd: pty.slave, timeout: 1 }));
  mode.restore();
  pty.close();
  const child = spawnPty("sh", { args: ["-c", "echo up; sleep 0.2"] });
  results.push(await child.expect(/up/), (await child.status).code);
  await child.close();
  if (results.join() !== "false,k,,up,0") throw new Error(results.join());
});`;

describe("the library works and leaves nothing open", () => {
  const IMPORTING = "const load = (name) => import(name);";
  const vitest = `${TOOLS}/vitest/vitest.mjs`;
  const RUNNERS = {
    "Jest": [
      ["node", `${TOOLS}/jest/bin/jest.js`, "--detectOpenHandles"],
      "a.test.js",
      "const load = require;",
      /Tests: +1 passed(?![^]*open handle)/,
    ],
    "vitest": [
      ["node", vitest, "run", "--globals"],
      "a.test.mjs",
      IMPORTING,
      /Tests +1 passed/,
    ],
    "vitest in threads": [
      ["node", vitest, "run", "--globals", "--pool=threads"],
      "a.test.mjs",
      IMPORTING,
      /Tests +1 passed/,
    ],
    "deno test with its sanitizers": [
      [Deno.execPath(), "test", "--allow-ffi", "--allow-read", "--no-check"],
      "a.test.mjs",
      `${IMPORTING} const test = (name, fn) => Deno.test({ name, fn, sanitizeOps: true, sanitizeResources: true });`,
      /ok \| 1 passed/,
    ],
  };
  for (
    const [name, [command, file, prelude, passed]] of Object.entries(RUNNERS)
  ) {
    it(`under ${name}`, async () => {
      const cwd = project(name, { [file]: prelude + SUITE });
      await using session = new Session(
        inShell('{ "$@" 2>&1 </dev/null; echo "status $?"; } | cat', command),
        { cwd },
      );
      await session.ended();
      assertMatch(session.output, passed);
      assertMatch(session.output, /status 0\s*$/);
    });
  }
});

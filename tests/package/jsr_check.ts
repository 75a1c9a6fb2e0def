// @ts-nocheck: tests need no types
// The JSR package at $TERMIOS_JSR_PACKAGE, published to a stand-in registry and installed from it.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import process from "node:process";
import { readJson } from "../../npm/layout.mjs";
import { itUnless, ROOT } from "../support/environment.ts";
import { Registry } from "../../scripts/registry.ts";
import { Session } from "../support/session.ts";
import { scratch } from "../support/tools.ts";

const PACKAGE = process.env.TERMIOS_JSR_PACKAGE;
const DENOS = {
  newest: Deno.execPath(),
  oldest: process.env.TERMIOS_OLDEST_DENO,
};
const { exports: EXPORTS, version: VERSION } = JSON.parse(
  readFileSync(`${PACKAGE}/deno.json`, "utf8"),
);
const RELEASED = readJson("tests/stored/exports.json");
const WAITS = 'console.log("waiting"); setTimeout(() => {}, 60_000);';

const FILES = {
  "mode.ts": `import { rawMode } from "@ttykit/termios";
    rawMode({ opost: true }); ${WAITS}`,
  "parent.ts":
    `const worker = new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
    worker.onmessage = () => { ${WAITS} };`,
  "worker.ts": `import { cbreakMode } from "@ttykit/termios";
    cbreakMode(); self.postMessage("entered");`,
  "existing.ts": `Deno.stdin.setRaw(true); console.log("\\x1b[?25l"); ${WAITS}`,
  "right.ts":
    'import { rawMode } from "@ttykit/termios"; rawMode({ altScreen: true });',
  "wrong.ts":
    'import { rawMode } from "@ttykit/termios"; rawMode({ altScren: true });',
  "names.ts": `const names = {};
    for (const entry of ${JSON.stringify(Object.keys(RELEASED))}) {
      names[entry] = Object.keys(await import("@ttykit/termios" + entry.slice(1))).sort().join(" ");
    }
    console.log(JSON.stringify(names));`,
  "shared.ts":
    `import { rawMode, readKey as readFromMain, Termios, TermiosError } from "@ttykit/termios";
    import * as posix from "@ttykit/termios/posix";
    import { readKey } from "@ttykit/termios/input";
    const mode = rawMode({ opost: true });
    const stop = new AbortController();
    const reading = readKey({ signal: stop.signal }).catch(() => {});
    const second = await readFromMain().catch(({ code }) => code);
    stop.abort();
    await reading;
    console.log(second, posix.Termios === Termios, posix.TermiosError === TermiosError);
    mode.restore();`,
};

/** Publishes with the newest Deno, and adds the package to a new project with `deno`. */
async function install(deno) {
  const registry = new Registry();
  await registry.publish(PACKAGE);
  const cwd = await registry.newProject(deno, FILES);
  const env = { ...registry.env, CI: undefined };
  return {
    registry,
    cwd,
    run: (...args) => registry.run([deno, ...args], cwd),
    start: (...args) =>
      new Session([deno, "run", "--quiet", "--allow-ffi", ...args], {
        cwd,
        env,
      }),
    [Symbol.asyncDispose]: () => registry[Symbol.asyncDispose](),
  };
}

async function assertRestoredAtSigterm(session) {
  await session.expect("waiting");
  assertEquals(session.isRestored, false);
  session.kill("SIGTERM");
  await session.endsRestored("SIGTERM");
}

for (const [age, deno] of Object.entries(DENOS)) {
  describe(`the JSR package on the ${age} Deno`, () => {
    it("restores a mode at SIGTERM", async () => {
      await using project = await install(deno);
      await using session = project.start("mode.ts");
      await assertRestoredAtSigterm(session);
    });

    it("restores a Worker's mode", async () => {
      await using project = await install(deno);
      await using session = project.start("--allow-read", "parent.ts");
      await assertRestoredAtSigterm(session);
    });

    itUnless({ "Deno 2.2 has no --preload": age === "oldest" })(
      "guards a program through --preload",
      async () => {
        await using project = await install(deno);
        await using session = project
          .start("--preload=jsr:@ttykit/termios/auto", "existing.ts");
        await assertRestoredAtSigterm(session);
        assert(session.output.endsWith("\x1b[?25h"), session.output);
      },
    );

    it("has the source's types", async () => {
      await using project = await install(deno);
      const right = await project.run("check", "right.ts");
      assert(right.success, right.output);
      const wrong = await project.run("check", "wrong.ts");
      assertEquals(wrong.success, false);
      assertMatch(
        wrong.output,
        /'altScren' does not exist in type 'ModeOptions'/,
      );
    });

    it("exports the released names, with no permission, and shares one state", async () => {
      await using project = await install(deno);
      const { output } = await project.run("run", "--quiet", "names.ts");
      assertEquals(JSON.parse(output), RELEASED);
      await using session = project.start("shared.ts");
      await session.endsRestored();
      assertMatch(session.output, /^EBUSY true true\s+$/);
    });
  });
}

describe("the JSR package", () => {
  it("loads three files and no TypeScript for its main entry point", async () => {
    await using project = await install(DENOS.newest);
    project.registry.emptyCache();
    const { output } = await project.run("run", "--allow-ffi", "right.ts");
    const files = output.match(/(?<=Download \S+\/[\d.]+\/)\S+/g);
    assertEquals(
      files.map((file) => file.slice(-3)),
      [".js", ".js", ".js"],
      output,
    );
  });

  it("has the source's docs, and the C source of its machine code", async () => {
    await using project = await install(DENOS.newest);
    const { output } = await project.run(
      "doc",
      "--filter=rawMode",
      "jsr:@ttykit/termios",
    );
    assertMatch(output, /src\/modes\/enter\.ts/);
    assertMatch(output, /Enters raw mode, in which every byte of input/);
    assert(project.registry.has("/ffi/native/unix.c"));
  });

  it("has the examples that its docs link to, and a copy of one runs", async () => {
    await using project = await install(DENOS.newest);
    const examples =
      `${project.registry.env.JSR_URL}@ttykit/termios/${VERSION}/examples`;
    for (const file of readdirSync(`${ROOT}/examples`)) {
      const response = await fetch(`${examples}/${file}`);
      const text = await response.text();
      assertEquals(response.status, 200, file);
      // `deno publish` turns a name that it does not know into a relative path.
      for (const [, path] of text.matchAll(/from "(\.\/.*)"/g)) {
        assert(existsSync(`${ROOT}/examples/${path}`), text);
      }
      writeFileSync(`${project.cwd}/${file}`, text);
    }
    await using session = project.start("password.ts");
    await session.expect("Password: ");
    await session.type("abc\r");
    await session.expect("Got 3 characters");
    await session.endsRestored();
  });

  it("acts on import only in ./auto", async () => {
    const others = Object.entries(EXPORTS).filter(([name]) =>
      name !== "./auto"
    );
    const outputWith = async (paths) => {
      const imports = paths.map((path) => `import "${PACKAGE}/${path}";`);
      const script = `${imports.join("")} console.log("\\x1b[?25l")`;
      await using session = new Session([
        DENOS.newest,
        "eval",
        "--quiet",
        script,
      ], {
        env: { CI: undefined },
      });
      await session.endsRestored();
      return session.output;
    };
    assertEquals(
      await outputWith(others.map(([, path]) => path)),
      "\x1b[?25l\r\n",
    );
    assertEquals(
      await outputWith([EXPORTS["./auto"]]),
      "\x1b[?25l\r\n\x1b[?25h",
    );
  });

  for (const runtime of ["node", process.env.TERMIOS_BUN]) {
    it(`imports on ${runtime.split("/").at(-1)}, where each first call names the npm package`, async () => {
      using folder = scratch();
      using pty = openPty();
      cpSync(`${PACKAGE}/js`, folder.path, { recursive: true });
      writeFileSync(`${folder.path}/package.json`, '{ "type": "module" }');
      writeFileSync(
        `${folder.path}/main.js`,
        `const all = {};
        for (const file of ${
          JSON.stringify(
            readdirSync(`${PACKAGE}/js`).filter((file) =>
              !file.startsWith("shared-")
            ),
          )
        }) {
          Object.assign(all, await import("./" + file));
        }
        const calls = {
          rawMode: [], readKey: [], readKeySync: [], readPassword: [], hasTerminal: [], openTty: [],
          windowSize: [], guardTerminal: [], suspend: [], onResume: [() => {}], onResize: [() => {}],
          tcgetattr: [0], isatty: [0], cursorPosition: [], openPty: [], spawnPty: ["true"],
          openSerial: [${
          JSON.stringify(pty.path)
        }, { baudRate: 9600 }], listSerialPorts: [],
        };
        for (const [name, args] of Object.entries(calls)) {
          const outcome = await (async () => all[name](...args))().catch(({ message }) => message);
          if (!String(outcome).includes("npm install @ttykit/termios")) console.log(name, outcome);
        }
        console.log("\\x1b[?25l");`,
      );
      await using session = new Session([runtime, `${folder.path}/main.js`], {
        env: { CI: undefined },
      });
      await session.endsRestored();
      assertEquals(session.output, "\x1b[?25l\r\n");
    });
  }
});

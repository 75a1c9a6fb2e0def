// @ts-nocheck: tests need no types
// What is published, tried from outside the checkout. Slow, so not named *_test.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ENTRY_POINTS, readJson } from "../../npm/layout.mjs";
import { ROOT } from "../support/environment.ts";
import {
  install,
  outside,
  runsRawMode,
  RUNTIMES,
  tarball,
  TOOLS,
} from "../support/installing.ts";
import { figures } from "../support/stand_ins.ts";
import { run } from "../support/tools.ts";

// The first mode ends first, which restores only if both share one state.
const PROGRAM = `
import { createRequire } from "node:module";
import { rawMode, readKey } from "@ttykit/termios";
const required = createRequire(import.meta.url)("@ttykit/termios");
const [first, second] = [rawMode(), required.noEcho()];
console.log("ready", rawMode === required.rawMode);
const { key, ctrlKey } = await readKey();
first.restore();
second.restore();
console.log("key", key, ctrlKey);
`;

const subpaths = ENTRY_POINTS.map(([name]) =>
  `@ttykit/termios${name.slice(1)}`
);

describe("the npm package", () => {
  for (
    const [name, what] of [["tarball", tarball], ["git", `git+file://${ROOT}`]]
  ) {
    it(`installs from a ${name}, and runs raw mode on Node and Bun`, async () => {
      const cwd = install(name, what);
      writeFileSync(`${cwd}/main.mjs`, PROGRAM);
      for (const runtime of RUNTIMES) {
        await runsRawMode([runtime, "main.mjs"], cwd);
      }
    });
  }

  it("exports the released names through import and require, without loading koffi", () => {
    const script = `(async () => {
      const names = [];
      for (const path of ${
      JSON.stringify(subpaths)
    }) names.push([await import(path), require(path)].map((all) => Object.keys(all).sort().join(" ")));
      console.log(JSON.stringify([names, Object.keys(require.cache).some((file) => file.includes("koffi"))]));
    })()`;
    const released = Object.values(readJson("tests/stored/exports.json"));
    assertEquals(
      JSON.parse(
        run(["node", "-e", script], { cwd: install("names", tarball) }),
      ),
      [released.map((names) => [names, names]), false],
    );
  });

  it("loads native code and koffi only once they are needed, and koffi's native part alone", () => {
    const cwd = install("reach", tarball);
    const loaded = (script) =>
      run([
        "node",
        "-p",
        `const [{ dlopen }, addons] = [process, []];
        process.dlopen = (addon, path) => (addons.push(path), dlopen(addon, path));
        ${script};
        [...Object.keys(require.cache), ...addons].map((file) => file.endsWith(".js") ? fs.readFileSync(file, "utf8") : file).join()`,
      ], { cwd });
    const MARKS = {
      readers: "read a password",
      guard: "RtlDllShutdownInProgress",
      ptys: "function spawnPty",
      addon: "x64/koffi.node",
      koffi: "koffi/index.cjs",
    };
    const found = (script) => {
      const text = loaded(script).replaceAll("\\\n", "");
      return Object.keys(MARKS).filter((name) => text.includes(MARKS[name]));
    };
    assertEquals(
      found(
        'require("@ttykit/termios/portable").openTerminal({ native: false })',
      ),
      ["readers"],
    );
    assertEquals(found('require("@ttykit/termios")'), ["guard"]);
    assertEquals(found('require("@ttykit/termios").hasTerminal()'), [
      "guard",
      "addon",
    ]);
    assertEquals(
      found('require("@ttykit/termios").readKey({ fd: -1 }).catch(() => {})'),
      ["readers", "guard"],
    );
  });

  // V8 hashes a longer string by its length alone, and Deno's code cache goes by that hash.
  it("has a hash in the name of each long file, so that Deno sees an upgrade", () => {
    const folder = `${install("hashes", tarball)}/node_modules/@ttykit/termios`;
    const long = readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith(".js"))
      .filter((file) => readFileSync(join(folder, file)).length > 16_000);
    assert(long.length > 0);
    for (const file of long) assertMatch(file, /-[A-Z\d]{8}\.js$/);
  });

  it("loads another system's tables where it runs on that", () => {
    const cwd = install("systems", tarball);
    for (const os of ["darwin", "freebsd"]) {
      const script =
        `Object.defineProperty(process, "platform", { value: "${os}" }); require("@ttykit/termios/posix").ICANON`;
      assertEquals(
        Number(run(["node", "-p", script], { cwd })),
        figures(os).constants.lflag.ICANON,
      );
    }
  });

  it("has types that need no Deno, under node16 and bundler resolution", () => {
    const cwd = install("types", tarball);
    const source = `${
      subpaths.map((path) =>
        `import * as ${path.split("/").at(-1)} from "${path}";`
      ).join("\n")
    }
      using mode = termios.rawMode({ opost: true });
      const saved: posix.Termios = mode.saved;
      // @ts-expect-error: not every OS has it
      saved.cc[posix.VDSUSP] = 0;
      // @ts-expect-error: no such size
      termios.setMode({ csize: 9 });
      termios.readKeys().return();
      const plain: AsyncIterableIterator<termios.InputEvent> = termios.readEvents({ paste: true });
      async function extras() {
        for await (const event of termios.readEvents({ resize: true, detail: true })) {
          if (event.type === "resize") event.rows.toFixed();
          if (event.type === "key") event.baseKey?.trim();
          // @ts-expect-error: it was not asked for
          if (event.type === "resume") break;
          // @ts-expect-error: nor was this
          if (event.type === "theme") break;
        }
        for await (const event of termios.readEvents({ theme: true })) {
          if (event.type === "theme") event.dark.valueOf();
        }
        const channels: serial.Channel[] = [pty.openPty(), pty.spawnPty("a"), serial.openSerial("a", { baudRate: 1 })];
        (await termios.readKey({ detail: true }))?.location;
        // @ts-expect-error: only with detail
        (await termios.readKey())?.location;
        (await termios.readKey({ bytes: true, detail: true }))?.bytes.length;
        const terminal = portable.connectTerminal({ input: new ReadableStream(), output: new WritableStream() });
        // @ts-expect-error: only with bytes
        (await terminal.readKey())?.bytes;
        for await (const event of terminal.readEvents({ bytes: true, resize: true })) {
          const any: termios.AnyEvent = event;
          if (event.type !== "resize") event.bytes.length;
        }
      }`;
    for (const file of ["a.mts", "b.cts"]) {
      writeFileSync(`${cwd}/${file}`, source);
    }
    const tsc = [
      "node",
      `${ROOT}/node_modules/typescript/bin/tsc`,
      "--noEmit",
      "--strict",
      "--target",
      "es2022",
    ];
    assertEquals(
      run([...tsc, "--module", "node16", "a.mts", "b.cts"], { cwd }),
      "",
    );
    assertEquals(
      run([
        ...tsc,
        "--module",
        "esnext",
        "--moduleResolution",
        "bundler",
        "a.mts",
      ], { cwd }),
      "",
    );
  });

  it("holds no tests or tools", () => {
    const shipped =
      /^((README|SECURITY|CONTRIBUTING)\.md|LICENSE|docs\/[\w-]+\.(md|svg)|examples\/\w+\.ts|package\.json|(npm\/dist|script)\/(package\.json|(mod|_dnt\.shims|(ffi|shims|src|shared)\/[\w/-]+)\.(m?js|(own-[A-Z\d]{8}|short)\.js|d\.m?ts)))$/;
    assertEquals(
      run(["tar", "-tzf", tarball]).match(/(?<=^package\/).*/gm).filter((
        path,
      ) => !shipped.test(path)),
      [],
    );
  });

  it("has every file that its README and manual link to", () => {
    const folder = `${install("links", tarball)}/node_modules/@ttykit/termios`;
    const pages = [
      "README.md",
      ...readdirSync(`${folder}/docs`).map((name) => `docs/${name}`),
    ];
    const links = pages.flatMap((page) =>
      [
        ...readFileSync(join(folder, page), "utf8").matchAll(
          /\]\((?!https?:)([^)#]+)/g,
        ),
      ]
        .map(([, path]) => join(folder, dirname(page), path))
    );
    assert(links.length > 20);
    assertEquals(links.filter((path) => !existsSync(path)), []);
  });

  it("satisfies publint and attw", () => {
    assertMatch(
      run(["node", `${TOOLS}/publint/src/cli.js`, "run", "--strict", tarball]),
      /All good/,
    );
    assertMatch(
      run(["node", `${TOOLS}/@arethetypeswrong/cli/dist/index.js`, tarball]),
      /No problems found/,
    );
  });
});

describe("a fresh clone", () => {
  it("runs npm start, and deno task start with or without node_modules", () => {
    const cwd = `${outside}/clone`;
    run(["git", "clone", "--quiet", ROOT, cwd]);
    const start = (...command) =>
      assertMatch(
        run(["setsid", "-w", ...command], { cwd }),
        /Restored: true\n$/,
      );
    start(Deno.execPath(), "task", "start");
    start("npm", "start");
    run(["npm", "ci"], { cwd });
    start(Deno.execPath(), "task", "start");
  });
});

describe("the JSR package", () => {
  const deno = (...args) => run([Deno.execPath(), ...args], { cwd: ROOT });

  it("passes a dry run of publishing, and documents every public symbol", () => {
    deno("publish", "--dry-run", "--allow-dirty");
    deno("doc", "--lint", ...ENTRY_POINTS.map(([, path]) => path));
  });

  it("runs with reading files denied, as deno compile needs", async () => {
    const source = `import { rawMode, readKey } from "${ROOT}/mod.ts";
      using _mode = rawMode();
      console.log("ready true");
      const { key, ctrlKey } = await readKey();
      console.log("key", key, ctrlKey);`;
    writeFileSync(`${outside}/main.ts`, source);
    await runsRawMode([
      Deno.execPath(),
      "run",
      "--no-config",
      "--allow-ffi",
      "--deny-read",
      "--deny-env",
      "--deny-run",
      "main.ts",
    ], outside);
  });
});

// @ts-nocheck: tests need no types
// The layout of the source, as docs/architecture.md draws it.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readJson, ROOT } from "../../npm/layout.mjs";

const ENTRY_FOLDERS = [
  "portable",
  "query",
  "serial",
  "pty",
  "auto",
  "input",
  "modes",
  "posix",
]
  .map((name) => `src/${name}`);

/** A file may import from its own folder, and from those after it. */
const ORDER = [
  ".",
  ...ENTRY_FOLDERS,
  "src/channel",
  "src/follower",
  "src/sources/runtime",
  "src/sources/streams",
  "src/sources/pushed",
  "src/sources",
  "src/terminal",
  "src/sources/records",
  "src/guard",
  "src/io",
  "src/settings",
  "src/reader",
  "src/keys",
  "src/ansi",
  "src/util",
  "ffi/native",
  "ffi/libc",
  "ffi/windows",
  "ffi/os",
  "shims",
  "ffi/runtime",
];

const sources = (folder) =>
  readdirSync(ROOT + folder, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => `${folder}/${file}`);

const code = (file) =>
  readFileSync(ROOT + file, "utf8").replace(/\/\*[^]*?\*\/|\/\/.*/g, "");

const FILES = ["mod.ts", ...["src", "ffi", "shims"].flatMap(sources)];

/** Each import or re-export, of types too, with the names of the values that it takes. */
const IMPORTS = FILES.flatMap((from) =>
  [
    ...code(from).matchAll(
      /(?:(type )?\{([^{}]*)\} from |from |import ?\(?)"([^"]+)"/g,
    ),
  ]
    .map(([, isType, list = "*", path]) => ({
      from,
      to: path[0] === "." ? join(dirname(from), path) : path,
      isLoaded: !isType,
      values: isType ? [] : list.split(",").map((name) => name.trim())
        .filter((name) => name && !name.startsWith("type ")),
    }))
);

const show = ({ from, to }) => `${from} imports ${to}`;

/** Returns a path from `file` that comes back to one of the files in `path`, if there is one. */
function findCircle(file, path, cleared) {
  if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
  if (cleared.has(file)) return undefined;
  for (const { to } of IMPORTS.filter(({ from }) => from === file)) {
    const circle = findCircle(to, [...path, file], cleared);
    if (circle) return circle;
  }
  cleared.add(file);
}

/** Returns `files`, and every file that is loaded with them. */
function loadedWith(files) {
  const loaded = new Set(files);
  for (const file of loaded) {
    for (const { from, to, isLoaded } of IMPORTS) {
      if (from === file && isLoaded) loaded.add(to);
    }
  }
  return [...loaded];
}

describe("the source", () => {
  it("imports one way, down the list of folders", () => {
    const rank = (file) => ORDER.indexOf(dirname(file));
    assert(IMPORTS.length > 200);
    assertEquals(FILES.filter((file) => rank(file) < 0), []);
    const upward = IMPORTS.filter(({ from, to }) => rank(to) < rank(from));
    assertEquals(upward.map(show), []);
  });

  it("has no circle between files", () => {
    const cleared = new Set();
    for (const file of FILES) {
      assertEquals(findCircle(file, [], cleared)?.join(" → "), undefined);
    }
  });

  it("loads nothing of the system with the readers", () => {
    const loaded = loadedWith(sources("src/reader"));
    assert(loaded.includes("src/keys/parser.ts"));
    const isPure = (file) => /^src\/(reader|keys|ansi|util)\//.test(file);
    assertEquals(loaded.filter((file) => !isPure(file)), []);
  });

  it("gives the readers no clock, timer or descriptor of their own", () => {
    const forbidden = /\b(performance|Date|set(Timeout|Interval)|fd)\b/;
    assertEquals(
      loadedWith(sources("src/reader"))
        .filter((file) => file !== "src/util/check.ts")
        .filter((file) => forbidden.test(code(file))),
      [],
    );
  });

  it("reads no clock that fake timers can stop", () => {
    const readsClock = (file) => /\b(performance|Date)\.now\(/.test(code(file));
    assertEquals(FILES.filter(readsClock), []);
  });

  it("takes only public names from the folder of an entry point", () => {
    const released = Object.values(readJson("tests/stored/exports.json"))
      .flatMap((names) => names.split(" "));
    const intruding = IMPORTS.filter(({ from, to, values }) =>
      ENTRY_FOLDERS.includes(dirname(to)) && dirname(from) !== dirname(to) &&
      values.some((name) => !released.includes(name))
    );
    assertEquals(intruding.map(show), []);
  });

  it("reaches the runtime adapter only through its mod.ts", () => {
    const isAdapter = (file) => /^(shims|ffi\/runtime)\//.test(file);
    const intruding = IMPORTS.filter(({ from, to }) =>
      isAdapter(to) && !isAdapter(from) && to !== "ffi/runtime/mod.ts"
    );
    assertEquals(intruding.map(show), []);
  });

  it("names a runtime only in the runtime adapter", () => {
    assertEquals(
      ["src", "ffi"].flatMap(sources).filter((file) =>
        !file.startsWith("ffi/runtime/") &&
        /\b(Deno|Bun|process)\.\w|koffi\b/.test(code(file))
      ),
      [],
    );
  });

  // dnt would import the polyfill in every entry point.
  it("uses nothing for which dnt adds a polyfill", () => {
    const polyfilled =
      /Object\.hasOwn\b|\.findLast|Array\.fromAsync|withResolvers/;
    assertEquals(FILES.filter((file) => polyfilled.test(code(file))), []);
  });

  it("asks in src/ for a capability, never for Windows", () => {
    assertEquals(
      sources("src").filter((file) =>
        /isWindows|"windows"|win32/.test(code(file))
      ),
      [],
    );
  });
});

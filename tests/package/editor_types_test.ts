// @ts-nocheck: tests need no types
// What an editor makes of the public types, as TypeScript's language service says.

import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { itUnless, ROOT } from "../support/environment.ts";

const TYPESCRIPT = join(ROOT, "node_modules/typescript");
const FILE = join(ROOT, "edited.ts");
const IMPORTS = `
  import type { InputEvent, KeyEvent } from "./src/keys/events.ts";
  import { matchesKey } from "./src/keys/shortcuts.ts";
  declare const key: KeyEvent, event: InputEvent, text: string;`;

/** A language service in which {@linkcode FILE} has `source`. */
function edit(source) {
  const ts = createRequire(import.meta.url)(TYPESCRIPT);
  const read = (file) =>
    file === FILE ? IMPORTS + source : ts.sys.readFile(file);
  return ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [FILE],
    getScriptVersion: () => "1",
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(read(file) ?? ""),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getCompilationSettings: () => ({
      strict: true,
      noEmit: true,
      types: [],
      allowImportingTsExtensions: true,
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.NodeNext,
    }),
  });
}

function errorsIn(source) {
  const errors = edit(source).getSemanticDiagnostics(FILE);
  return errors.map(({ messageText }) => messageText);
}

const test = itUnless({ "needs node_modules": !existsSync(TYPESCRIPT) });

describe("the types of keys", () => {
  test("let an editor complete a key's name and a shortcut", () => {
    const source = 'key.key === "|"; matchesKey(key, "q", "|");';
    const service = edit(source);
    const [ofKey, ofShortcut] = [...source.matchAll(/\|/g)].map(({ index }) =>
      service.getCompletionsAtPosition(FILE, IMPORTS.length + index, {})
        .entries.map(({ name }) => name)
    );
    assert(["ArrowUp", "F12"].every((name) => ofKey.includes(name)));
    assert(
      ["Escape", "ctrl+c", "shift+Tab"].every((one) =>
        ofShortcut.includes(one)
      ),
    );
  });

  test("accept any string, and leave an event's type as it is after matchesKey", () => {
    const errors = errorsIn(`
      const made: KeyEvent = { ...key, key: text };
      const counts: Record<string, number> = { [made.key]: 1 };
      if (matchesKey(event, text, ...[text])) {
        // This would not compile if a match narrowed the type.
        const batch = [event];
        batch.push({ type: "paste", text });
      } else if (event.type === "key") counts[event.key]++;`);
    assertEquals(errors, []);
  });
});

describe("the types of write and drain", () => {
  const PORT = `
    import type { SerialPort } from "./src/serial/types.ts";
    declare const port: SerialPort;`;

  test("let them be callbacks, which are given other arguments", () => {
    const errors = errorsIn(`${PORT}
      ["a", "b"].forEach(port.write);
      const writes: Promise<void>[] = ["a", "b"].map(port.write);
      Promise.all(writes).then(port.drain);`);
    assertEquals(errors, []);
  });

  test("still refuse wrong options", () => {
    const errors = errorsIn(`${PORT}
      port.write("a", 100);
      port.drain({ timeout: "100" });`);
    assertEquals(errors.length, 2);
  });
});

// @ts-nocheck: tests need no types
import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existing, start } from "../../support/guarded.ts";

describe("a program that ends on the alternate screen", () => {
  async function mainScreenAfter(...args) {
    await using terminal = start(existing(...args));
    const status = await terminal.isBack();
    return [status, terminal.text.match(/^before\n(.*)status/s)[1]];
  }

  const WORDS = {
    stderr: [0, /^last words\s*$/],
    // Bun prints the source line before the message.
    caught: [1, /failed: [^]*RangeError: last words\n +at /],
    object: [0, /words: .last./],
    stdout: [2, /^a frame\nlast words\s*$/],
    exitCode: [3, /^a frame\nlast words\s*$/],
    frame: [0, /^ ERROR +last words\s*$/],
    handler: [4, /\nlast words\s*$/],
    listener: [5, /\nlast words\s*$/],
    long: [0, /^last words\né€\n/],
    drawnOver: [0, /^last words\s*$/],
    bytewise: [0, /^last words €\s*$/],
  };
  for (const [how, [code, words]] of Object.entries(WORDS)) {
    it(`has its last words shown on the main one (${how})`, async () => {
      const [status, text] = await mainScreenAfter("auto", "parts", how);
      assertEquals(status, code);
      assertMatch(text, words);
    });
  }

  it("has them shown when the last handle closes", async () => {
    const [, text] = await mainScreenAfter("library", "parts", "stderr");
    assertEquals(text.trim(), "last words");
  });

  for (const how of ["quits", "interrupted", "spinner"]) {
    it(`leaves no frame on the main one (${how})`, async () => {
      const [, text] = await mainScreenAfter("auto", "parts", how);
      assertEquals(text.trim(), "");
    });
  }
});

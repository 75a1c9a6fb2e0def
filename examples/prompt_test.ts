// Tests prompt.ts on streams, with no terminal and no permission: deno test examples/prompt_test.ts

import { connectTerminal, encodeKey } from "@ttykit/termios/portable";
import assert from "node:assert/strict";
import { test } from "node:test";
import { prompt } from "./prompt.ts";

async function* typing(...keys: string[]): AsyncIterable<string> {
  yield* keys;
}

test("the prompt edits a line, and ignores an arrow", async () => {
  let shown = "";
  using terminal = connectTerminal({
    input: typing(
      "日本x",
      encodeKey("Backspace"),
      encodeKey("ArrowUp"),
      "語\r",
    ),
    output: { write: (bytes) => shown += new TextDecoder().decode(bytes) },
  });
  assert.equal(await prompt(terminal, "Name?"), "日本語");
  assert.ok(shown.includes("Name? 日本語"));
});

test("two answers that are typed ahead stay apart", async () => {
  const input = typing("Ada\rBath\r");
  using terminal = connectTerminal({ input, output: new WritableStream() });
  assert.equal(await prompt(terminal, "Name?"), "Ada");
  assert.equal(await prompt(terminal, "Town?"), "Bath");
});

test("a hang-up cancels the prompt", async () => {
  const input = typing("Ad");
  using terminal = connectTerminal({ input, output: new WritableStream() });
  assert.equal(await prompt(terminal, "Name?"), null);
});

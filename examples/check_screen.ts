// Tests pick.ts as its user would: by what the screen shows. It needs the npm package
// @xterm/headless, and on Deno --allow-env as well.

import { spawnPty } from "@ttykit/termios/pty";
import xterm from "@xterm/headless";
import assert from "node:assert/strict";
import process from "node:process";
import { fileURLToPath } from "node:url";

const picker = fileURLToPath(import.meta.url.replace("check_screen", "pick"));
const flags = "Deno" in globalThis ? ["run", "--allow-ffi"] : [];

// This is `list | pick > choice`.
await using child = spawnPty(process.execPath, {
  args: [...flags, picker],
  stdin: "alpha\nbeta\ngamma\n",
  stdout: "piped",
  emulator: new xterm.Terminal({ allowProposedApi: true }),
});

await child.expectScreen("> alpha");
await child.press("ArrowDown");
await child.expectScreen("> beta");
await child.paste("aa");
assert.equal(
  await child.expectScreen(/\? aa[^]*gamma/),
  "? aa\n  alpha\n> gamma",
);
await child.click({ row: 2, column: 3 });

const { code, stdout } = await child.wait({ timeout: 10_000 });
assert.deepEqual([code, stdout], [0, "alpha\n"]);
assert.deepEqual(await child.leftBehind(), []);
console.log("The picker works, and gives the terminal back");

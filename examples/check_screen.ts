// Feeds a child to a terminal emulator, and checks the screen instead of the bytes.
// It needs the npm package @xterm/headless, and on Deno --allow-env as well.

import { spawnPty } from "@ttykit/termios/pty";
import xterm from "@xterm/headless";

const size = { rows: 5, columns: 20 };
const screen = new xterm.Terminal({
  rows: size.rows,
  cols: size.columns,
  allowProposedApi: true,
});

const PROGRESS = String.raw`printf 'Working 10%%\rWorking 90%%\r\033[KDone'`;
await using child = spawnPty("sh", { args: ["-c", PROGRESS], size });
// The emulator answers the child's queries.
screen.onData((reply) => child.write(reply));
for await (const bytes of child.readable) {
  await new Promise<void>((parsed) => screen.write(bytes, parsed));
}

const firstLine = screen.buffer.active.getLine(0)?.translateToString(true);
if (firstLine !== "Done") throw new Error(`The screen shows "${firstLine}"`);
console.log(`The screen shows "${firstLine}"`);

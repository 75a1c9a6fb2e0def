// @ts-nocheck: tests need no types
// Relays a shell script with interact, and then says what it has seen.

import { spawnPty } from "@ttykit/termios/pty";
import { args, exit } from "./common.ts";

const [how, script] = args;
await using child = spawnPty("sh", { args: ["-c", script] });
const leave = new AbortController();
let typed = "";
const onInput = (bytes) => {
  typed += new TextDecoder().decode(bytes);
  if (typed.endsWith("\x1d")) leave.abort(new Error("left"));
};
const options = { onInput, signal: leave.signal, stdio: how === "stdio" };
const { code } = await child.interact(options).catch(async ({ message }) => {
  await child.write("last\r");
  const { code, output } = await child.wait();
  console.log(message, JSON.stringify([typed, output]));
  return { code };
});
exit(code);

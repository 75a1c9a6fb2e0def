// Records a session as `script` does, and `cat` plays it back: record.ts FILE COMMAND [ARGUMENT...]
// It works in a pipeline and in CI too. On Deno it also needs --allow-write.

import { spawnPty } from "@ttykit/termios/pty";
import { appendFileSync, writeFileSync } from "node:fs";
import process from "node:process";

const [file, command, ...args] = process.argv.slice(2);
writeFileSync(file, "");
await using child = spawnPty(command, { args });
const onOutput = (bytes: Uint8Array): void => appendFileSync(file, bytes);
process.exitCode = (await child.interact({ onOutput, stdio: true })).code;

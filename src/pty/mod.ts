/**
 * Creates pseudo-terminals, and runs programs on them.
 *
 * A pseudo-terminal (pty) is a terminal that your code controls. A program that runs on one behaves
 * as it does for a user. Use this entry point to test, automate or record interactive programs.
 *
 * - {@linkcode spawnPty} starts a program on a new pty.
 * - {@linkcode openPty} opens a pty without a program, for example to simulate a device.
 *
 * Both functions work on Linux and macOS. On FreeBSD only `openPty` works, and on Windows neither
 * does. A function that is not supported throws a `TermiosError` with the code `ENOTSUP`.
 *
 * On Deno, both functions need `--allow-ffi`, and throw `Deno.errors.NotCapable` without it.
 *
 * @example Test an interactive program
 * ```ts
 * import { spawnPty } from "@ttykit/termios/pty";
 *
 * await using child = spawnPty("sh", {
 *   args: ["-c", 'printf "Name? "; read name; echo "Hi, $name"'],
 * });
 * await child.expect("Name? ");
 * await child.write("Ada");
 * await child.press("Enter");
 * const { code, output } = await child.wait();
 * console.log(code, output.includes("Hi, Ada")); // 0 true
 * ```
 *
 * @example Test code that reads keys
 * ```ts
 * import { readKey } from "@ttykit/termios";
 * import { openPty } from "@ttykit/termios/pty";
 *
 * using pty = openPty({ settings: { icanon: false } });
 * await pty.write("\x1b[A");
 * console.log((await readKey({ fd: pty.slave }))?.key); // ArrowUp
 * ```
 *
 * @module
 */

export type { Settings, SpecialCharacter } from "../settings/settings.ts";
export type { Size } from "../settings/size.ts";
export type { Termios } from "../settings/termios.ts";
export type { KeyName, Shortcut } from "../keys/names.ts";
export type { SpawnPtyOptions } from "./command.ts";
export type { Channel } from "../channel/channel.ts";
export type { ExpectOptions } from "../channel/expect.ts";
export type { WaitOptions } from "../channel/time_limit.ts";
export type { Sendable } from "../channel/writable.ts";
export type { MouseEvent } from "../keys/events.ts";
export type { Emulator, ScreenPattern } from "./emulator.ts";
export type { Click } from "./mouse.ts";
export type { InteractOptions } from "./interact.ts";
export { openPty, type Pty, type PtyOptions } from "./open.ts";
export type { PtyProcess, PtyStatus } from "./types.ts";
export { spawnPty } from "./spawn.ts";

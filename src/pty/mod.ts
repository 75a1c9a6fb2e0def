/**
 * Pseudo-terminals, and programs that run on them.
 *
 * ```ts
 * import { spawnPty } from "@ttykit/termios/pty";
 *
 * await using child = spawnPty("stty", { args: ["size"] });
 * console.log((await child.wait()).output); // 24 80
 * ```
 *
 * @module
 */

export type { Settings, SpecialCharacter } from "../settings/settings.ts";
export type { Size } from "../settings/size.ts";
export type { KeyName, Shortcut } from "../keys/names.ts";
export type { SpawnPtyOptions } from "./command.ts";
export type { Channel } from "../channel/channel.ts";
export type { ExpectOptions } from "../channel/expect.ts";
export type { WaitOptions } from "../channel/time_limit.ts";
export type { InteractOptions } from "./interact.ts";
export { openPty, type Pty, type PtyOptions } from "./open.ts";
export type { PtyProcess, PtyStatus } from "./types.ts";
export { spawnPty } from "./spawn.ts";

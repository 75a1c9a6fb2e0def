/**
 * Pseudo-terminals, and programs that run on them.
 *
 * ```ts
 * import { spawnPty } from "@ttykit/termios/pty";
 *
 * await using child = spawnPty("stty", { args: ["size"] });
 * console.log(await new Response(child.readable).text()); // 24 80
 * ```
 *
 * @module
 */

export type { Settings, SpecialCharacter } from "../posix/settings.ts";
export type { Size } from "../posix/window.ts";
export type { SpawnPtyOptions } from "./command.ts";
export type { ExpectOptions } from "./expect.ts";
export { openPty, type Pty, type PtyOptions } from "./open.ts";
export { type PtyProcess, type PtyStatus, spawnPty } from "./spawn.ts";

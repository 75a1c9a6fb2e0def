/**
 * The terminal interface of the C manuals, by its own names.
 *
 * ```ts
 * import { ECHO, tcgetattr, TCSANOW, tcsetattr } from "@ttykit/termios/posix";
 *
 * const termios = tcgetattr(0);
 * termios.lflag &= ~ECHO;
 * tcsetattr(0, TCSANOW, termios);
 * ```
 *
 * @module
 */

export { TermiosError } from "../../ffi/libc/errors.ts";
export type { WindowSize } from "../../ffi/libc/tty.ts";
export * from "./attributes.ts";
export * from "./constants.ts";
export * from "./descriptors.ts";
export * from "../settings/flags.ts";
export * from "./identity.ts";
export * from "./line_control.ts";
export * from "./pseudo_terminal.ts";
export type { Settings, SpecialCharacter } from "../settings/settings.ts";
export * from "./sgtty.ts";
export { Termios } from "../settings/termios.ts";
export { useLibc } from "./use_libc.ts";
export type { Size } from "../settings/size.ts";
export { tcgetwinsize, tcsetwinsize } from "./window.ts";

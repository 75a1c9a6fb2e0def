// The Seventh Edition's terminal calls, expressed over termios.

import { C } from "../../ffi/os/platform.ts";
import { checkInteger, checkObject, invalid } from "../util/check.ts";
import { tcgetattr, tcsetattr } from "./attributes.ts";
import type { Settings } from "../settings/settings.ts";
import type { Termios } from "../settings/termios.ts";

/**
 * Bit of {@linkcode Sgttyb.flags}: sends the stop and start characters to control the flow of
 * input.
 */
export const TANDEM = 0x01;
/**
 * Bit of {@linkcode Sgttyb.flags}: delivers each key as it is typed. The signal characters still
 * send signals.
 */
export const CBREAK = 0x02;
/** Bit of {@linkcode Sgttyb.flags}: converts CR to LF on input, and LF to CR LF on output. */
export const CRMOD = 0x10;
/** Bit of {@linkcode Sgttyb.flags}: disables the processing of input and output. */
export const RAW = 0x20;
/** Bit of {@linkcode Sgttyb.flags}: selects 7 data bits with odd parity. */
export const ODDP = 0x40;
/** Bit of {@linkcode Sgttyb.flags}: selects 7 data bits with even parity. */
export const EVENP = 0x80;

// ECHO is 8 both here and in every supported OS's lflag.
const KNOWN_FLAGS = TANDEM | CBREAK | C.ECHO | CRMOD | RAW | ODDP | EVENP;

/**
 * A terminal's settings in the old form that {@linkcode gtty} and {@linkcode stty} use. This is C's
 * `struct sgttyb`, without the `sg_` prefix on the field names.
 */
export interface Sgttyb {
  /** The input speed, in bits per second. */
  ispeed: number;
  /** The output speed, in bits per second. */
  ospeed: number;
  /** The byte that deletes the last character, from 0 to 255. */
  erase: number;
  /** The byte that deletes the line, from 0 to 255. */
  kill: number;
  /** Any of `ECHO`, `RAW`, `CBREAK`, `CRMOD`, `TANDEM`, `ODDP` and `EVENP`, ORed together. */
  flags: number;
}

function flagsOf(termios: Termios): number {
  const { icanon, isig, echo, onlcr, ixoff, parenb, parodd } = termios
    .settings();
  return (icanon ? 0 : isig ? CBREAK : RAW) | (echo ? C.ECHO : 0) |
    (onlcr ? CRMOD : 0) |
    (ixoff ? TANDEM : 0) | (!parenb ? 0 : parodd ? ODDP : EVENP);
}

/** The settings for those groups of `flags` in which a `changed` bit lies. */
function settingsFor(flags: number, changed: number): Settings {
  const raw = !!(flags & RAW);
  const settings: Settings = {
    echo: !!(flags & C.ECHO),
    ixoff: !!(flags & TANDEM),
  };
  if (changed & (RAW | CBREAK)) {
    const icanon = !(flags & (RAW | CBREAK));
    Object.assign(
      settings,
      { icanon, isig: !raw },
      icanon ? {} : { min: 1, time: 0 },
    );
  }
  if (changed & RAW) {
    Object.assign(settings, { iexten: !raw, ixon: !raw, opost: !raw });
  }
  if (changed & (RAW | CRMOD)) {
    const onlcr = !!(flags & CRMOD);
    Object.assign(settings, { onlcr, icrnl: onlcr && !raw });
  }
  if (changed & (ODDP | EVENP)) {
    const parenb = !!(flags & (ODDP | EVENP));
    Object.assign(settings, {
      parenb,
      parodd: parenb && !(flags & EVENP),
      csize: parenb ? 7 : 8,
    });
  }
  return settings;
}

/**
 * Reads a terminal's settings in the old BSD form. It is meant for porting old programs. New code
 * should use {@linkcode tcgetattr}.
 *
 * @param fd The terminal's descriptor.
 * @returns The speeds, the erase and kill characters, and the flags.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open.
 * @throws {TypeError} If `fd` is not a number.
 * @throws {RangeError} If `fd` is not an integer from 0 to 2147483647.
 *
 * @example Check whether echo is enabled
 * ```ts
 * import { ECHO, gtty } from "@ttykit/termios/posix";
 *
 * console.log((gtty(0).flags & ECHO) !== 0);
 * ```
 */
export function gtty(fd: number): Sgttyb {
  const termios = tcgetattr(fd);
  const { ispeed, ospeed, cc } = termios;
  return {
    ispeed,
    ospeed,
    erase: cc[C.VERASE],
    kill: cc[C.VKILL],
    flags: flagsOf(termios),
  };
}

/**
 * Sets a terminal's settings from the old BSD form.
 *
 * The call blocks until the terminal's pending output has been sent. It then changes only the
 * settings that differ from what {@linkcode gtty} returns. Unread input is kept.
 *
 * @param fd The terminal's descriptor.
 * @param sgttyb The new settings. All five fields are required.
 * @throws {TermiosError} With the code `ENOTTY` if `fd` is not a terminal, or `EBADF` if it is not
 * open. It can also throw any other error of {@linkcode tcsetattr}.
 * @throws {TypeError} If an argument has the wrong type, or a field is missing or unknown.
 * @throws {RangeError} If a number is out of range, or `flags` has an unknown bit.
 *
 * @example Read a line without showing it
 * ```ts
 * import { ECHO, gtty, read, stty } from "@ttykit/termios/posix";
 *
 * const saved = gtty(0);
 * stty(0, { ...saved, flags: saved.flags & ~ECHO });
 * try {
 *   read(0, new Uint8Array(256));
 * } finally {
 *   stty(0, saved);
 * }
 * ```
 */
export function stty(fd: number, sgttyb: Sgttyb): void {
  checkObject("sgttyb", sgttyb, ["ispeed", "ospeed", "erase", "kill", "flags"]);
  const { ispeed, ospeed, erase, kill, flags } = sgttyb;
  if (checkInteger("flags", flags, 0, 0xffff) & ~KNOWN_FLAGS) {
    throw invalid(
      RangeError,
      "flags",
      flags,
      "only ECHO, RAW, CBREAK, CRMOD, TANDEM, ODDP and EVENP",
    );
  }
  const termios = tcgetattr(fd);
  termios.apply(settingsFor(flags, flags ^ flagsOf(termios)));
  termios.ispeed = ispeed;
  termios.ospeed = ospeed;
  termios.cc[C.VERASE] = checkInteger("erase", erase, 0, 255);
  termios.cc[C.VKILL] = checkInteger("kill", kill, 0, 255);
  tcsetattr(fd, C.TCSADRAIN, termios);
}

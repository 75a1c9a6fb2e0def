// The Seventh Edition's terminal calls, expressed over termios.

import { C } from "../../ffi/os/platform.ts";
import { checkInteger, checkObject, invalid } from "../util/check.ts";
import { tcgetattr, tcsetattr } from "./attributes.ts";
import type { Settings } from "../settings/settings.ts";
import type { Termios } from "../settings/termios.ts";

/** For {@linkcode Sgttyb.flags}: send stop and start to pace the input. */
export const TANDEM = 0x01;
/** For {@linkcode Sgttyb.flags}: keys arrive one by one, signals still work. */
export const CBREAK = 0x02;
/** For {@linkcode Sgttyb.flags}: read CR as LF, and write LF as CR LF. */
export const CRMOD = 0x10;
/** For {@linkcode Sgttyb.flags}: no processing of input or output. */
export const RAW = 0x20;
/** For {@linkcode Sgttyb.flags}: seven bits with odd parity. */
export const ODDP = 0x40;
/** For {@linkcode Sgttyb.flags}: seven bits with even parity. */
export const EVENP = 0x80;

// ECHO is 8 both here and in every supported OS's lflag.
const KNOWN_FLAGS = TANDEM | CBREAK | C.ECHO | CRMOD | RAW | ODDP | EVENP;

/** C's `struct sgttyb`, without the `sg_` prefixes. */
export interface Sgttyb {
  /** Input bits per second. */
  ispeed: number;
  /** Output bits per second. */
  ospeed: number;
  /** The byte that deletes a character. */
  erase: number;
  /** The byte that deletes the line. */
  kill: number;
  /** ECHO, RAW, CBREAK, CRMOD, TANDEM, ODDP and EVENP, ORed together. */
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

/** Reads the terminal `fd` in the old BSD form. */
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
 * Sets the terminal `fd` from the old BSD form once its output has been sent.
 * Only what differs from {@linkcode gtty} is changed, and type-ahead is kept.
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

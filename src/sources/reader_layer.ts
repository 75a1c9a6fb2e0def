// Turns what a reader needs into a layer of settings and switches.

import { C, platform } from "../../ffi/os/platform.ts";
import {
  type Attributes,
  getChar,
  makeCbreak,
  readSingleBytes,
  setBits,
} from "../../ffi/os/termios_struct.ts";
import type { Switch } from "../ansi/switches.ts";
import { modeSwitch, MODIFY_OTHER_KEYS } from "../reader/reports.ts";
import type { Needs, SpecialKey } from "../reader/source.ts";
import type { Layer } from "../terminal/layer.ts";
import { readLastReports } from "./descriptor_input.ts";

/** The Windows console reports extended keys in this mode. */
const CONSOLE_INPUT_MODE = 9001;

function keysAtOnce(attributes: Attributes): void {
  if (attributes.lflag & C.ICANON) makeCbreak(attributes);
  else if (getChar(attributes, C.VMIN) !== 1) readSingleBytes(attributes);
  // On the BSDs this acts outside canonical mode too, on Ctrl-V, Ctrl-O and Ctrl-Y.
  if (C.VDSUSP !== undefined) setBits(attributes, "lflag", C.IEXTEN, 0);
}

/**
 * Where CR becomes LF, has LF become CR. The two stay apart, while an Enter that
 * is typed ahead still ends a line for the next program.
 */
function swapReturns(attributes: Attributes): void {
  if (attributes.iflag & C.ICRNL) setBits(attributes, "iflag", 0, C.INLCR);
}

function edit(attributes: Attributes, needs: Needs): void {
  const { purpose, switches, detail } = needs;
  keysAtOnce(attributes);
  if (detail) swapReturns(attributes);
  if (purpose === "bytes" || purpose === "replies" || switches.length > 0) {
    setBits(attributes, "iflag", 0, platform.sequencesIflag ?? 0);
  }
  if (switches.includes(MODIFY_OTHER_KEYS)) {
    setBits(attributes, "iflag", 0, platform.extendedKeysIflag ?? 0);
  }
  if (purpose === "replies") setBits(attributes, "lflag", C.ECHO, 0);
  if (purpose === "blocking keys") setBits(attributes, "lflag", C.ISIG, 0);
  if (purpose === "password") {
    setBits(attributes, "lflag", C.ECHO | C.ECHONL | C.ISIG | C.IEXTEN, 0);
    setBits(attributes, "iflag", C.IXON, 0);
  }
}

function switchesOf({ switches }: Needs): Switch[] {
  return switches
    .flatMap((one) =>
      one === MODIFY_OTHER_KEYS && platform.extendedKeysIflag
        ? [one, modeSwitch(CONSOLE_INPUT_MODE)]
        : [one]
    )
    .map((one) => one.isNoisy ? { ...one, readLastReports } : one);
}

/** A master reads what the program on the slave writes, whatever its settings. */
export function layerFor(
  needs: Needs,
  isOnMaster: boolean,
  onChange: () => void,
): Layer {
  if (isOnMaster) {
    return { kind: "reader", guard: "none", onChange, edit(): void {} };
  }
  return {
    kind: "reader",
    guard: needs.guard,
    switches: switchesOf(needs),
    onChange,
    edit: (attributes) => edit(attributes, needs),
  };
}

/** Returns what a terminal with `attributes` would do for `byte` in canonical mode. */
export function specialKeyIn(
  attributes: Attributes,
  byte: number,
): SpecialKey | undefined {
  if (byte === C._POSIX_VDISABLE) return undefined;
  const has = (index: number): boolean => getChar(attributes, index) === byte;
  if (has(C.VINTR)) return "SIGINT";
  if (has(C.VQUIT)) return "SIGQUIT";
  if (has(C.VSUSP)) return "SIGTSTP";
  if (has(C.VEOF)) return "end of file";
  if (has(C.VKILL)) return "erase line";
  if (has(C.VERASE)) return "erase";
  if (has(C.VWERASE)) return "erase word";
  return has(C.VLNEXT) ? "quote" : undefined;
}

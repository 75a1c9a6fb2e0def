// A line's rate and framing: what they mean in termios, and whether the driver took them.

import { failure } from "../../ffi/libc/errors.ts";
import { realRate } from "../../ffi/libc/line.ts";
import { C, platform } from "../../ffi/os/platform.ts";
import { getAttributes } from "../../ffi/libc/termios_calls.ts";
import {
  type Attributes,
  copy,
  makeRaw,
  setBits,
} from "../../ffi/os/termios_struct.ts";
import { checkChoice, checkInteger } from "../util/check.ts";
import { toEdit } from "../settings/convert.ts";
import type { Edit } from "../settings/fields.ts";
import { dropped, isNear, refusal } from "../settings/verified.ts";

/**
 * The rate, the character format and the flow control of a serial line. The defaults are 8 data
 * bits, no parity and 1 stop bit (8N1), with no flow control.
 */
export interface SerialFraming {
  /**
   * The rate in bits per second. It can be any positive integer that the driver supports. The
   * driver may round it by up to 2%. If the driver reports a larger difference, the call fails with
   * the code `EINVAL`. A device that has no rate at all, such as some USB modems, accepts any
   * value.
   */
  baudRate: number;
  /**
   * The number of data bits in each character.
   *
   * @default {8}
   */
  dataBits?: 5 | 6 | 7 | 8;
  /**
   * The number of stop bits after each character.
   *
   * @default {1}
   */
  stopBits?: 1 | 2;
  /**
   * The kind of parity bit. A received byte that fails the parity check is read as 0. Only Linux
   * supports `"mark"` (always 1) and `"space"` (always 0).
   *
   * @default {"none"}
   */
  parity?: "none" | "even" | "odd" | "mark" | "space";
  /**
   * The kind of flow control. `"hardware"` uses the RTS and CTS lines. `"software"` uses the XON
   * and XOFF characters.
   *
   * @default {"none"}
   */
  flowControl?: "none" | "hardware" | "software";
}

export const FRAMING_NAMES = [
  "baudRate",
  "dataBits",
  "stopBits",
  "parity",
  "flowControl",
];

/** The option that asks for each setting. */
const OPTION_OF: Record<string, keyof SerialFraming> = {
  speed: "baudRate",
  csize: "dataBits",
  cstopb: "stopBits",
  parenb: "parity",
  parodd: "parity",
  cmspar: "parity",
  crtscts: "flowControl",
  ixon: "flowControl",
  ixoff: "flowControl",
};

/** Checks `framing`, and gives the change that it stands for. */
export function framingEdit(framing: SerialFraming, action: string): Edit {
  const {
    baudRate,
    dataBits = 8,
    stopBits = 1,
    parity = "none",
    flowControl = "none",
  } = framing;
  checkChoice("parity", parity, ["none", "even", "odd", "mark", "space"]);
  checkChoice("flowControl", flowControl, ["none", "hardware", "software"]);
  const isSticky = parity === "mark" || parity === "space";
  if (isSticky && !C.CMSPAR) {
    const reason = `${platform.os} has no ${parity} parity`;
    throw failure(action, { syscall: "tcsetattr", code: "ENOTSUP", reason });
  }
  const software = flowControl === "software";
  return toEdit(
    {
      speed: checkInteger("baudRate", baudRate, 1, 2 ** 32 - 1),
      csize: checkChoice("dataBits", dataBits, [5, 6, 7, 8] as const),
      cstopb: checkChoice("stopBits", stopBits, [1, 2]) === 2,
      parenb: parity !== "none",
      parodd: parity === "odd" || parity === "mark",
      inpck: parity !== "none",
      crtscts: flowControl === "hardware",
      ixon: software,
      ixoff: software,
    },
    (attributes) =>
      setBits(attributes, "cflag", C.CMSPAR ?? 0, isSticky ? C.CMSPAR! : 0),
  );
}

/** Raw, and without whatever the last user left that would alter the flow. */
export function rawLineEdit(): Edit {
  return toEdit({
    ignpar: false,
    ixany: false,
    start: "^Q",
    stop: "^S",
    clocal: true,
    cread: true,
  }, (attributes) => {
    makeRaw(attributes);
    for (const bit of [C.CDTR_IFLOW, C.CDSR_OFLOW, C.MDMBUF]) {
      setBits(attributes, "cflag", bit ?? 0, 0);
    }
  });
}

/** Two rates that any UART makes. A driver that takes neither has no rate at all. */
const PROBED_RATES = [9600, 19200];

/**
 * Changes a line by `edit`, or throws and leaves it as it was. The caller sets each value
 * that this yields, on whichever thread it likes. Gives what the line had before.
 */
export function* changeLine(
  fd: number,
  edit: Edit,
  action: string,
): Generator<Attributes, Attributes> {
  const from = getAttributes(fd, action);
  const to = copy(from);
  edit(to);
  yield to;
  const actual = getAttributes(fd, action);
  let refused = dropped(to, actual);
  if (
    refused.length === 1 && refused[0][0] === "speed" &&
    actual.ospeed === from.ospeed
  ) {
    // A modem on USB carries data at its own pace, and keeps the rate that it shows.
    const rate = PROBED_RATES.find((one) => !isNear(one, actual.ospeed))!;
    yield { ...to, ispeed: rate, ospeed: rate };
    if (getAttributes(fd, action).ospeed === actual.ospeed) return from;
  } else if (
    refused.length === 0 && !isNear(to.ospeed, realRate(fd, to.ospeed))
  ) {
    refused = [["speed", to.ospeed]];
  }
  if (refused.length === 0) return from;
  yield from;
  throw refusal(fd, action, refused, OPTION_OF);
}

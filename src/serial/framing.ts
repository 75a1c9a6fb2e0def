import { makeRaw } from "../../ffi/termios_struct.ts";
import { C } from "../../ffi/platform.ts";
import { checkChoice, checkInteger, checkObject } from "../check.ts";
import { toEdit } from "../posix/convert.ts";
import type { Edit } from "../posix/fields.ts";

/** How a serial line is framed. The defaults are 8N1 with no flow control. */
export interface SerialOptions {
  /** Bits per second: any rate that the driver can make. */
  baudRate: number;
  /** Defaults to 8. */
  dataBits?: 5 | 6 | 7 | 8;
  /** Defaults to 1. */
  stopBits?: 1 | 2;
  /** Defaults to `"none"`. A byte that fails the check is read as 0. */
  parity?: "none" | "even" | "odd";
  /** RTS/CTS, XON/XOFF, or by default neither. */
  flowControl?: "none" | "hardware" | "software";
}

/** Checks `options`, and gives the change that they stand for. */
export function lineEdit(options: SerialOptions): Edit {
  checkObject("options", options, [
    "baudRate",
    "dataBits",
    "stopBits",
    "parity",
    "flowControl",
  ]);
  const {
    baudRate,
    dataBits = 8,
    stopBits = 1,
    parity = "none",
    flowControl = "none",
  } = options;
  checkChoice("parity", parity, ["none", "even", "odd"]);
  checkChoice("flowControl", flowControl, ["none", "hardware", "software"]);
  const software = flowControl === "software";
  return toEdit({
    speed: checkInteger("baudRate", baudRate, 1, 2 ** 32 - 1),
    csize: checkChoice("dataBits", dataBits, [5, 6, 7, 8] as const),
    cstopb: checkChoice("stopBits", stopBits, [1, 2]) === 2,
    parenb: parity !== "none",
    parodd: parity === "odd",
    inpck: parity !== "none",
    ignpar: false,
    crtscts: flowControl === "hardware",
    ixon: software,
    ixoff: software,
    ixany: false,
    start: "^Q",
    stop: "^S",
    clocal: true,
    cread: true,
  }, (attributes) => {
    makeRaw(attributes);
    // Whatever else the last user left that would alter the framing or the flow.
    for (const bit of [C.CMSPAR, C.CDTR_IFLOW, C.CDSR_OFLOW, C.MDMBUF]) {
      attributes.cflag = (attributes.cflag & ~(bit ?? 0)) >>> 0;
    }
  });
}

/** The option that asks for each setting. */
export const OPTION_OF: Record<string, keyof SerialOptions> = {
  speed: "baudRate",
  csize: "dataBits",
  cstopb: "stopBits",
  parenb: "parity",
  parodd: "parity",
  crtscts: "flowControl",
  ixon: "flowControl",
  ixoff: "flowControl",
};

import { closingOnError, openTerminal } from "../../ffi/libc/descriptors.ts";
import { assertPosix } from "../../ffi/libc/errors.ts";
import { setModemLine } from "../../ffi/libc/line.ts";
import { C } from "../../ffi/os/platform.ts";
import { setAttributes } from "../../ffi/libc/termios_calls.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { checkBoolean, checkCString, checkObject } from "../util/check.ts";
import { channelWith } from "../channel/channel.ts";
import type { WaitOptions } from "../channel/time_limit.ts";
import { toEdit } from "../settings/convert.ts";
import type { Edit } from "../settings/fields.ts";
import { mayBePartial } from "../settings/verified.ts";
import {
  changeLine,
  FRAMING_NAMES,
  framingEdit,
  rawLineEdit,
  type SerialFraming,
} from "./framing.ts";
import { openLocked, unlock } from "./lock.ts";
import { linesIn, Port } from "./port.ts";
import type {
  SerialOptions,
  SerialOutputSignals,
  SerialPort,
} from "./types.ts";

const FLAG_NAMES = ["lock", "hupcl", "restore"] as const;

/** Gives the attributes from before. */
function setUp(fd: number, edits: Edit[], action: string): Attributes {
  const steps = changeLine(
    fd,
    (attributes) => edits.forEach((edit) => edit(attributes)),
    action,
  );
  for (let step = steps.next();; step = steps.next()) {
    if (step.done) return step.value;
    try {
      setAttributes(fd, C.TCSANOW, step.value, action);
    } catch (error) {
      if (!mayBePartial(error)) throw error;
    }
  }
}

/**
 * Opens a serial port in raw mode, and sets its rate and framing.
 *
 * The call does not wait for a carrier, and the port never becomes the controlling terminal. Input
 * that was already waiting is kept. The previous settings are restored only when you close the
 * port.
 *
 * @param path The device, such as `"/dev/ttyUSB0"`.
 * @param options The rate, which is required, and the other options of the port.
 * @returns The open port. Close it, or declare it with `await using`.
 * @throws {TermiosError} If the port cannot be opened or set up. The usual codes are:
 * - `ENOENT`: the device does not exist.
 * - `EACCES`: this user may not open the device.
 * - `EBUSY`: another program, or another port object, has locked the device. A lock that uses only
 *   `flock` is noticed only if you pass `lock: true`.
 * - `ENOTTY`: `path` is not a terminal, or `signals` sets a line that the device lacks.
 * - `EINVAL`: the driver refuses a setting. The message names the setting.
 * - `ENOTSUP`: the system is Windows, or it has no mark or space parity.
 * @throws {TypeError} If `baudRate` is missing, an option is unknown, an argument or an option has
 * the wrong type, or `path` contains a NUL character.
 * @throws {RangeError} If the value of an option is not one that the option accepts.
 *
 * @example Open a port for exclusive use, at a non-standard rate
 * ```ts
 * import { openSerial } from "@ttykit/termios/serial";
 *
 * await using port = openSerial("/dev/ttyUSB0", { baudRate: 250000, lock: true });
 * await port.write("AT\r");
 * console.log(await port.expect("OK"));
 * ```
 */
export function openSerial(path: string, options: SerialOptions): SerialPort {
  checkCString("path", path);
  checkObject("options", options, [...FRAMING_NAMES, ...FLAG_NAMES, "signals"]);
  for (const name of FLAG_NAMES) {
    if (options[name] !== undefined) checkBoolean(name, options[name]);
  }
  const { lock = false, hupcl, restore = true, signals = {} } = options;
  const action = `set up ${path}`;
  const lasting = toEdit(hupcl === undefined ? {} : { hupcl });
  const edits = [rawLineEdit(), framingEdit(options, action), lasting];
  const lines = linesIn(signals);
  assertPosix(`open ${path}`, "open");

  const fd = lock
    ? openLocked(path)
    : openTerminal(path, { nonblocking: true });
  const setLines = (): void =>
    lines.forEach(([line, isOn]) => setModemLine(fd, line, isOn));
  const saved = closingOnError([fd], () => {
    try {
      setLines();
      const before = setUp(fd, edits, action);
      // A line that had the rate 0 has raised them again.
      setLines();
      return before;
    } catch (error) {
      if (lock) unlock(fd);
      throw error;
    }
  });
  lasting(saved);
  const port = new Port(fd, path, { ...options }, {
    saved: restore ? saved : undefined,
    lock,
  });
  const close = (): Promise<void> => port.close();
  return channelWith(port.duplex, {
    fd,
    getSignals: () => port.getSignals(),
    setSignals: (signals: SerialOutputSignals) => port.setSignals(signals),
    update: (changes: Partial<SerialFraming>) => port.update(changes),
    flush: () => port.flush(),
    drain: (options: WaitOptions = {}) => port.drain(options),
    close,
    [Symbol.asyncDispose]: close,
    [Symbol.dispose]: () => port.closeSync(),
  });
}

/**
 * Finds serial ports, opens them, and exchanges data with the devices on them.
 *
 * - {@linkcode openSerial} opens a port and sets its rate and framing.
 * - {@linkcode listSerialPorts} lists the ports of this computer.
 *
 * The modem signals, and the options for the rate, the framing and the flow control, have the same
 * names as in the Web Serial API.
 *
 * The entry point works on Linux, macOS and FreeBSD. On Windows, both functions throw a
 * `TermiosError` with the code `ENOTSUP`. On Deno, they need `--allow-ffi`, and throw
 * `Deno.errors.NotCapable` without it.
 *
 * @example Send a command and wait for the reply
 * ```ts
 * import { openSerial } from "@ttykit/termios/serial";
 *
 * await using port = openSerial("/dev/ttyUSB0", { baudRate: 115200 });
 * await port.write("AT\r");
 * console.log(await port.expect("OK", { timeout: 2000 }));
 * ```
 *
 * @example Simulate a device with a pseudo-terminal
 * ```ts
 * import { openPty } from "@ttykit/termios/pty";
 * import { openSerial } from "@ttykit/termios/serial";
 *
 * using device = openPty();
 * await using port = openSerial(device.path, { baudRate: 9600 });
 * await device.write("T=21\r\n");
 * const [, degrees] = await port.match(/T=(\d+)\r\n/);
 * console.log(degrees); // 21
 * ```
 *
 * @module
 */

export type { Channel } from "../channel/channel.ts";
export type { ExpectOptions } from "../channel/expect.ts";
export type { Sendable } from "../channel/writable.ts";
export type { WaitOptions } from "../channel/time_limit.ts";
export type { SerialFraming } from "./framing.ts";
export { listSerialPorts, type SerialPortInfo } from "./list.ts";
export { openSerial } from "./open.ts";
export type {
  SerialInputSignals,
  SerialOptions,
  SerialOutputSignals,
  SerialPort,
} from "./types.ts";

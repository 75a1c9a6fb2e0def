/**
 * Serial lines, in Web Serial's words.
 *
 * ```ts
 * import { openSerial } from "@ttykit/termios/serial";
 *
 * await using port = openSerial("/dev/ttyUSB0", { baudRate: 115200 });
 * await port.write("AT\r");
 * console.log(await port.expect("OK"));
 * ```
 *
 * @module
 */

export type { Channel } from "../channel/channel.ts";
export type { ExpectOptions } from "../channel/expect.ts";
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

/**
 * Serial lines, in Web Serial's words.
 *
 * ```ts
 * import { openSerial } from "@ttykit/termios/serial";
 *
 * await using port = openSerial("/dev/ttyUSB0", { baudRate: 115200 });
 * for await (const bytes of port.readable) console.log(bytes);
 * ```
 *
 * @module
 */

export type { SerialOptions } from "./framing.ts";
export {
  openSerial,
  type SerialInputSignals,
  type SerialOutputSignals,
  type SerialPort,
} from "./port.ts";

import { assertPosix } from "../../ffi/libc/errors.ts";
import { exists, glob, readText } from "../../ffi/libc/files.ts";
import { platform } from "../../ffi/os/platform.ts";

/**
 * A serial port that {@linkcode listSerialPorts} found.
 *
 * Every port has a `path`. The other fields are present only on Linux, for a USB device that
 * reports them.
 */
export interface SerialPortInfo {
  /** The path of the device, which you can pass to {@linkcode openSerial}. */
  path: string;
  /** The USB vendor ID, such as `0x0403`. */
  usbVendorId?: number;
  /** The USB product ID, such as `0x6001`. */
  usbProductId?: number;
  /** The device's serial number, which distinguishes two devices of the same model. */
  serialNumber?: string;
  /** The name of the device's manufacturer. */
  manufacturer?: string;
  /** The device's product name. */
  product?: string;
}

/** A terminal's `device` is a USB interface, or a port of one. */
const WAYS_TO_USB_DEVICE = ["/..", "/../.."];
/** Bluetooth's and a USB gadget's ports have no `device`. */
const VIRTUAL_PORT = /^(rfcomm|ttyGS)\d/;

function describeUsb(device: string): Omit<SerialPortInfo, "path"> {
  const folder = WAYS_TO_USB_DEVICE.map((way) => device + way)
    .find((one) => exists(`${one}/idVendor`));
  if (!folder) return {};
  const text = (name: string): string | undefined =>
    readText(`${folder}/${name}`)?.trim();
  const number = (name: string): number => parseInt(text(name) ?? "", 16);
  const fields = {
    usbVendorId: number("idVendor"),
    usbProductId: number("idProduct"),
    serialNumber: text("serial"),
    manufacturer: text("manufacturer"),
    product: text("product"),
  };
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value || value === 0),
  );
}

function linuxPorts(): SerialPortInfo[] {
  return glob("/sys/class/tty/*").flatMap((folder) => {
    const name = folder.slice(folder.lastIndexOf("/") + 1);
    const path = `/dev/${name.replaceAll("!", "/")}`;
    // The kernel registers ports ahead of any hardware, with the UART type 0.
    const isPort = VIRTUAL_PORT.test(name) ||
      exists(`${folder}/device`) && readText(`${folder}/type`) !== "0\n";
    // A container sees the host's ports in /sys.
    return isPort && exists(path)
      ? [{ path, ...describeUsb(`${folder}/device`) }]
      : [];
  });
}

/** The call-out devices, which open without a carrier. */
function bsdPorts(): SerialPortInfo[] {
  return glob(platform.os === "darwin" ? "/dev/cu.*" : "/dev/cua*")
    .filter((path) => !/\.(init|lock)$/.test(path)).map((path) => ({ path }));
}

/**
 * Lists the serial ports that are present now. It does not open any of them.
 *
 * On Linux, the list omits ports that have no UART behind them. On macOS and FreeBSD, it contains
 * the call-out devices, which open without a carrier.
 *
 * @returns The ports, sorted by path. Numbers sort by value, so `ttyS2` comes before `ttyS10`. The
 * array is empty if there is no port.
 * @throws {TermiosError} With the code `ENOTSUP` on Windows.
 *
 * @example Find a board by its USB vendor ID
 * ```ts
 * import { listSerialPorts } from "@ttykit/termios/serial";
 *
 * const board = listSerialPorts().find((port) => port.usbVendorId === 0x2341);
 * console.log(board?.path);
 * ```
 */
export function listSerialPorts(): SerialPortInfo[] {
  assertPosix("list the serial ports", "glob");
  const padded = ({ path }: SerialPortInfo): string =>
    path.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
  return (platform.os === "linux" ? linuxPorts() : bsdPorts())
    .sort((a, b) => padded(a) < padded(b) ? -1 : 1);
}

import { assertPosix } from "../../ffi/libc/errors.ts";
import { exists, glob, readText } from "../../ffi/libc/files.ts";
import { platform } from "../../ffi/os/platform.ts";

/** A serial port. On Linux, one on USB has the other fields that its device gives. */
export interface SerialPortInfo {
  /** What to give {@linkcode openSerial}. */
  path: string;
  /** Such as 0x0403. */
  usbVendorId?: number;
  /** Such as 0x6001. */
  usbProductId?: number;
  /** Tells two devices of one kind apart. */
  serialNumber?: string;
  /** The maker's name. */
  manufacturer?: string;
  /** The device's name. */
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
 * The serial ports that are there now, in the order of their paths. It opens none of them.
 *
 * @example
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

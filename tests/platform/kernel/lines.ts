// @ts-nocheck: tests need no types
// The serial lines of the guest that scripts/test/guest.ts boots, and the judges of them.

import { openSerial } from "@ttykit/termios/serial";
import { openSync, readSync, writeSync } from "node:fs";
import { stty } from "../../support/judges.ts";
import { bind, libc, open, readSome, write } from "../../support/libc.ts";
import { DEADLINE, until, within } from "../../support/session.ts";

/** Each port, and the one at the other end of its wire. */
export const UART = { path: "/dev/ttyS1", peer: "/dev/ttyS4" };
export const SLOW = { path: "/dev/ttyS5", peer: "/dev/ttyS6" };
export const FTDI = { path: "/dev/ttyUSB0", peer: "/dev/ttyS7" };
export const GADGET = { path: "/dev/ttyACM0", peer: "/dev/ttyGS0" };
const MONITOR = "/dev/ttyS8";

export const timeout = DEADLINE;

export const openPort = ({ path }, options) =>
  openSerial(path, { baudRate: 115200, ...options });

const O_RDWR_NONBLOCK = 0x802;

/** The far end of a wire, which is driven without the library. */
export function device({ peer }, { isRaw = true } = {}) {
  const fd = open(peer, O_RDWR_NONBLOCK);
  if (isRaw) stty(peer, "raw", "-echo", "clocal");
  const poll = () => {
    for (const byte of readSome(fd)) end.heard += String.fromCharCode(byte);
    return end.heard;
  };
  const end = {
    heard: "",
    poll,
    say: (data) => write(fd, data),
    hears: (text) =>
      until(
        () => poll().includes(text),
        () => `${text} in ${end.heard.slice(-200)}`,
      ),
    [Symbol.dispose]: () => libc.close(fd),
  };
  return end;
}

let monitor;

/** Has QEMU do something, such as "sendkey a". */
export async function qemu(line) {
  const execute = async (command, parameters = {}) => {
    monitor.heard = "";
    monitor.say(
      `${JSON.stringify({ execute: command, arguments: parameters })}\n`,
    );
    await monitor.hears('"return"');
  };
  if (!monitor) {
    monitor = device({ peer: MONITOR });
    // The port has echoed QEMU's greeting. A byte that is not UTF-8 resets its parser.
    monitor.say([0xff]);
    await execute("qmp_capabilities");
  }
  await execute("human-monitor-command", { "command-line": line });
}

const [BASE, LCR, MCR, DIVISOR_LATCH] = [0x2f8, 3, 4, 0x80];
const io = openSync("/dev/port", "r+");

function register(offset) {
  const byte = new Uint8Array(1);
  readSync(io, byte, 0, 1, BASE + offset);
  return byte[0];
}

const setRegister = (offset, value) =>
  writeSync(io, Uint8Array.of(value), 0, 1, BASE + offset);

/** What the chip behind {@linkcode UART} has been told, from its registers. */
export const chip = {
  /** Such as "9600 8N1". */
  get framing() {
    const control = register(LCR);
    setRegister(LCR, control | DIVISOR_LATCH);
    const divisor = register(0) | register(1) << 8;
    setRegister(LCR, control);
    const parity = control & 8 ? "OEMS"[control >> 4 & 3] : "N";
    return `${115200 / divisor} ${5 + (control & 3)}${parity}${
      control & 4 ? 2 : 1
    }`;
  },
  get isInBreak() {
    return (register(LCR) & 0x40) !== 0;
  },
  /** Those of DTR and RTS that are up. */
  get lines() {
    return ["DTR", "RTS"].filter((_, bit) => register(MCR) >> bit & 1).join(
      " ",
    );
  },
};

const { ioctl } = await bind("libc.so.6", {
  ioctl: ["i32", "usize", "buffer"],
});
const [TIOCOUTQ, TIOCMBIS, TIOCMBIC, TIOCM_LOOP] = [
  0x5411n,
  0x5416n,
  0x5417n,
  0x8000,
];

export function queued(fd) {
  const count = new Int32Array(1);
  ioctl(fd, TIOCOUTQ, new Uint8Array(count.buffer));
  return count[0];
}

/** Has the chip join its output to its input, RTS to CTS and DTR to DSR. */
export function loopBack(fd) {
  const set = (request) =>
    ioctl(fd, request, new Uint8Array(Int32Array.of(TIOCM_LOOP).buffer));
  set(TIOCMBIS);
  return { [Symbol.dispose]: () => set(TIOCMBIC) };
}

/** Counts the turns that timers get. */
export function ticking() {
  const timer = setInterval(() => clock.ticks++, 20);
  const clock = { ticks: 0, [Symbol.dispose]: () => clearInterval(timer) };
  return clock;
}

/** Sends every byte value both ways, in rounds that the drivers' buffers can hold. */
export async function carriesBulk(line, rounds) {
  using end = device(line);
  await using port = openPort(line);
  const reader = port.readable.getReader();
  const bytes = Uint8Array.from({ length: 32_768 }, (_, i) => i * 7 + (i >> 8));
  const text = String.fromCharCode(...bytes);
  for (let round = 0; round < rounds; round++) {
    end.heard = "";
    await Promise.all([port.write(bytes), end.hears(text)]);
    let received = "";
    for (let at = 0; at < bytes.length; at += 2048) {
      end.say(bytes.subarray(at, at + 2048));
      while (received.length < at + 2048) {
        received += String.fromCharCode(...(await within(reader.read())).value);
      }
    }
    if (received !== text || end.heard !== text) return false;
  }
  return true;
}

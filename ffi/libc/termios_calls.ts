// tcgetattr and tcsetattr, with each OS's way of carrying speeds.
//
// On Linux the cf*speed functions are never bound: what their argument means
// changed in glibc 2.42. The codes in c_cflag mean the same under every libc.

import {
  type Attributes,
  decode,
  encode,
  equal,
  inputSpeed,
  newStruct,
} from "../os/termios_struct.ts";
import {
  callAllHere,
  type DriverCall,
  type DriverCalls,
} from "./driver_call.ts";
import { checked, failure } from "./errors.ts";
import { interrupted, libc } from "./libc.ts";
import { linux } from "../os/linux.ts";
import { C, platform } from "../os/platform.ts";

const isLinux = platform.termios === linux.termios;
const L = linux.constants;
const SPEED_BITS = L.CBAUD | L.CIBAUD;

const rates = new Array<number>(32).fill(0);
for (const [rate, code] of linux.speedCodes) rates[slotOf(code)] = rate;

// musl leaves part of the struct unwritten, so `incoming` has to start zeroed.
const incoming = newStruct();
const incomingBytes = new Uint8Array(incoming.buffer);
const outgoing = newStruct();
const outgoingBytes = new Uint8Array(outgoing.buffer);

/** Packs CBAUDEX next to the code's low four bits. */
function slotOf(code: number): number {
  return code & 0xf | (code & L.CBAUDEX ? 0x10 : 0);
}

/** The attributes of `fd`, or `undefined` with errno set. */
export function tryGetAttributes(fd: number): Attributes | undefined {
  const c = libc();
  let result: number;
  do result = c.tcgetattr(fd, incomingBytes); while (interrupted(result));
  if (result < 0) return undefined;
  const attributes = decode(incoming);
  if (isLinux) readLinuxSpeeds(fd, attributes);
  return attributes;
}

export function getAttributes(fd: number, action: string): Attributes {
  const attributes = tryGetAttributes(fd);
  if (!attributes) throw failure(action, { syscall: "tcgetattr", fd });
  return attributes;
}

function readLinuxSpeeds(fd: number, attributes: Attributes): void {
  const output = attributes.cflag & L.CBAUD;
  const input = attributes.cflag >>> L.IBSHIFT & L.CBAUD || output;
  attributes.ospeed = rates[slotOf(output)];
  attributes.ispeed = rates[slotOf(input)];
  if (output === L.BOTHER || input === L.BOTHER) {
    readCustomSpeeds(fd, attributes);
  }
}

/** termios2 serves only rates without a code, because qemu-user refuses it. */
function readCustomSpeeds(fd: number, attributes: Attributes): void {
  const bytes = new Uint8Array(linux.termios2.size);
  const words = new Uint32Array(bytes.buffer);
  checked(
    "read a custom speed",
    "ioctl",
    fd,
    (c) => c.ioctl(fd, BigInt(L.TCGETS2), bytes),
  );
  attributes.ispeed = words[linux.termios2.ispeed >> 2];
  attributes.ospeed = words[linux.termios2.ospeed >> 2];
}

/** Whether Apple's serial drivers take this rate in tcsetattr. */
function isAppleRate(rate: number): boolean {
  return rate <= 230400 && linux.speedCodes.has(rate) ||
    [7200, 14400, 28800, 76800].includes(rate);
}

function encodeForLinux(attributes: Attributes, words: Int32Array): boolean {
  const { cflag, ospeed } = attributes;
  const ispeed = inputSpeed(attributes);
  const output = linux.speedCodes.get(ospeed) ?? L.BOTHER;
  // An input code of 0 follows the output speed. One that spells out the same
  // speed is kept, so that what was read is written back bit for bit. For a custom
  // rate it is glibc 2.42 that spells it out, not the kernel.
  const input = ispeed !== ospeed
    ? linux.speedCodes.get(ispeed) ?? L.BOTHER
    : output !== L.BOTHER &&
        (cflag & SPEED_BITS) === (output << L.IBSHIFT | output)
    ? output
    : 0;
  words[linux.termios.cflag >> 2] = cflag & ~SPEED_BITS | output |
    input << L.IBSHIFT;
  return output === L.BOTHER || input === L.BOTHER;
}

/** The ioctl that sets a rate which tcsetattr cannot. */
interface SpeedCall {
  request: number;
  argument: Uint8Array;
}

/** Writes the struct for tcsetattr, and gives the ioctl that must follow, if any. */
export function prepare(
  attributes: Attributes,
  words: Int32Array,
): SpeedCall | undefined {
  const { ospeed } = attributes;
  encode(attributes, words);
  if (isLinux) {
    if (!encodeForLinux(attributes, words)) return undefined;
    // Up to its speeds, termios2 is laid out like libc's struct.
    const termios2 = words.slice(0, linux.termios2.size >> 2);
    termios2[linux.termios2.ispeed >> 2] = inputSpeed(attributes);
    termios2[linux.termios2.ospeed >> 2] = ospeed;
    return { request: L.TCSETS2, argument: new Uint8Array(termios2.buffer) };
  }
  // Apple's drivers refuse an unusual rate in tcsetattr, or take an odd one for a
  // MIDI clock. Their ioctl has one speed for both directions.
  const request = C.IOSSIOSPEED;
  if (!request || isAppleRate(ospeed) || inputSpeed(attributes) !== ospeed) {
    return undefined;
  }
  encode({ ...attributes, ispeed: 9600, ospeed: 9600 }, words);
  const rate = BigUint64Array.of(BigInt(ospeed));
  return { request, argument: new Uint8Array(rate.buffer) };
}

function callTcsetattr(fd: number, when: number, action: string): void {
  const c = libc();
  let result: number;
  do result = c.tcsetattr(fd, when, outgoingBytes); while (interrupted(result));
  if (result < 0) throw failure(action, { syscall: "tcsetattr", fd });
}

/** `when` is a valid action of tcsetattr, with or without TCSASOFT. */
export function setAttributes(
  fd: number,
  when: number,
  attributes: Attributes,
  action: string,
): void {
  if (isLinux && when & L.TCSASOFT) {
    const { cflag, ispeed, ospeed } = getAttributes(fd, action);
    attributes = { ...attributes, cflag, ispeed, ospeed };
    when &= ~L.TCSASOFT;
  }
  const speed = prepare(attributes, outgoing);
  const keepsSpeed = when & C.TCSASOFT || attributes.cflag & (C.CIGNORE ?? 0);
  if (!speed || keepsSpeed) return callTcsetattr(fd, when, action);
  if (!isLinux) {
    return callAllHere(appleSpeedCalls(fd, when, attributes, action));
  }
  const request = BigInt([L.TCSETS2, L.TCSETSW2, L.TCSETSF2][when]);
  checked(action, "ioctl", fd, (c) => c.ioctl(fd, request, speed.argument));
}

/** The tcsetattr for `attributes`, and the ioctl for a rate that it cannot set. */
function callsFor(
  fd: number,
  when: number,
  attributes: Attributes,
): { set: DriverCall; setSpeed?: DriverCall } {
  const words = newStruct();
  const speed = prepare(attributes, words);
  const data = new Uint8Array(words.buffer);
  return {
    set: { name: "tcsetattr", fd, option: when, data },
    setSpeed: speed &&
      { name: "ioctl", fd, option: speed.request, data: speed.argument },
  };
}

function* checkedCall(call: DriverCall, action: string): DriverCalls {
  const code = yield call;
  const { name: syscall, fd } = call;
  if (code !== 0) throw failure(action, { syscall, fd, code });
}

/** Apple's drivers take an unusual rate only after a tcsetattr with a usual one. */
function* appleSpeedCalls(
  fd: number,
  when: number,
  attributes: Attributes,
  action: string,
): DriverCalls {
  const back = callsFor(fd, C.TCSANOW, getAttributes(fd, action));
  const { set, setSpeed } = callsFor(fd, when, attributes);
  yield* checkedCall(set, action);
  const code = yield setSpeed!;
  if (code === 0) return;
  // A pty lacks the ioctl, and takes any rate.
  if (code === platform.errno.ENOTTY) {
    const words = newStruct();
    encode(attributes, words);
    const data = new Uint8Array(words.buffer);
    const setAll = { name: "tcsetattr", fd, option: C.TCSANOW, data } as const;
    return yield* checkedCall(setAll, action);
  }
  yield* checkedCall(back.set, action);
  if (back.setSpeed) yield back.setSpeed;
  throw failure(action, { syscall: "ioctl", fd, code });
}

/** The calls that set `attributes` on a serial line at once, even while it has output queued. */
export function* callsToSet(
  fd: number,
  attributes: Attributes,
  action: string,
): DriverCalls {
  const { set, setSpeed } = callsFor(fd, C.TCSANOW, attributes);
  if (!setSpeed || isLinux) return yield* checkedCall(setSpeed ?? set, action);
  if (equal(attributes, getAttributes(fd, action))) return;
  // The line passes through another rate, at which no byte must go out.
  yield* checkedCall({ name: "tcflow", fd, option: C.TCOOFF }, action);
  try {
    yield* appleSpeedCalls(fd, C.TCSANOW, attributes, action);
  } finally {
    yield* checkedCall({ name: "tcflow", fd, option: C.TCOON }, action);
  }
}

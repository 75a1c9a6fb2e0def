// tcgetattr and tcsetattr, with each OS's way of carrying speeds.
//
// On Linux the cf*speed functions are never bound: what their argument means
// changed in glibc 2.42. The codes in c_cflag mean the same under every libc.

import {
  type Attributes,
  decode,
  encode,
  inputSpeed,
  newStruct,
} from "./termios_struct.ts";
import { checked, failure } from "./errors.ts";
import { errno, interrupted, libc } from "./libc.ts";
import { linux } from "./os/linux.ts";
import { C, platform } from "./platform.ts";

const isLinux = platform === linux;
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

function callTcsetattr(fd: number, when: number): boolean {
  const c = libc();
  let result: number;
  do result = c.tcsetattr(fd, when, outgoingBytes); while (interrupted(result));
  return result >= 0;
}

/** `when` is a valid action of tcsetattr, with or without TCSASOFT. */
export function setAttributes(
  fd: number,
  when: number,
  attributes: Attributes,
  action: string,
): void {
  if (isLinux) return setOnLinux(fd, when, attributes, action);
  encode(attributes, outgoing);
  if (callTcsetattr(fd, when)) return;
  const code = errno();
  if (
    code === platform.errno.EINVAL &&
    setAppleSpeed(fd, when, attributes, action)
  ) return;
  throw failure(action, { syscall: "tcsetattr", fd, code });
}

function setOnLinux(
  fd: number,
  when: number,
  attributes: Attributes,
  action: string,
): void {
  if (when & L.TCSASOFT) {
    const { cflag, ispeed, ospeed } = getAttributes(fd, action);
    attributes = { ...attributes, cflag, ispeed, ospeed };
    when &= ~L.TCSASOFT;
  }
  const { cflag, ospeed } = attributes;
  const ispeed = inputSpeed(attributes);
  const output = linux.speedCodes.get(ospeed) ?? L.BOTHER;
  // An input code of 0 follows the output speed. One that spells out the same
  // speed is kept, so that what was read is written back bit for bit.
  const input = ispeed !== ospeed
    ? linux.speedCodes.get(ispeed) ?? L.BOTHER
    : (cflag & SPEED_BITS) === (output << L.IBSHIFT | output)
    ? output
    : 0;

  encode(attributes, outgoing);
  outgoing[linux.termios.cflag >> 2] = cflag & ~SPEED_BITS | output |
    input << L.IBSHIFT;
  if (output === L.BOTHER || input === L.BOTHER) {
    // Up to its speeds, termios2 is laid out like libc's struct.
    outgoing[linux.termios2.ispeed >> 2] = ispeed;
    outgoing[linux.termios2.ospeed >> 2] = ospeed;
    const request = BigInt([L.TCSETS2, L.TCSETSW2, L.TCSETSF2][when]);
    checked(action, "ioctl", fd, (c) => c.ioctl(fd, request, outgoingBytes));
  } else if (!callTcsetattr(fd, when)) {
    throw failure(action, { syscall: "tcsetattr", fd });
  }
}

/**
 * Apple's serial drivers refuse an unusual rate in tcsetattr and take it through
 * an ioctl, which has one speed for both directions.
 */
function setAppleSpeed(
  fd: number,
  when: number,
  attributes: Attributes,
  action: string,
): boolean {
  const request = C.IOSSIOSPEED;
  if (!request || inputSpeed(attributes) !== attributes.ospeed) return false;
  const before = getAttributes(fd, action);
  const setAtAnyRate = (settings: Attributes, when: number): boolean => {
    encode({ ...settings, ispeed: 9600, ospeed: 9600 }, outgoing);
    const rate = new Uint8Array(
      BigUint64Array.of(BigInt(settings.ospeed)).buffer,
    );
    return callTcsetattr(fd, when) &&
      libc().ioctl(fd, BigInt(request), rate) >= 0;
  };
  if (setAtAnyRate(attributes, when)) return true;
  encode(before, outgoing);
  if (!callTcsetattr(fd, C.TCSANOW)) setAtAnyRate(before, C.TCSANOW);
  return false;
}

import { C, platform } from "./platform.ts";

/**
 * A `struct termios` as plain numbers, which cost a fraction of a typed array.
 * Flags are unsigned, speeds are in bits per second.
 */
export interface Attributes {
  iflag: number;
  oflag: number;
  cflag: number;
  lflag: number;
  ispeed: number;
  ospeed: number;
  /**
   * The whole struct as 32-bit words, the fields above zeroed. It carries the
   * special characters and whatever has no name here.
   */
  rest: number[];
}

export type FlagWord = "iflag" | "oflag" | "cflag" | "lflag";

const { termios: layout, cfmakeraw, kernelOwnedLflags } = platform;
const WORDS = layout.size >> 2;
const IFLAG = layout.iflag >> 2;
const OFLAG = layout.oflag >> 2;
const CFLAG = layout.cflag >> 2;
const LFLAG = layout.lflag >> 2;
const ISPEED = layout.ispeed >> 2;
const OSPEED = layout.ospeed >> 2;

/** Bits of c_cflag that are a speed's encoding or a request, not a setting. */
const NOT_CFLAGS = (C.CBAUD ?? 0) | (C.CIBAUD ?? 0) | (C.CIGNORE ?? 0);

/** Reads the struct in `words`, and leaves it zeroed for the next call. */
export function decode(words: Int32Array): Attributes {
  const rest = new Array<number>(WORDS);
  const attributes = {
    iflag: words[IFLAG] >>> 0,
    oflag: words[OFLAG] >>> 0,
    cflag: words[CFLAG] >>> 0,
    lflag: words[LFLAG] >>> 0,
    ispeed: words[ISPEED] >>> 0,
    ospeed: words[OSPEED] >>> 0,
    rest,
  };
  words[IFLAG] =
    words[OFLAG] =
    words[CFLAG] =
    words[LFLAG] =
      0;
  words[ISPEED] = words[OSPEED] = 0;
  for (let i = 0; i < WORDS; i++) {
    rest[i] = words[i];
    words[i] = 0;
  }
  return attributes;
}

export function encode(attributes: Attributes, words: Int32Array): void {
  for (let i = 0; i < WORDS; i++) words[i] = attributes.rest[i];
  words[IFLAG] = attributes.iflag;
  words[OFLAG] = attributes.oflag;
  words[CFLAG] = attributes.cflag;
  words[LFLAG] = attributes.lflag;
  words[ISPEED] = attributes.ispeed;
  words[OSPEED] = attributes.ospeed;
}

/** An empty `struct termios`. */
export function newStruct(): Int32Array {
  return new Int32Array(WORDS);
}

export function copy(from: Attributes): Attributes {
  const { iflag, oflag, cflag, lflag, ispeed, ospeed, rest } = from;
  return { iflag, oflag, cflag, lflag, ispeed, ospeed, rest: rest.slice() };
}

/** `c_cc[index]`. Every supported CPU is little-endian. */
export function getChar(attributes: Attributes, index: number): number {
  const offset = layout.cc + index;
  return attributes.rest[offset >> 2] >>> (offset & 3) * 8 & 0xff;
}

export function setChar(
  attributes: Attributes,
  index: number,
  byte: number,
): void {
  const offset = layout.cc + index;
  const shift = (offset & 3) * 8;
  const { rest } = attributes;
  rest[offset >> 2] = rest[offset >> 2] & ~(0xff << shift) | byte << shift;
}

/** Replaces the bits under `mask` with `bits`. */
export function setBits(
  attributes: Attributes,
  word: FlagWord,
  mask: number,
  bits: number,
): void {
  attributes[word] = (attributes[word] & ~mask | bits) >>> 0;
}

/** The input speed in effect: 0 stands for the output speed. */
export function inputSpeed(attributes: Attributes): number {
  return attributes.ispeed || attributes.ospeed;
}

/** Whether a terminal behaves the same under both. */
export function equal(a: Attributes, b: Attributes): boolean {
  const differentBits = a.iflag ^ b.iflag | a.oflag ^ b.oflag |
    (a.cflag ^ b.cflag) & ~NOT_CFLAGS |
    (a.lflag ^ b.lflag) & ~kernelOwnedLflags;
  if (differentBits || a.ospeed !== b.ospeed) return false;
  for (let i = 0; i < WORDS; i++) if (a.rest[i] !== b.rest[i]) return false;
  return inputSpeed(a) === inputSpeed(b);
}

/** Does to `a` what this OS's cfmakeraw does. */
export function makeRaw(a: Attributes): void {
  a.iflag = (a.iflag & ~cfmakeraw.clearIflag | cfmakeraw.setIflag) >>> 0;
  a.oflag = (a.oflag & ~C.OPOST) >>> 0;
  a.cflag = (a.cflag & ~(C.CSIZE | C.PARENB) | cfmakeraw.setCflag) >>> 0;
  a.lflag = (a.lflag & ~cfmakeraw.clearLflag) >>> 0;
  readSingleBytes(a);
}

/** Sets MIN 1 and TIME 0. */
export function readSingleBytes(attributes: Attributes): void {
  setChar(attributes, C.VMIN, 1);
  setChar(attributes, C.VTIME, 0);
}

/** The bits of the flags and characters that stay as they were set. */
export function comparedBits(): Uint8Array {
  const words = newStruct();
  words[IFLAG] = words[OFLAG] = -1;
  words[CFLAG] = ~NOT_CFLAGS;
  words[LFLAG] = ~kernelOwnedLflags;
  // The Linux kernel has only 19 of libc's 32 characters, and sets 17.
  const count = C.CBAUD ? 17 : C.NCCS;
  return new Uint8Array(words.buffer).fill(0xff, layout.cc, layout.cc + count);
}

/** Makes keys arrive one at a time, and not be shown. */
export function makeCbreak(attributes: Attributes): void {
  setBits(attributes, "lflag", C.ICANON | C.ECHO, 0);
  readSingleBytes(attributes);
}

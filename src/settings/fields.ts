// Where each name in Settings lives in the struct.

import {
  type Attributes,
  type FlagWord,
  getChar,
  setBits,
  setChar,
} from "../../ffi/os/termios_struct.ts";
import { C, type ConstantName } from "../../ffi/os/platform.ts";
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkSpeed,
  invalid,
} from "../util/check.ts";
import type { SpecialCharacter } from "./settings.ts";

/** A change to attributes whose values have been checked. */
export type Edit = (attributes: Attributes) => void;

export interface Field {
  group: FlagWord | "cc" | "speed";
  /** Where two names share bits, the one of higher rank is applied later. */
  rank: number;
  get(attributes: Attributes): boolean | SpecialCharacter | undefined;
  edit(value: unknown): Edit;
}

type Access = Omit<Field, "rank">;

const FLAGS: Record<FlagWord, string> = {
  iflag: `ignbrk brkint ignpar parmrk inpck istrip inlcr igncr icrnl iuclc ixon
    ixany ixoff imaxbel iutf8`,
  oflag: `opost olcuc onlcr ocrnl onocr onlret ofill ofdel oxtabs onoeot`,
  cflag: `cstopb cread parenb parodd cmspar hupcl clocal crtscts ccts_oflow
    crts_iflow cdtr_iflow cdsr_oflow mdmbuf cno_rtsdtr`,
  lflag: `isig icanon iexten echo echoe echok echoke echonl echoctl echoprt
    noflsh tostop xcase flusho pendin extproc altwerase nokerninfo`,
};

const CHARACTERS =
  `intr quit erase erase2 kill eof eol eol2 swtch start stop susp dsusp
    rprnt werase lnext discard status`;

const INDEX_NAMES: Partial<Record<string, string>> = {
  swtch: "vswtc",
  rprnt: "vreprint",
};

function constant(name: string): number | undefined {
  return C[name.toUpperCase() as ConstantName];
}

function flag(name: string, word: FlagWord, mask: number): Access {
  return {
    group: word,
    get: (attributes) => (attributes[word] & mask) >>> 0 === mask,
    edit(value): Edit {
      const bits = checkBoolean(name, value) ? mask : 0;
      return (attributes) => setBits(attributes, word, mask, bits);
    },
  };
}

/** A group of bits whose patterns are the constants `prefix` + 0 to 8. */
function choice(
  name: string,
  word: FlagWord,
  mask: number,
  prefix: string,
): Access {
  const values = [0, 1, 2, 3, 5, 6, 7, 8].filter((n) =>
    constant(prefix + n) !== undefined
  );
  return {
    group: word,
    get: (attributes) =>
      values.find((n) => constant(prefix + n) === (attributes[word] & mask)),
    edit(value): Edit {
      const bits = constant(prefix + checkChoice(name, value, values))!;
      return (attributes) => setBits(attributes, word, mask, bits);
    },
  };
}

function byte(
  index: number,
  toValue: (byte: number) => SpecialCharacter,
  toByte: (value: unknown) => number,
): Access {
  return {
    group: "cc",
    get: (attributes) => toValue(getChar(attributes, index)),
    edit(value): Edit {
      const byte = toByte(value);
      return (attributes) => setChar(attributes, index, byte);
    },
  };
}

function formatCharacter(byte: number): SpecialCharacter {
  if (byte === C._POSIX_VDISABLE) return null;
  if (byte < 0x20 || byte === 0x7f) {
    return "^" + String.fromCharCode(byte ^ 0x40);
  }
  return byte < 0x80 ? String.fromCharCode(byte) : byte;
}

function parseCharacter(name: string, value: unknown): number {
  if (value === null) return C._POSIX_VDISABLE;
  if (typeof value === "number") return checkInteger(name, value, 0, 255);
  const isString = typeof value === "string";
  if (isString && value.length === 1 && value < "\x80") {
    return value.charCodeAt(0);
  }
  if (isString && /^\^[?-_a-z]$/.test(value)) {
    return value.toUpperCase().charCodeAt(1) ^ 0x40;
  }
  throw invalid(
    isString ? RangeError : TypeError,
    name,
    value,
    'caret notation such as "^C", one ASCII character, a byte or null',
  );
}

function speed(name: string, ...directions: ("ispeed" | "ospeed")[]): Access {
  return {
    group: "speed",
    get(attributes): number | undefined {
      const rate = attributes[directions[0]];
      return directions.every((other) => attributes[other] === rate)
        ? rate
        : undefined;
    },
    edit(value): Edit {
      const rate = checkSpeed(name, value);
      return (attributes) =>
        directions.forEach((direction) => attributes[direction] = rate);
    },
  };
}

function buildFields(): Map<string, Field | null> {
  const table = new Map<string, Field | null>();
  const add = (
    name: string,
    found: number | undefined,
    access: (found: number) => Access,
  ): void => {
    table.set(
      name,
      found === undefined ? null : { ...access(found), rank: table.size },
    );
  };
  add("speed", 0, () => speed("speed", "ispeed", "ospeed"));
  for (const name of ["ispeed", "ospeed"] as const) {
    add(name, 0, () => speed(name, name));
  }
  for (const name of CHARACTERS.split(/\s+/)) {
    add(
      name,
      constant(INDEX_NAMES[name] ?? `v${name}`),
      (index) =>
        byte(index, formatCharacter, (value) => parseCharacter(name, value)),
    );
  }
  for (const name of ["min", "time"]) {
    add(
      name,
      constant(`v${name}`),
      (index) =>
        byte(index, Number, (value) => checkInteger(name, value, 0, 255)),
    );
  }
  add("csize", C.CSIZE, (mask) => choice("csize", "cflag", mask, "cs"));
  for (const prefix of ["nl", "cr", "tab", "bs", "vt", "ff"]) {
    const name = `${prefix}dly`;
    add(name, constant(name), (mask) => choice(name, "oflag", mask, prefix));
  }
  for (const word of Object.keys(FLAGS) as FlagWord[]) {
    for (const name of FLAGS[word].split(/\s+/)) {
      add(name, constant(name), (mask) => flag(name, word, mask));
    }
  }
  return table;
}

let table: Map<string, Field | null> | undefined;

/** Every setting by name; `null` for one that this OS lacks. */
export function fields(): ReadonlyMap<string, Field | null> {
  return table ??= buildFields();
}

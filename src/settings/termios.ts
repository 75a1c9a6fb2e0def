import {
  type Attributes,
  copy,
  decode,
  equal,
  getChar,
  newStruct,
  setChar,
} from "../../ffi/os/termios_struct.ts";
import { C, host } from "../../ffi/os/platform.ts";
import { checkInteger, checkSpeed, invalid } from "../util/check.ts";
import { format, toEdit, toSettings } from "./convert.ts";
import type { Edit } from "./fields.ts";
import type { Settings } from "./settings.ts";

/** The attributes that the next constructor call takes over. */
let adopted: Attributes | undefined;

/** A Termios that owns `attributes`. */
export function wrap(attributes: Attributes): Termios {
  adopted = attributes;
  return new Termios();
}

/** The attributes inside `termios`, which is checked to be one. */
export let unwrap: (termios: Termios) => Attributes;

/** Changes `termios` in place. */
export let modify: (termios: Termios, edit: Edit) => void;

/** JavaScript's bit operators give signed results, so negatives are flags too. */
function flagWord(name: string, value: unknown): number {
  return checkInteger(name, value, -(2 ** 31), 2 ** 32 - 1) >>> 0;
}

/**
 * A terminal's attributes: C's `struct termios`. Changing one changes no
 * terminal until it is passed to `tcsetattr`. `new Termios()` is all zeros.
 *
 * @example
 * ```ts
 * import { tcgetattr, TCSANOW, tcsetattr } from "@ttykit/termios/posix";
 *
 * const termios = tcgetattr(0);
 * console.log(termios.settings().erase);
 * tcsetattr(0, TCSANOW, termios.apply({ erase: "^H" }));
 * ```
 */
export class Termios {
  #attributes: Attributes = adopted ?? decode(newStruct());
  /** Made on request, and from then on the truth about the characters. */
  #cc: Uint8Array | undefined = adopted = undefined;

  static {
    unwrap = (termios) => {
      if (!(#attributes in Object(termios))) {
        throw invalid(TypeError, "termios", termios, "a Termios");
      }
      termios.#cc?.forEach((byte, index) =>
        setChar(termios.#attributes, index, byte)
      );
      return termios.#attributes;
    };
    modify = (termios, edit) => {
      edit(unwrap(termios));
      if (termios.#cc) termios.#fill(termios.#cc);
    };
    Object.defineProperty(this.prototype, host.inspect, {
      value: this.prototype.toString,
    });
  }

  #fill(cc: Uint8Array): Uint8Array {
    for (let i = 0; i < cc.length; i++) cc[i] = getChar(this.#attributes, i);
    return cc;
  }

  /** Input flags, such as ICRNL, as an unsigned 32-bit number. */
  get iflag(): number {
    return this.#attributes.iflag;
  }
  set iflag(value: number) {
    this.#attributes.iflag = flagWord("iflag", value);
  }

  /** Output flags, such as OPOST, as an unsigned 32-bit number. */
  get oflag(): number {
    return this.#attributes.oflag;
  }
  set oflag(value: number) {
    this.#attributes.oflag = flagWord("oflag", value);
  }

  /** Control flags, such as CS8, as an unsigned 32-bit number. */
  get cflag(): number {
    return this.#attributes.cflag;
  }
  set cflag(value: number) {
    this.#attributes.cflag = flagWord("cflag", value);
  }

  /** Local flags, such as ECHO, as an unsigned 32-bit number. */
  get lflag(): number {
    return this.#attributes.lflag;
  }
  set lflag(value: number) {
    this.#attributes.lflag = flagWord("lflag", value);
  }

  /** Input bits per second; 0 follows the output speed. */
  get ispeed(): number {
    return this.#attributes.ispeed;
  }
  set ispeed(value: number) {
    this.#attributes.ispeed = checkSpeed("ispeed", value);
  }

  /** Output bits per second; 0 hangs up. */
  get ospeed(): number {
    return this.#attributes.ospeed;
  }
  set ospeed(value: number) {
    this.#attributes.ospeed = checkSpeed("ospeed", value);
  }

  /** The special characters, indexed by VINTR, VMIN and so on. */
  get cc(): Uint8Array {
    return this.#cc ??= this.#fill(new Uint8Array(C.NCCS));
  }
  set cc(bytes: Uint8Array) {
    if (!(bytes instanceof Uint8Array) || bytes.length !== C.NCCS) {
      throw invalid(TypeError, "cc", bytes, `a Uint8Array of ${C.NCCS} bytes`);
    }
    this.cc.set(bytes);
  }

  /** Every setting that this OS has. `speed` is absent if the two differ. */
  settings(): Settings {
    return toSettings(unwrap(this));
  }

  /** Changes the settings given: all of them or, if one is invalid, none. */
  apply(settings: Settings): this {
    modify(this, toEdit(settings));
    return this;
  }

  /** An independent copy. */
  clone(): Termios {
    return wrap(copy(unwrap(this)));
  }

  /** Whether both hold the same, apart from bits that the kernel toggles. */
  equals(other: Termios): boolean {
    return equal(unwrap(this), unwrap(other));
  }

  /** The settings as `stty -a` would show them. */
  toString(): string {
    return format(unwrap(this));
  }

  /** Makes `JSON.stringify` write {@linkcode Termios.settings}. */
  toJSON(): Settings {
    return this.settings();
  }
}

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
 * The attributes of a terminal. This is C's `struct termios`.
 *
 * `tcgetattr` returns a terminal's attributes, and `new Termios()` creates attributes that are all
 * zero. The object is only a value: a change to it has no effect on any terminal until you pass it
 * to `tcsetattr`.
 *
 * You can change the attributes as bits, through fields such as {@linkcode Termios.lflag}, or by
 * name, with {@linkcode Termios.apply}. Assigning an invalid value to a field throws a `TypeError`
 * or a `RangeError`.
 *
 * The state is private, so a generic deep copy or deep comparison does not see it. Use
 * {@linkcode Termios.clone} and {@linkcode Termios.equals} instead.
 *
 * @example Change the erase character, and restore it
 * ```ts
 * import { tcgetattr, TCSANOW, tcsetattr } from "@ttykit/termios/posix";
 *
 * const saved = tcgetattr(0);
 * tcsetattr(0, TCSANOW, saved.clone().apply({ erase: "^H" }));
 * try {
 *   console.log(tcgetattr(0).settings().erase); // ^H
 * } finally {
 *   tcsetattr(0, TCSANOW, saved);
 * }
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

  /**
   * The input flags, such as `ICRNL`, as an unsigned 32-bit number. You may assign the negative
   * result of a bit operator.
   */
  get iflag(): number {
    return this.#attributes.iflag;
  }
  set iflag(value: number) {
    this.#attributes.iflag = flagWord("iflag", value);
  }

  /**
   * The output flags, such as `OPOST`, as an unsigned 32-bit number. You may assign the negative
   * result of a bit operator.
   */
  get oflag(): number {
    return this.#attributes.oflag;
  }
  set oflag(value: number) {
    this.#attributes.oflag = flagWord("oflag", value);
  }

  /**
   * The control flags, such as `CS8`, as an unsigned 32-bit number. You may assign the negative
   * result of a bit operator.
   *
   * Do not OR a speed such as `B9600` into these flags. Set `ispeed` and `ospeed` instead.
   */
  get cflag(): number {
    return this.#attributes.cflag;
  }
  set cflag(value: number) {
    this.#attributes.cflag = flagWord("cflag", value);
  }

  /**
   * The local flags, such as `ECHO`, as an unsigned 32-bit number. You may assign the negative
   * result of a bit operator.
   */
  get lflag(): number {
    return this.#attributes.lflag;
  }
  set lflag(value: number) {
    this.#attributes.lflag = flagWord("lflag", value);
  }

  /** The input speed, in bits per second. 0 makes the input use the output speed. */
  get ispeed(): number {
    return this.#attributes.ispeed;
  }
  set ispeed(value: number) {
    this.#attributes.ispeed = checkSpeed("ispeed", value);
  }

  /** The output speed, in bits per second. 0 hangs up the line when the attributes are set. */
  get ospeed(): number {
    return this.#attributes.ospeed;
  }
  set ospeed(value: number) {
    this.#attributes.ospeed = checkSpeed("ospeed", value);
  }

  /**
   * The special characters, MIN and TIME, as `NCCS` bytes. Index the array with `VINTR`, `VMIN` and
   * the other `V` constants.
   *
   * A change to an element changes these attributes. Assigning a whole array copies its bytes, and
   * the array must have the length `NCCS`.
   *
   * An element must be a number. A `Uint8Array` silently stores a string such as `"^C"` as 0. To
   * use caret notation, call {@linkcode Termios.apply}.
   */
  get cc(): Uint8Array {
    return this.#cc ??= this.#fill(new Uint8Array(C.NCCS));
  }
  set cc(bytes: Uint8Array) {
    if (!(bytes instanceof Uint8Array) || bytes.length !== C.NCCS) {
      throw invalid(TypeError, "cc", bytes, `a Uint8Array of ${C.NCCS} bytes`);
    }
    this.cc.set(bytes);
  }

  /**
   * Returns the attributes as named settings. It never throws.
   *
   * @returns A new object with every setting that this operating system has. It has no `speed` if
   * `ispeed` and `ospeed` differ.
   *
   * @example Read settings by name
   * ```ts
   * import { tcgetattr } from "@ttykit/termios/posix";
   *
   * const { echo, intr } = tcgetattr(0).settings();
   * console.log(echo, intr); // For example, true ^C
   * ```
   */
  settings(): Settings {
    return toSettings(unwrap(this));
  }

  /**
   * Changes the named settings in this object, and keeps the others. If any setting is invalid,
   * nothing is changed.
   *
   * @param settings The settings to change.
   * @returns This object, so that you can chain calls.
   * @throws {TypeError} If a name is unknown, this operating system lacks the setting, or a value
   * has the wrong type. Also if `settings` is itself a `Termios`: pass its `settings()` instead.
   * @throws {RangeError} If a value is not one that the setting accepts. Also if `speed`, `ispeed`
   * and `ospeed` are all present and `speed` equals neither of the other two.
   *
   * @example Change several settings at once
   * ```ts
   * import { tcgetattr, VINTR } from "@ttykit/termios/posix";
   *
   * const termios = tcgetattr(0).apply({ echo: false, intr: "^G" });
   * console.log(termios.cc[VINTR]); // 7
   * ```
   */
  apply(settings: Settings): this {
    modify(this, toEdit(settings));
    return this;
  }

  /**
   * Copies the attributes. It never throws.
   *
   * @returns A new object. Later changes to either object do not affect the other.
   *
   * @example Keep the original attributes
   * ```ts
   * import { tcgetattr } from "@ttykit/termios/posix";
   *
   * const saved = tcgetattr(0);
   * const hidden = saved.clone().apply({ echo: false });
   * console.log(saved.settings().echo, hidden.settings().echo); // true false
   * ```
   */
  clone(): Termios {
    return wrap(copy(unwrap(this)));
  }

  /**
   * Checks whether two objects hold the same attributes.
   *
   * The comparison ignores these differences:
   *
   * - `PENDIN`, `FLUSHO` and `EXTPROC` on macOS and FreeBSD, where the kernel changes them itself.
   * - The bits of `cflag` that are not settings: `CBAUD`, `CIBAUD` and `CIGNORE`.
   * - An input speed of 0 instead of one that equals the output speed.
   *
   * @param other The attributes to compare with.
   * @returns `true` if the attributes are the same.
   * @throws {TypeError} If `other` is not a `Termios`.
   *
   * @example Check that the terminal has not changed
   * ```ts
   * import { tcgetattr } from "@ttykit/termios/posix";
   *
   * const before = tcgetattr(0);
   * console.log(before.equals(tcgetattr(0))); // true
   * ```
   */
  equals(other: Termios): boolean {
    return equal(unwrap(this), unwrap(other));
  }

  /**
   * Formats the settings in the style of `stty -a`. `console.log` prints the same text. It never
   * throws.
   *
   * @returns Several lines of text. A flag that is disabled has a `-` before its name.
   *
   * @example Print the terminal's settings
   * ```ts
   * import { tcgetattr } from "@ttykit/termios/posix";
   *
   * console.log(tcgetattr(0).toString());
   * ```
   */
  toString(): string {
    return format(unwrap(this));
  }

  /**
   * Returns the value that `JSON.stringify` writes for this object. It never throws.
   *
   * @returns The same settings as {@linkcode Termios.settings}.
   *
   * @example Store the settings as JSON and load them again
   * ```ts
   * import { tcgetattr, Termios } from "@ttykit/termios/posix";
   *
   * const json = JSON.stringify(tcgetattr(0));
   * const loaded = new Termios().apply(JSON.parse(json));
   * console.log(loaded.settings().icanon);
   * ```
   */
  toJSON(): Settings {
    return this.settings();
  }
}

// The public options of the readers. src/reader/options.ts checks them.

import type { Guard } from "../util/guard_option.ts";

/**
 * The options that every reader accepts. The readers are {@linkcode readKey},
 * {@linkcode readKeySync}, {@linkcode readKeys}, {@linkcode readEvents}, {@linkcode readBytes} and
 * {@linkcode readPassword}.
 */
export interface ReadOptions {
  /**
   * The file descriptor of the terminal to read. If it is the master of a pseudo-terminal, the
   * reader changes no setting.
   *
   * By default, the library uses the first of these that is a terminal: stdin, the controlling
   * terminal (`/dev/tty`), stderr, stdout.
   */
  fd?: number;
  /**
   * A signal that cancels the read. When it is aborted, the reader restores the terminal and throws
   * the signal's reason.
   */
  signal?: AbortSignal;
  /**
   * How many milliseconds to wait for each key, event or chunk. When the time has passed, a stream
   * ends and the other readers return `null`. With 0, the reader takes only input that has already
   * arrived. By default there is no limit.
   *
   * @default {Infinity}
   */
  timeout?: number;
  /**
   * How many milliseconds to wait after an ESC byte before reporting the Escape key. Keys such as
   * the arrows send a sequence that starts with the same byte, so raise this value if a slow
   * connection splits those sequences.
   *
   * @default {50}
   */
  escapeTimeout?: number;
  /**
   * What restores the terminal if the program ends or stops during the read. See {@linkcode Guard}.
   *
   * @default {"hooks"}
   */
  guard?: Guard;
}

/**
 * The `detail` option of {@linkcode readKey}, {@linkcode readKeySync}, {@linkcode readKeys} and
 * {@linkcode readEvents}.
 *
 * @typeParam Detail The type of `detail`, from which the type of the keys follows.
 */
export interface DetailOptions<Detail extends boolean = boolean> {
  /**
   * Whether to report more about each key. If so, Ctrl+j is distinguished from Enter and Ctrl+h
   * from Backspace, and keys have the further fields of {@linkcode DetailedKeyEvent}.
   *
   * @default {false}
   */
  detail?: Detail;
}

/**
 * The `bytes` option of {@linkcode readKey}, {@linkcode readKeySync}, {@linkcode readKeys} and
 * {@linkcode readEvents}.
 *
 * @typeParam Bytes The type of `bytes`, from which the type of the events follows.
 */
export interface BytesOptions<Bytes extends boolean = boolean> {
  /**
   * Whether each event has the field `bytes`, with what the terminal sent for it. Use this to pass
   * keys on to another program. A resize and a resume have no bytes.
   *
   * @default {false}
   */
  bytes?: Bytes;
}

/**
 * Options that add further kinds of event to the stream of {@linkcode readEvents}.
 *
 * @typeParam Resize The type of `resize`.
 * @typeParam Resume The type of `resume`.
 * @typeParam Theme The type of `theme`.
 */
export interface ExtraEventOptions<
  Resize extends boolean = boolean,
  Resume extends boolean = boolean,
  Theme extends boolean = boolean,
> {
  /**
   * Whether to yield a {@linkcode ResizeEvent} when the window's size changes. Enabling this in a
   * Worker throws.
   *
   * If the size has changed since the program last received it, as from `windowSize()`, the stream
   * starts with such an event. So you can draw first, and start reading afterwards.
   *
   * @default {false}
   */
  resize?: Resize;
  /**
   * Whether to yield a {@linkcode ResumeEvent} when the job has the terminal again after a stop, as
   * after Ctrl-Z and `fg`. Enabling this in a Worker throws.
   *
   * @default {false}
   */
  resume?: Resume;
  /**
   * Whether to yield a {@linkcode ThemeEvent} when the terminal changes between dark and light
   * colours. The terminal must support these reports (mode 2031).
   *
   * @default {false}
   */
  theme?: Theme;
}

/**
 * Options for {@linkcode readEvents}. Each one asks the terminal for a kind of report, for as long
 * as the stream lasts.
 */
export interface ReadEventsOptions extends ReadOptions {
  /**
   * Whether to enable bracketed paste. Pasted text then arrives as one {@linkcode PasteEvent}
   * instead of as keys.
   *
   * @default {false}
   */
  paste?: boolean;
  /**
   * Which mouse actions to report, each as a {@linkcode MouseEvent}.
   *
   * - `false`: none.
   * - `true`: buttons, the wheel and drags.
   * - `"motion"`: those, and also every movement with no button held.
   *
   * @default {false}
   */
  mouse?: boolean | "motion";
  /**
   * Whether to yield a {@linkcode FocusEvent} when the window gains or loses the focus.
   *
   * @default {false}
   */
  focus?: boolean;
  /**
   * Whether to use the kitty keyboard protocol, if the terminal has it.
   *
   * `true` distinguishes keys that otherwise send the same bytes. A number from 1 to 31 is a sum of
   * the protocol's flags:
   *
   * - 1: distinguish ambiguous keys. This is the same as `true`.
   * - 2: report repeats and releases. Pass 3 to combine this with the first flag.
   * - 4: report alternate keys. The library always adds this flag.
   * - 8: report all keys as control sequences.
   * - 16: report each key's text. The library adds this flag whenever 8 is set.
   *
   * Ctrl-C and Ctrl-Z may then arrive as keys even outside raw mode, so handle them.
   *
   * @default {false}
   */
  kitty?: boolean | number;
  /**
   * Whether to distinguish keys that a plain terminal sends alike, such as Shift+Enter and Enter.
   *
   * The library asks for both the kitty keyboard protocol and xterm's modifyOtherKeys. The events
   * are the same whichever the terminal has. A terminal may have neither, so offer another key for
   * the same action.
   *
   * Ctrl-C and Ctrl-Z may then arrive as keys even outside raw mode, so handle them.
   *
   * @default {false}
   */
  extendedKeys?: boolean;
}

/** Options for {@linkcode readPassword}. */
export interface PasswordOptions extends ReadOptions {
  /**
   * A character to show for each character that is typed, such as `"*"`. It must be a single code
   * point. With the empty string, nothing is shown.
   *
   * @default {""}
   */
  mask?: string;
}

import type { WindowSize } from "../../ffi/libc/tty.ts";
import type { KeyName } from "./names.ts";

/**
 * A key that was pressed, repeated or released.
 *
 * Use {@linkcode matchesKey} to compare it with a shortcut, and `text` to insert what was typed.
 */
export interface KeyEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "key";
  /**
   * The key's character or name, as in the web's `KeyboardEvent`: for example `"a"`, `"é"`, `" "`,
   * `"Enter"` or `"F5"`. For Ctrl+a it is `"a"`, and `ctrlKey` is `true`.
   *
   * The type lists the names so that an editor can complete them, but any string is allowed. For a
   * table of only some keys, use `Record<string, T>`.
   */
  key: KeyName | (string & Record<never, never>);
  /**
   * The text that the key inserts. It is empty for named keys such as Enter and Tab, for shortcuts
   * such as Ctrl+a, and for releases.
   */
  text: string;
  /** Whether Ctrl was held. */
  ctrlKey: boolean;
  /** Whether Alt or Option was held. */
  altKey: boolean;
  /**
   * Whether Shift was held, as far as the terminal reports it. It is `true` for a capital letter,
   * unless the terminal reports that Caps Lock made the capital.
   */
  shiftKey: boolean;
  /** Whether Command, Super or Meta was held. */
  metaKey: boolean;
  /**
   * What happened to the key. Only the kitty keyboard protocol reports `"repeat"` and `"release"`:
   * see the `kitty` option of {@linkcode readEvents}.
   */
  action: "press" | "repeat" | "release";
}

/**
 * A key that was read with `detail: true`. Each further field is present only if the terminal
 * reports it, which mostly needs the kitty keyboard protocol.
 */
export interface DetailedKeyEvent extends KeyEvent {
  /** The key at the same position on a US keyboard, if that is a different key. */
  baseKey?: string;
  /** Where the key is, if the keyboard has more than one such key. */
  location?: "numpad" | "left" | "right";
  /** Whether Caps Lock was on. */
  capsLock?: boolean;
  /** Whether Num Lock was on. */
  numLock?: boolean;
  /** Whether Hyper was held. */
  hyperKey?: boolean;
}

/**
 * Text that was pasted while bracketed paste was on. Enable it with the `paste` option of
 * {@linkcode readEvents}. A paste of more than 16 MiB arrives as several events.
 */
export interface PasteEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "paste";
  /** The pasted text, with its line endings as they arrived from the terminal. */
  text: string;
}

/** An action of the mouse. Enable it with the `mouse` option of {@linkcode readEvents}. */
export interface MouseEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "mouse";
  /** What the mouse did. A `"move"` with a button is a drag. Turning the wheel is a `"scroll"`. */
  action: "press" | "release" | "move" | "scroll";
  /** The button, or the direction of the wheel. It is `"none"` if the report names no button. */
  button:
    | "left"
    | "middle"
    | "right"
    | "back"
    | "forward"
    | "wheelUp"
    | "wheelDown"
    | "wheelLeft"
    | "wheelRight"
    | "none";
  /** The column of the cell under the pointer. The leftmost column is 1. */
  column: number;
  /** The row of the cell under the pointer. The top row is 1. */
  row: number;
  /** Whether Ctrl was held. */
  ctrlKey: boolean;
  /** Whether Alt or Option was held. */
  altKey: boolean;
  /** Whether Shift was held. */
  shiftKey: boolean;
}

/**
 * Reports that the terminal's window has gained or lost the focus. Enable it with the `focus`
 * option of {@linkcode readEvents}.
 */
export interface FocusEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "focus";
  /** Whether the window has the focus now. */
  focused: boolean;
}

/**
 * A control sequence that is not a key, a paste, a mouse report or a focus report. An example is
 * the reply to a request that your program wrote to the terminal itself.
 */
export interface UnknownEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "unknown";
  /** The bytes of the sequence, starting with its ESC. */
  bytes: Uint8Array;
}

/** Any event that is decoded from a terminal's input. Check `type` to find out which it is. */
export type InputEvent =
  | KeyEvent
  | PasteEvent
  | MouseEvent
  | FocusEvent
  | UnknownEvent;

/**
 * An {@linkcode InputEvent} that was read with `detail: true`, so that a key is a
 * {@linkcode DetailedKeyEvent}.
 */
export type DetailedInputEvent =
  | Exclude<InputEvent, KeyEvent>
  | DetailedKeyEvent;

/** Reports the window's new size. Enable it with the `resize` option of {@linkcode readEvents}. */
export interface ResizeEvent extends WindowSize {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "resize";
}

/**
 * Reports that the job has the terminal again after a stop, as after Ctrl-Z and `fg`. The program
 * should draw its screen again. Enable it with the `resume` option of {@linkcode readEvents}.
 */
export interface ResumeEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "resume";
}

/**
 * Reports that the terminal has changed between dark and light colours. Enable it with the `theme`
 * option of {@linkcode readEvents}.
 */
export interface ThemeEvent {
  /** The kind of event. Check this field to narrow the event's type. */
  type: "theme";
  /** Whether the terminal's colours are dark now. */
  dark: boolean;
}

/**
 * An event that was read with `bytes: true`. Its `bytes` are what the terminal sent for it.
 *
 * @typeParam Event The type of the event.
 * @typeParam Bytes The type of the option. If it is `false`, the event is unchanged.
 */
export type WithBytes<Event, Bytes extends boolean = true> = Bytes extends true
  ? Event & { bytes: Uint8Array }
  : Event;

/** Every event that {@linkcode readEvents} can yield, whatever its options. */
export type AnyEvent = InputEvent | ResizeEvent | ResumeEvent | ThemeEvent;

/**
 * The stream that {@linkcode readKeys}, {@linkcode readEvents} and {@linkcode readBytes} return.
 *
 * Read it with `for await`. Leaving the loop ends the stream and restores the terminal. If you call
 * `next()` yourself, call `return()` when you have finished. A stream that has ended cannot be read
 * again.
 *
 * @typeParam T The type of the items: keys, events or chunks of bytes.
 */
export interface InputStream<T> extends AsyncIterableIterator<T> {
  /**
   * Ends the stream and undoes its changes to the terminal.
   *
   * It takes effect at once, even while a call of `next()` is waiting. That call then resolves with
   * `done: true`, and takes no key. Calling this method again does nothing.
   *
   * @param value Ignored. The parameter is part of the iterator protocol.
   * @returns A promise of `{ done: true, value: undefined }`.
   * @throws {TermiosError} If the OS refuses to restore the settings for a reason other than a
   * hang-up.
   *
   * @example End a loop from outside
   * ```ts
   * import { readKeys } from "@ttykit/termios";
   *
   * const keys = readKeys();
   * const timer = setTimeout(() => keys.return(), 3000);
   * for await (const { key } of keys) {
   *   if (key === "q") break;
   *   console.log(key);
   * }
   * clearTimeout(timer);
   * ```
   */
  return(value?: unknown): Promise<IteratorResult<T>>;
}

import type { WindowSize } from "../../ffi/libc/tty.ts";
import type { KeyName } from "./names.ts";

/** A key going down, repeating or coming up. */
export interface KeyEvent {
  /** Tells the events apart. */
  type: "key";
  /** As in the web's KeyboardEvent: `"a"`, `"é"`, `" "`, `"Enter"`, `"F5"`. */
  key: KeyName | (string & Record<never, never>);
  /** What to insert. Empty for named keys, shortcuts and releases. */
  text: string;
  /** Whether Ctrl was held. */
  ctrlKey: boolean;
  /** Whether Alt or Option was held. */
  altKey: boolean;
  /** Whether Shift was held, as far as the terminal says. True for a capital letter, unless it says Caps Lock. */
  shiftKey: boolean;
  /** Whether Command, Super or Meta was held. */
  metaKey: boolean;
  /** Only the kitty protocol reports anything but `"press"`. */
  action: "press" | "repeat" | "release";
}

/** A key with `detail` on. Each further field is there only if the terminal says. */
export interface DetailedKeyEvent extends KeyEvent {
  /** The key in the same place on a US keyboard, where that is another one. */
  baseKey?: string;
  /** Which of two like keys it was. */
  location?: "numpad" | "left" | "right";
  /** Whether Caps Lock was on. */
  capsLock?: boolean;
  /** Whether Num Lock was on. */
  numLock?: boolean;
  /** Whether Hyper was held. */
  hyperKey?: boolean;
}

/** Text that was pasted while bracketed paste was on. */
export interface PasteEvent {
  /** Tells the events apart. */
  type: "paste";
  /** The text, with its line endings as they arrived. */
  text: string;
}

/** A mouse report. */
export interface MouseEvent {
  /** Tells the events apart. */
  type: "mouse";
  /** A `"move"` with a button is a drag. The wheel gives `"scroll"`. */
  action: "press" | "release" | "move" | "scroll";
  /** The button or wheel direction; `"none"` where the report names none. */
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
  /** The cell's column, from 1. */
  column: number;
  /** The cell's row, from 1. */
  row: number;
  /** Whether Ctrl was held. */
  ctrlKey: boolean;
  /** Whether Alt or Option was held. */
  altKey: boolean;
  /** Whether Shift was held. */
  shiftKey: boolean;
}

/** The terminal's window gaining or losing the focus. */
export interface FocusEvent {
  /** Tells the events apart. */
  type: "focus";
  /** Whether it has the focus now. */
  focused: boolean;
}

/** A control sequence that is none of the above, such as a reply to a query. */
export interface UnknownEvent {
  /** Tells the events apart. */
  type: "unknown";
  /** The whole sequence, from its ESC. */
  bytes: Uint8Array;
}

/** Anything that a terminal sends. */
export type InputEvent =
  | KeyEvent
  | PasteEvent
  | MouseEvent
  | FocusEvent
  | UnknownEvent;

/** {@linkcode InputEvent} with `detail` on. */
export type DetailedInputEvent =
  | Exclude<InputEvent, KeyEvent>
  | DetailedKeyEvent;

/** The window has a new size. */
export interface ResizeEvent extends WindowSize {
  /** Tells the events apart. */
  type: "resize";
}

/** The job has its terminal again after a stop, and should redraw. */
export interface ResumeEvent {
  /** Tells the events apart. */
  type: "resume";
}

/** The terminal has changed between dark and light colours. */
export interface ThemeEvent {
  /** Tells the events apart. */
  type: "theme";
  /** Whether its colours are dark now. */
  dark: boolean;
}

/** What a reader gives as it goes. Leaving a `for await` loop ends it too. */
export interface InputStream<T> extends AsyncIterableIterator<T> {
  /** Ends the stream and undoes its changes, even while a `next()` waits. */
  return(value?: unknown): Promise<IteratorResult<T>>;
}

/** A key going down, repeating or coming up. */
export interface KeyEvent {
  /** Tells the events apart. */
  type: "key";
  /** As in the web's KeyboardEvent: `"a"`, `"é"`, `" "`, `"Enter"`, `"F5"`. */
  key: string;
  /** What to insert. Empty for named keys, shortcuts and releases. */
  text: string;
  /** Whether Ctrl was held. */
  ctrlKey: boolean;
  /** Whether Alt or Option was held. */
  altKey: boolean;
  /** Whether Shift was held, as far as the terminal says. True for A to Z. */
  shiftKey: boolean;
  /** Whether Command, Super or Meta was held. */
  metaKey: boolean;
  /** Only the kitty protocol reports anything but `"press"`. */
  action: "press" | "repeat" | "release";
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

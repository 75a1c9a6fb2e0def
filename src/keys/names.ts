// The names of keys and shortcuts as types, so that an editor can complete them.

/**
 * The name of a key that is not a character. The keys of the kitty protocol, such as `"F13"` and
 * `"MediaPlay"`, have further names.
 */
export type KeyName =
  | "Enter"
  | "Tab"
  | "Escape"
  | "Backspace"
  | "Delete"
  | "Insert"
  | "Home"
  | "End"
  | "PageUp"
  | "PageDown"
  | "ArrowUp"
  | "ArrowDown"
  | "ArrowLeft"
  | "ArrowRight"
  | "Clear"
  | `F${1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12}`;

/**
 * A key with its modifiers, such as `"q"`, `"ctrl+c"` or `"shift+Tab"`. The type accepts any
 * string. It lists the usual shortcuts only so that an editor can complete them.
 */
export type Shortcut =
  | `${"" | "ctrl+" | "alt+" | "shift+" | "meta+"}${KeyName | "Space"}`
  | `ctrl+${"a" | "c" | "d" | "e" | "k" | "l" | "r" | "u" | "w" | "z"}`
  | (string & Record<never, never>);

// The names of keys and shortcuts as types, so that an editor can complete them.

/**
 * The name of a key that is not a character, as it appears in the `key` of a {@linkcode KeyEvent}.
 *
 * This type lists the usual names, so that an editor can complete them. The kitty keyboard protocol
 * reports further keys, with names such as `"F13"` and `"MediaPlay"`.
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
 * A key with its modifiers, written as text, such as `"q"`, `"ctrl+c"` or `"shift+Tab"`.
 * {@linkcode matchesKey} describes the syntax.
 *
 * The type accepts any string, so a misspelling is detected only at run time. It lists the usual
 * shortcuts so that an editor can complete them.
 */
export type Shortcut =
  | `${"" | "ctrl+" | "alt+" | "shift+" | "meta+"}${KeyName | "Space"}`
  | `ctrl+${"a" | "c" | "d" | "e" | "k" | "l" | "r" | "u" | "w" | "z"}`
  | (string & Record<never, never>);

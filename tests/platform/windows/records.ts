// @ts-nocheck: tests need no types
// Key records, as Windows makes them on a US keyboard.

export const [RIGHT_ALT, ALT, RIGHT_CTRL, CTRL] = [1, 2, 4, 8];
export const [SHIFT, NUM_LOCK, ENHANCED] = [0x10, 0x20, 0x100];
const ALT_GR = RIGHT_ALT | CTRL;

/** The virtual key of each named key that sends a control sequence. */
export const NAMED = {
  ...{ Clear: 0x0c, PageUp: 0x21, PageDown: 0x22, End: 0x23, Home: 0x24 },
  ...{ ArrowLeft: 0x25, ArrowUp: 0x26, ArrowRight: 0x27, ArrowDown: 0x28 },
  ...{ Insert: 0x2d, Delete: 0x2e },
  ...Object.fromEntries(
    Array.from({ length: 24 }, (_, i) => [`F${i + 1}`, 0x70 + i]),
  ),
};

export const down = (virtualKey, text = "", state = 0, repeat = 1) => ({
  isDown: true,
  repeat,
  virtualKey,
  scanCode: virtualKey && 1,
  unit: text.charCodeAt(0) || 0,
  state,
});

export const up = (...args) => ({ ...down(...args), isDown: false });

/** A key going down and up. */
export const stroke = (...args) => [down(...args), up(...args)];

export const named = (name, state = 0) =>
  stroke(NAMED[name], "", state | ENHANCED);

/** Each UTF-16 unit of `text` as a stroke. */
export const typed = (text) =>
  text.split("").flatMap((unit) =>
    stroke(
      /[a-z\d\r\t ]/i.test(unit) ? unit.toUpperCase().charCodeAt(0) : 0xe7,
      unit,
      /[A-Z]/.test(unit) ? SHIFT : 0,
    )
  );

/** `text` as the console queues it when its input mode has the VT bit. */
export const vt = (text) => text.split("").map((unit) => down(0, unit));

/** A character spelt on the number pad with Alt held. */
const altCode = (digits, unit) => [
  down(0x12, "", ALT),
  ...[...digits].flatMap((digit) => stroke(0x60 + Number(digit), "", ALT)),
  up(0x12, unit),
];

export const CTRL_C = stroke(0x43, "\x03", CTRL);

/** Records of every kind, and the events that they are. */
export const SAMPLES = [
  [typed("aZ \r\t"), "a", "shift+Z", " ", "Enter", "Tab"],
  [stroke(0x08, "\b"), "Backspace"],
  [stroke(0x09, "\t", SHIFT), "shift+Tab"],
  [[down(0x11, "", CTRL), ...stroke(0x41, "\x01", CTRL), up(0x11)], "ctrl+a"],
  [stroke(0x20, " ", CTRL), "ctrl+ "],
  [stroke(0x32, "", CTRL | SHIFT), "ctrl+ "],
  [stroke(0x58, "x", ALT), "alt+x"],
  [stroke(0x58, "", ALT | CTRL), "ctrl+alt+x"],
  [[...stroke(0x51, "@", ALT_GR), ...stroke(0x45, "€", ALT_GR)], "@", "€"],
  [stroke(0x20, " ", ALT_GR), " "],
  // Dead keys, of which the second needs AltGr.
  [[down(0xdd), up(0xdd, "´"), ...stroke(0x45, "é")], "é"],
  [[...stroke(0x32, "", ALT_GR), ...stroke(0x4e, "ñ")], "ñ"],
  [altCode("0233", "é"), "é"],
  // With NumLock off, the pad's digits are the keys that it shows.
  [[down(0x12, "", ALT), ...stroke(0x23, "", ALT), up(0x12, "☺")], "☺"],
  [typed("😀"), "😀"],
  [[...altCode("63", "\ud83d"), ...altCode("63", "\ude00")], "😀"],
  [
    [down(0x42, "b", 0, 3), down(NAMED.F5, "", 0, 2)],
    "b",
    "b",
    "b",
    "F5",
    "F5",
  ],
  [named("ArrowLeft", ALT), "alt+ArrowLeft"],
  [named("F3", CTRL | SHIFT), "ctrl+shift+F3"],
  [
    [...vt("\x1b[1;5A"), ...named("Home"), ...vt("日😀")],
    "ctrl+ArrowUp",
    "Home",
    "日",
    "😀",
  ],
];

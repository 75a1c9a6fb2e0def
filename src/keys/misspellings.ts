// Guesses what a misspelt shortcut was meant to be, for an error message.

/** What other libraries and keyboards call the keys. */
const OTHER_KEY_NAMES: Partial<Record<string, string>> = {
  esc: "Escape",
  up: "ArrowUp",
  down: "ArrowDown",
  left: "ArrowLeft",
  right: "ArrowRight",
  uparrow: "ArrowUp",
  downarrow: "ArrowDown",
  leftarrow: "ArrowLeft",
  rightarrow: "ArrowRight",
  return: "Enter",
  ret: "Enter",
  cr: "Enter",
  bs: "Backspace",
  del: "Delete",
  ins: "Insert",
  pgup: "PageUp",
  pgdn: "PageDown",
  pgdown: "PageDown",
  spacebar: "Space",
  spc: "Space",
  plus: "+",
  minus: "-",
};

/** The single letters are those of Emacs and tmux, where M is Alt. */
const MODIFIER_NAMES: Record<string, string[]> = {
  ctrl: ["ctrl", "control", "ctl", "c"],
  alt: ["alt", "option", "opt", "m", "a"],
  shift: ["shift", "s"],
  meta: ["meta", "cmd", "command", "super", "win"],
  hyper: ["hyper"],
};

/** Returns whether one letter added, removed or changed, or two swapped, makes `a` into `b`. */
function isOneSlipApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restOfA, restOfB] = [a.slice(same), b.slice(same)];
  return restOfA.slice(1) === restOfB || restOfA === restOfB.slice(1) ||
    restOfA.slice(1) === restOfB.slice(1) ||
    restOfA[1] + restOfA[0] + restOfA.slice(2) === restOfB;
}

/** In a shorter word, one slip leaves too little to go by. */
const SHORTEST_GUESSED = 4;

function closest(word: string, names: string[]): string | undefined {
  const exact = names.find((name) => name.toLowerCase() === word);
  if (exact || word.length < SHORTEST_GUESSED) return exact;
  return names.find((name) => isOneSlipApart(word, name.toLowerCase()));
}

function guessKey(text: string, keyNames: string[]): string | undefined {
  if ([...text].length === 1) return text;
  const word = text.toLowerCase().replace(/[-_ ]/g, "");
  const isOtherName = Object.keys(OTHER_KEY_NAMES).includes(word);
  return isOtherName ? OTHER_KEY_NAMES[word] : closest(word, keyNames);
}

function guessModifier(text: string): string | undefined {
  return Object.keys(MODIFIER_NAMES)
    .find((name) => closest(text.toLowerCase(), MODIFIER_NAMES[name]));
}

/** Returns the right spelling of `shortcut`, or `undefined` if there is no good guess. */
export function guessShortcut(
  shortcut: string,
  keyNames: string[],
): string | undefined {
  let rest = shortcut.trim().replace(/^<(.+)>$/, "$1")
    .replace(/^\^(?=.)/, "ctrl+");
  let modifiers = "";
  for (;;) {
    const [, word, after] = /^([a-z]+) *[-+_ ] *(.+)$/i.exec(rest) ?? [];
    const modifier = word && guessModifier(word);
    if (!modifier) break;
    modifiers += `${modifier}+`;
    rest = after;
  }
  const key = guessKey(rest, keyNames);
  if (!key) return undefined;
  const isCtrlLetter = modifiers.includes("ctrl") && /^[A-Z]$/.test(key);
  return modifiers + (isCtrlLetter ? key.toLowerCase() : key);
}

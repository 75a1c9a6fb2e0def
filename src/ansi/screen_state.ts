// What a program's output has switched on in the terminal, and the text that undoes
// and redoes it. Nothing here does I/O.

import { CSI, isString, type Sequence } from "./scanner.ts";
import type { Around } from "./switches.ts";
import { Pen } from "./pen.ts";

const [WRAP, CURSOR, KEYPAD, SYNCHRONIZED] = [7, 25, 66, 2026];
export const ALTERNATE: readonly number[] = [47, 1047, 1049];
/** A terminal has one of these at a time, and turning any off turns off that one. */
export const MOUSE = [9, 1000, 1002, 1003];
const REPORTS = [...MOUSE, 1004, 2031, 2048];
const FOLLOWED = [
  ...REPORTS,
  1,
  WRAP,
  CURSOR,
  KEYPAD,
  1005,
  1006,
  1015,
  1016,
  2004,
  SYNCHRONIZED,
];
/** What a soft reset is sure to put back. */
const SOFT = [1, WRAP, CURSOR, KEYPAD];

/** For `changedNames`. Where the library has an option for a mode, this is that option's name. */
const MODE_NAMES: Record<string, readonly number[]> = {
  hideCursor: [CURSOR],
  mouse: [...MOUSE, 1005, 1006, 1015, 1016],
  paste: [2004],
  focus: [1004],
  theme: [2031],
  sizeReports: [2048],
  lineWrap: [WRAP],
  applicationCursor: [1],
  applicationKeypad: [KEYPAD],
  synchronizedOutput: [SYNCHRONIZED],
};

const SGR = 0x6d;
/** More than any terminal keeps. */
const MOST_PUSHES = 64;
/** kitty's flags for releases and for all keys, under which even a modifier is reported. */
const NOISY_FLAGS = 2 | 8;

/** The sequence that takes a private mode away from its default, or back. */
function switchText(mode: number, isChanged: boolean): string {
  if (mode === KEYPAD) return isChanged ? "\x1b=" : "\x1b>";
  const isOnByDefault = mode === WRAP || mode === CURSOR;
  return `\x1b[?${mode}${isChanged === isOnByDefault ? "l" : "h"}`;
}

/** What each of the two screens has of its own. */
interface Screen {
  /** kitty's flags: those that the program found, as it has changed them, then its pushes. */
  kitty: number[];
  savedPen: Pen;
}

function newScreen(): Screen {
  return { kitty: [0], savedPen: new Pen() };
}

function popText({ kitty: [base, ...pushes] }: Screen): string {
  return (pushes.length > 0 ? `\x1b[<${pushes.length}u` : "") +
    (base ? "\x1b[=0u" : "");
}

function pushText({ kitty: [base, ...pushes] }: Screen): string {
  return (base ? `\x1b[=${base}u` : "") +
    pushes.map((flags) => `\x1b[>${flags}u`).join("");
}

/** Sends `text` to the alternate screen from the main one, and changes neither. */
function onHiddenScreen(text: string): string {
  return text && `\x1b[?47h${text}\x1b[?47l`;
}

/** Setting a scroll region moves the cursor. */
function regionText(region: string): string {
  return `\x1b7\x1b[${region}r\x1b8`;
}

export class ScreenState {
  /** Whether one of the library's modes has the alternate screen on. */
  isOnModeScreen = false;
  /** The mode by which the program has entered the alternate screen, or 0. */
  alternate = 0;
  /** The private modes that are not at their default, oldest first. */
  #modes = new Set<number>();
  /** Those that have not been at some point since {@linkcode copy}. */
  #touched = new Set<number>();
  #screens = [newScreen(), newScreen()];
  #pen = new Pen();
  #otherKeys = 0;
  #cursorShape = 0;
  /** The last scroll region, and the main screen's: in some terminals each has its own. */
  #region = "";
  #mainRegion = "";
  readonly #rows: () => number;

  constructor(rows: () => number) {
    this.#rows = rows;
  }

  copy(): ScreenState {
    const copy = Object.assign(new ScreenState(this.#rows), this);
    copy.#modes = new Set(this.#modes);
    copy.#touched = new Set(this.#modes);
    copy.#screens = this.#screens
      .map(({ kitty, savedPen }) => ({ kitty: kitty.slice(), savedPen }));
    copy.#pen = this.#pen.copy();
    copy.#otherKeys = this.#otherKeys;
    copy.#cursorShape = this.#cursorShape;
    copy.#region = this.#region;
    copy.#mainRegion = this.#mainRegion;
    return copy;
  }

  /** The colours and attributes as they are now. Do not change them. */
  get pen(): Pen {
    return this.#pen;
  }

  get #isOnAlternate(): boolean {
    return this.alternate !== 0 || this.isOnModeScreen;
  }

  get #screen(): Screen {
    return this.#screens[Number(this.#isOnAlternate)];
  }

  /** Whether the terminal sends what a shell would take for typing. */
  get hasReports(): boolean {
    return REPORTS.some((mode) => this.#modes.has(mode)) ||
      (this.#screen.kitty.at(-1)! & NOISY_FLAGS) !== 0;
  }

  /** The level of modifyOtherKeys. */
  get otherKeys(): number {
    return this.#otherKeys;
  }

  /** Returns the one of `modes` that was turned on last, if any is on. */
  newestOf(modes: readonly number[]): number | undefined {
    return [...this.#modes].filter((mode) => modes.includes(mode)).at(-1);
  }

  /** A name for each thing that is not as it was at first. */
  get changedNames(): string[] {
    const isChanged: Record<string, boolean> = {
      altScreen: this.alternate !== 0,
    };
    for (const [name, modes] of Object.entries(MODE_NAMES)) {
      isChanged[name] = this.newestOf(modes) !== undefined;
    }
    isChanged.kitty = this.#screens.some((one) => popText(one) !== "");
    isChanged.extendedKeys = this.#otherKeys !== 0;
    isChanged.scrollRegion = this.#region + this.#mainRegion !== "";
    isChanged.cursorShape = this.#cursorShape !== 0;
    isChanged.textStyle = !this.#pen.isPlain;
    return Object.keys(isChanged).filter((name) => isChanged[name]);
  }

  on(sequence: Sequence): void {
    const { marks, final } = sequence;
    const isCsi = sequence.kind === CSI;
    if (isCsi && marks === "") {
      // Frames are made of these, so they get no further than they must.
      if (final === SGR) return this.#pen.apply(sequence);
      if (final < 0x72) return;
    }
    if (isString(sequence.kind)) return;
    const name = `${isCsi ? "[" : ""}${marks}${String.fromCharCode(final)}`;
    this.#apply(name, sequence.numbers.slice(0, sequence.count));
  }

  #apply(name: string, numbers: number[]): void {
    const [first, second = 0] = numbers;
    const { kitty } = this.#screen;
    switch (name) {
      case "[?h":
      case "[?l":
        return numbers.forEach((mode) => this.#set(mode, name === "[?h"));
      case "[?r": // It restores saved modes, which are most likely the defaults.
        return numbers.forEach((mode) =>
          this.#set(mode, mode === WRAP || mode === CURSOR)
        );
      case "=":
      case ">":
        return this.#set(KEYPAD, name === "=");
      case "7":
      case "8":
        return this.#set(1048, name === "7");
      case "[r":
        this.#region = first <= 1 && (!second || second >= this.#rows())
          ? ""
          : `${first};${second}`;
        if (!this.#isOnAlternate) this.#mainRegion = this.#region;
        return;
      case "[ q":
        return void (this.#cursorShape = first);
      case "[>m":
      case "[>n":
        if (first === 4 || numbers.length === 1 && first === 0) {
          this.#otherKeys = second;
        }
        return;
      case "[>u":
        return void (kitty.length <= MOST_PUSHES && kitty.push(first));
      case "[<u":
        return void (kitty.length = Math.max(kitty.length - (first || 1), 1));
      case "[=u": {
        const flags = kitty.pop()!;
        return void kitty.push(
          second === 2 ? flags | first : second === 3 ? flags & ~first : first,
        );
      }
      case "c":
        this.#modes.clear();
        this.#screens = [newScreen(), newScreen()];
        this.alternate = this.#otherKeys = this.#cursorShape = 0;
        return this.#apply("[!p", []);
      case "[!p":
        SOFT.forEach((mode) => this.#modes.delete(mode));
        this.#pen = new Pen();
        this.#screen.savedPen = new Pen();
        return this.#apply("[r", [0]);
    }
  }

  #set(mode: number, isOn: boolean): void {
    const savesCursor = mode === 1048 || mode === 1049;
    if (savesCursor && isOn) this.#screen.savedPen = this.#pen.copy();
    if (ALTERNATE.includes(mode)) {
      this.alternate = isOn ? this.alternate || mode : 0;
    }
    if (mode === 1049 && !isOn) this.#pen = this.#screens[0].savedPen.copy();
    else if (savesCursor && !isOn) this.#pen = this.#screen.savedPen.copy();
    if (!FOLLOWED.includes(mode)) return;
    const others = MOUSE.includes(mode) && !isOn ? MOUSE : [mode];
    others.forEach((one) => this.#modes.delete(one));
    if (isOn === (mode === WRAP || mode === CURSOR)) return;
    this.#modes.add(mode);
    this.#touched.add(mode);
  }

  /** The modes that `own`, the text of the library's modes, does not switch anyway. */
  #modesBeside(own: string, isChanged: boolean, all: Set<number>): string {
    return [...all].filter((mode) => !isChanged || mode !== SYNCHRONIZED)
      .map((mode) => switchText(mode, isChanged))
      .filter((text) => !own.includes(text)).join("");
  }

  /**
   * What to send around `own` to put everything back. With `isMidWrite`, the output since
   * the {@linkcode copy} may have been cut anywhere.
   */
  undo(own: string, isMidWrite = false): Around {
    const [main, other] = this.#screens;
    const isLeftByOwn = own.includes(switchText(1049, false));
    const leaves = this.alternate !== 0 && !isLeftByOwn;
    const isOnAlternate = leaves || isLeftByOwn;
    const isColoured = !this.#pen.isPlain || isMidWrite ||
      this.alternate === 1049 && !main.savedPen.isPlain;
    const after = [
      leaves && switchText(this.alternate, false),
      !isOnAlternate && onHiddenScreen(popText(other)),
      popText(main),
      (this.#region || this.#mainRegion) && regionText(""),
      this.#modesBeside(own, false, isMidWrite ? this.#touched : this.#modes),
      this.#otherKeys && "\x1b[>4m",
      this.#cursorShape && "\x1b[0 q",
      isColoured && "\x1b[0m",
    ];
    // Output that was not seen, such as a child's, may have left the alternate screen. Leaving
    // it twice would move the cursor back, so it is entered first, which does no harm there.
    const reenter = leaves && this.alternate === 1049
      ? switchText(1049, true)
      : "";
    return [
      isOnAlternate ? reenter + popText(other) : "",
      after.filter(Boolean).join(""),
    ];
  }

  /** What to send around `own` to have everything again after {@linkcode undo}. */
  redo(own: string): Around {
    const [main, other] = this.#screens;
    const isEnteredByOwn = own.includes(switchText(1049, true));
    const enters = this.alternate !== 0 && !isEnteredByOwn;
    const before = [
      pushText(main),
      this.#mainRegion && regionText(this.#mainRegion),
      enters && switchText(this.alternate, true),
    ];
    const isOnAlternate = enters || isEnteredByOwn;
    const after = [
      isOnAlternate ? pushText(other) : onHiddenScreen(pushText(other)),
      isOnAlternate && this.#region && regionText(this.#region),
      this.#modesBeside(own, true, this.#modes),
      this.#otherKeys && `\x1b[>4;${this.#otherKeys}m`,
      this.#cursorShape && `\x1b[${this.#cursorShape} q`,
      String(this.#pen),
    ];
    return [before.filter(Boolean).join(""), after.filter(Boolean).join("")];
  }
}

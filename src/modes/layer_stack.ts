import { type Attributes, copy, equal } from "../../ffi/termios_struct.ts";
import { withoutSigttou } from "../../ffi/signals.ts";
import { C } from "../../ffi/platform.ts";
import { sleepSync } from "../../ffi/poll.ts";
import { tryGetAttributes } from "../../ffi/termios_calls.ts";
import { isBackground } from "../../ffi/tty.ts";
import { setVerified } from "../posix/verified.ts";
import { type Layer, NO_REPORTS, type Placed, wantedReports } from "./layer.ts";
import type { Terminal } from "./terminal.ts";
import { SHELL_MILLISECONDS } from "../guard/watchdog.ts";

/** A call that wants a layer on a terminal. */
export interface Request {
  /** The caller's descriptor, and the attributes just read from it. */
  fd: number;
  current: Attributes;
  when: number;
  action: string;
}

function edited(attributes: Attributes, layer: Layer): Attributes {
  const result = copy(attributes);
  layer.edit(result);
  return result;
}

/** The stack of layers on one terminal. */
export class Device {
  readonly terminal: Terminal;
  readonly stack: Placed[] = [];
  /**
   * The terminal is handed back, as while the job is in the background. Layers
   * may come and go meanwhile, and take effect at {@linkcode retake}.
   */
  released = false;
  /** The attributes that the stack adds up to. */
  #top: Attributes;

  constructor(terminal: Terminal, current: Attributes) {
    this.terminal = terminal;
    this.#top = current;
  }

  /** The user's own settings. */
  get base(): Attributes {
    return this.stack[0]?.saved ?? this.#top;
  }

  /** A pause has nothing to go back to once the last mode has ended. */
  get isBare(): boolean {
    return this.stack.every(({ layer }) => layer.kind === "pause");
  }

  /** An exit empties the stack and closes the terminal under its claims. */
  get isOpen(): boolean {
    return this.stack.length > 0;
  }

  get isPaused(): boolean {
    return this.stack.at(-1)?.layer.kind === "pause";
  }

  /** Whether reading now would take keys that are meant for another program. */
  isClosedTo(reader: Placed): boolean {
    const { stack } = this;
    for (let i = stack.length - 1; i >= 0 && stack[i] !== reader; i--) {
      if (stack[i].layer.kind === "pause") return true;
    }
    return this.released;
  }

  /** Puts `layer` on top or, if that throws, changes nothing. */
  push(layer: Layer, { fd, current, when, action }: Request): Placed {
    const { terminal, stack } = this;
    const placed = { layer, saved: this.released ? this.#top : current };
    const to = edited(placed.saved, layer);
    if (layer.guard === "watchdog" && !terminal.isWatched) {
      terminal.watch(fd, this.base, current);
    }
    stack.push(placed);
    try {
      const reports = wantedReports(stack);
      if (this.released) this.#top = to;
      else {
        const isNeedless = layer.kind === "reader" && equal(current, to);
        terminal.begin(reports, !isNeedless);
        this.#top = isNeedless
          ? to
          : setVerified(fd, { from: current, to, when, action });
        terminal.report(reports);
      }
    } catch (error) {
      this.remove(placed);
      throw error;
    }
    this.#settle();
    return placed;
  }

  /** Takes a layer out, and applies the ones above it to what lay beneath. */
  remove(placed: Placed, when: number = C.TCSANOW): void {
    const { terminal, stack } = this;
    const index = stack.indexOf(placed);
    if (index < 0) return;
    const isTop = index === stack.length - 1;
    if (!this.released && isBackground(terminal.fd)) this.release();
    const before = this.#top;
    let top = placed.saved;
    for (let i = index + 1; i < stack.length; i++) {
      stack[i].saved = top;
      top = edited(top, stack[i].layer);
      stack[i - 1] = stack[i];
    }
    stack.pop();
    this.#top = top;
    try {
      if (this.released) return;
      // Whatever was done to the terminal during a mode or a pause is undone.
      const undoesAll = isTop || this.isBare;
      const mustSet = undoesAll && placed.layer.kind !== "reader" ||
        !equal(before, top);
      const reports = wantedReports(stack);
      terminal.begin(reports, mustSet);
      terminal.report(reports);
      if (mustSet) terminal.set(top, when);
    } finally {
      this.#settle();
    }
  }

  /** Gives the user's settings back, and keeps the stack. */
  release(): void {
    if (this.released) return;
    this.released = true;
    withoutSigttou(() => {
      this.terminal.report(NO_REPORTS);
      if (!this.isPaused) this.#restoreIfOurs();
    });
    this.#settle();
  }

  /**
   * The shell can get in first, as when Ctrl-Z stops a wrapper such as npm. Any
   * settings that it puts in place are not ours to replace, but dash puts none.
   */
  #restoreIfOurs(): void {
    const { terminal } = this;
    let live = tryGetAttributes(terminal.fd);
    if (isBackground(terminal.fd)) {
      if (!live || !equal(live, this.#top)) return;
      sleepSync(SHELL_MILLISECONDS);
      live = tryGetAttributes(terminal.fd);
      if (!live || !equal(live, this.#top)) return;
    }
    if (live) this.#top = live;
    terminal.set(this.base);
  }

  /** Applies the stack again, unless another job has the terminal. */
  retake(): void {
    const { terminal } = this;
    if (isBackground(terminal.fd)) return this.release();
    this.released = false;
    if (!this.isPaused) {
      const reports = wantedReports(this.stack);
      terminal.begin(reports, true);
      terminal.set(this.#top);
      terminal.report(reports);
    }
    this.#settle();
  }

  /**
   * Whether the user's settings are back in place of ours, which is what a shell
   * leaves after a stop that no listener could see.
   */
  get wasReset(): boolean {
    if (this.released || equal(this.#top, this.base)) return false;
    const live = tryGetAttributes(this.terminal.fd);
    return live !== undefined && equal(live, this.base);
  }

  #settle(): void {
    let wantsWatchdog = false;
    for (const { layer } of this.stack) {
      wantsWatchdog ||= layer.guard === "watchdog";
      layer.onChange?.();
    }
    if (wantsWatchdog) this.terminal.commit(!this.released && !this.isPaused);
    else this.terminal.unwatch();
  }
}

import { C, has } from "../../ffi/os/platform.ts";
import { sleepSync } from "../../ffi/libc/poll.ts";
import type { Block } from "../../ffi/native/guard_memory.ts";
import { ENUMS } from "../../ffi/native/code.ts";
import { withoutSigttou } from "../../ffi/libc/signals.ts";
import { tryGetAttributes } from "../../ffi/libc/termios_calls.ts";
import { type Attributes, equal } from "../../ffi/os/termios_struct.ts";
import { isBackground, isControlling } from "../../ffi/libc/tty.ts";
import { type Held, held } from "../guard/guard.ts";
import { setVerified } from "../settings/verified.ts";
import type { Followed } from "./followed.ts";
import type { Layer, Placed } from "./layer.ts";
import { edited, Layers } from "./state.ts";
import { offText, onText } from "../ansi/switches.ts";
import type { Terminal } from "./terminal.ts";

/** A call that wants a layer on a terminal. */
export interface Request {
  /** The caller's descriptor, and the attributes just read from it. */
  fd: number;
  current: Attributes;
  when: number;
  action: string;
  /** The native routine's memory, if the layer is guarded and the routine runs. */
  block: Block | undefined;
}

/** Keeps a terminal in line with its layers. Change it only inside the guard's `locked`. */
export class LayerStack extends Layers implements Held {
  readonly terminal: Terminal;
  /**
   * The terminal is handed back, as while the job is in the background. Layers
   * may come and go meanwhile, and take effect at {@linkcode retake}.
   */
  released: boolean;

  /** The first layer came in the background, so the user's settings have yet to be seen. */
  #isProvisional: boolean;

  constructor(terminal: Terminal, current: Attributes, inBackground: boolean) {
    super(current);
    this.terminal = terminal;
    this.released = this.#isProvisional = inBackground;
    held.push(this);
  }

  get hasRecord(): boolean {
    return this.terminal.record !== undefined;
  }

  get isInBackground(): boolean {
    return isBackground(this.terminal.fd);
  }

  get isStale(): boolean {
    const { record } = this.terminal;
    if (!record) return false;
    return record.state === (this.released ? "held" : "away") ||
      record.hasSpill;
  }

  sync(): void {
    if (!this.isStale) return;
    this.released = this.terminal.record!.state === "away";
    this.terminal.follow();
    this.terminal.passOnSpill();
    this.settle();
  }

  /** Whether reading now would take keys that are meant for another program. */
  isClosedTo(reader: Placed): boolean {
    const { layers } = this;
    for (let i = layers.length - 1; i >= 0 && layers[i] !== reader; i--) {
      if (layers[i].layer.kind === "pause") return true;
    }
    return this.released;
  }

  /**
   * Makes a `change` to the terminal. `from` and `to` are what a followed program has
   * switched on before and after it. With only `from`, that is undone around the change,
   * and with only `to` it is redone.
   */
  #across(
    from: Followed | undefined,
    to: Followed | undefined,
    change: () => void,
  ): void {
    if (!from && !to) return change();
    const { terminal, terminal: { switches } } = this;
    const [before, after] = from && to
      ? ["", ""]
      : from?.undo(offText(switches)) ?? to!.redo(onText(this.switches));
    terminal.send(before);
    change();
    terminal.send(after);
    const gone = switches.filter((one) => !terminal.switches.includes(one));
    if (from && to && gone.length > 0) this.follower!.forget(offText(gone));
  }

  /**
   * While a program is only followed, reads the settings anew, since it may have changed
   * them. With `theUsers`, they also become the ones to restore.
   */
  noteSettings(theUsers = this.restores === "NEVER"): void {
    if (!this.isPassive || this.released) return;
    this.top = tryGetAttributes(this.terminal.fd) ?? this.top;
    if (theUsers) this.applyFrom(0, this.top);
    this.settle();
  }

  /** Puts `layer` on top or, if that throws, changes nothing. */
  push(layer: Layer, { fd, current, when, action, block }: Request): Placed {
    const { terminal, followed } = this;
    this.noteSettings();
    const placed = { layer, saved: this.released ? this.top : current };
    const to = edited(placed.saved, layer);
    try {
      if (block && !terminal.record) terminal.addRecord(block);
      // A watchdog started in the background would save the shell's line-editing settings.
      const canWatch = !this.#isProvisional || !layer.follower;
      if (canWatch && this.#needsWatchdog(layer)) {
        terminal.watch(fd, this.base, current);
      }
      if (block?.shouldWatchForeground && isControlling(fd)) {
        block.watchForeground();
      }
    } catch (error) {
      this.settle();
      throw error;
    }
    const change = (): void => {
      const isNeedless = layer.kind !== "mode" && layer.kind !== "pause" &&
        equal(current, to);
      terminal.begin(this.holding(to), current, !isNeedless);
      this.top = isNeedless
        ? to
        : setVerified(fd, { from: current, to, when, action });
      terminal.switchOn(this.switches);
    };
    this.layers.push(placed);
    try {
      this.arrangeSwitches();
      if (this.released) this.top = to;
      else this.#across(followed, followed && this.followed, change);
    } catch (error) {
      this.remove(placed);
      throw error;
    }
    this.settle();
    return placed;
  }

  /** Takes a layer out, and applies the ones above it to what lay beneath. */
  remove(placed: Placed, when: number = C.TCSANOW): void {
    const { terminal, layers } = this;
    const index = layers.indexOf(placed);
    if (index < 0) return;
    const isTop = index === layers.length - 1;
    if (!this.released && this.isInBackground) this.release();
    const { top: before, followed } = this;
    const { kind } = placed.layer;
    // Removing a follower sets nothing, unless it is the last layer and the program has
    // left the runtime's raw mode on.
    const undoes = kind === "follower"
      ? layers.length === 1 && this.restores === "ALWAYS"
      : kind !== "reader";
    layers.splice(index, 1);
    const top = this.applyFrom(index, placed.saved);
    try {
      this.arrangeSwitches();
      if (this.released) return;
      // Whatever was done to the terminal during a mode or a pause is undone.
      const undoesAll = isTop || this.isBare;
      const mustSet = undoesAll && undoes ||
        kind !== "follower" && !equal(before, top);
      this.#across(this.followed && followed, this.followed, () => {
        terminal.begin(this.holding(), before, mustSet);
        const isNeedless = !mustSet ||
          kind !== "pause" && terminal.isGivenBack(this.holding(before));
        if (!isNeedless) terminal.set(top, when);
        terminal.switchOn(this.switches);
      });
    } finally {
      this.settle();
      this.#dropIdlePauses();
    }
  }

  /** A pause ends with the last mode. Otherwise it would keep a follower set aside for good. */
  #dropIdlePauses(): void {
    const others = this.layers.filter(({ layer }) => !layer.follower);
    const isIdle = others.every(({ layer }) => layer.kind === "pause");
    if (this.follower && isIdle && others.length > 0) this.remove(others[0]);
  }

  /** Gives the user's settings back, and keeps the layers. */
  release(): void {
    if (this.released) return;
    this.released = true;
    withoutSigttou(() => {
      const switchOff = (): void => this.terminal.switchAllOff(this.holding());
      this.#across(this.followed, undefined, switchOff);
      if (!this.isPaused && this.restores === "ALWAYS") this.#restoreIfOurs();
    });
    this.settle();
  }

  /**
   * Restores the user's settings, unless the shell has already put its own in place. It
   * can have the terminal before we act, as when Ctrl-Z stops a wrapper such as npm. dash
   * sets nothing then, so settings that are still ours after a moment are restored.
   */
  #restoreIfOurs(): void {
    const { terminal } = this;
    if (terminal.isGivenBack(this.holding())) return;
    let live = tryGetAttributes(terminal.fd);
    if (this.isInBackground) {
      if (!live || !equal(live, this.top)) return;
      sleepSync(ENUMS.SHELL_MILLISECONDS);
      live = tryGetAttributes(terminal.fd);
      if (!live || !equal(live, this.top)) return;
    }
    // While a program is only followed, a change that it did not make must not come back.
    if (live && !this.isPassive) this.top = live;
    terminal.set(this.base);
  }

  /** Applies the layers again, unless another job has the terminal. */
  retake(): void {
    const { terminal } = this;
    if (this.isInBackground) return this.release();
    // The output of a job that began in the background was never undone, so is not redone.
    const undone = this.released && !this.#isProvisional
      ? this.followed
      : undefined;
    if (this.#isProvisional) {
      this.applyFrom(0, tryGetAttributes(terminal.fd) ?? this.base);
      if (this.layers.some(({ layer }) => this.#needsWatchdog(layer))) {
        terminal.watch(terminal.fd, this.base, this.base);
      }
    }
    this.released = this.#isProvisional = false;
    if (!this.isPaused) {
      this.#across(undefined, undone, () => {
        const sets = this.restores === "ALWAYS";
        terminal.begin(this.holding(), this.top, sets);
        if (sets) terminal.set(this.top);
        terminal.switchOn(this.switches);
      });
    }
    this.settle();
  }

  end(): void {
    // A followed program may still clean up in a later exit listener. The native routine,
    // which runs after all of those, undoes what is left.
    if (!this.isPaused && !this.follower) this.release();
    for (const placed of [...this.layers]) {
      if (!placed.layer.follower) this.remove(placed);
    }
    this.follower?.noteEnd();
    this.closeIfBare();
  }

  closeIfBare(): void {
    const index = this.isBare ? held.indexOf(this) : -1;
    if (index < 0) return;
    held.splice(index, 1);
    this.layers.length = 0;
    this.terminal.close();
  }

  /** The watchdog also stands in where the routine cannot run or has no room. */
  #needsWatchdog({ guard }: Layer): boolean {
    return guard === "watchdog" ||
      guard === "hooks" && !this.hasRecord && has("spawning");
  }

  /** Tells the layers, the routine and the watchdog how things stand. */
  settle(): void {
    const { terminal } = this;
    let needsWatchdog = false;
    for (const { layer } of this.layers) {
      needsWatchdog ||= this.#needsWatchdog(layer);
      layer.onChange?.();
    }
    if (!needsWatchdog) terminal.unwatch();
    if (!this.isGuarded) return terminal.dropRecord();
    const state = this.isPaused || this.#isProvisional
      ? "idle"
      : this.released
      ? "away"
      : "held";
    terminal.commit(this.holding(), state);
  }
}

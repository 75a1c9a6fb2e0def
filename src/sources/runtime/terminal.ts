// The user's terminal, through the runtime's own raw mode and stdin. JavaScript listeners take the
// place of the native guard.

import type { WindowSize } from "../../../ffi/libc/tty.ts";
import {
  type Cleanup,
  type Feed,
  holdStdin,
  type InputMode,
  type Interception,
  interceptSignals,
  listen,
  now,
  type OwnTerminal,
  permittedVariable,
} from "../../../ffi/runtime/mod.ts";
import { addExitHooks } from "../../io/exit_hooks.ts";
import { checkRegularly } from "../../io/regular_check.ts";
import { codedError } from "../../util/coded_error.ts";
import { type Hook, setHook } from "../../util/hook.ts";
import { Intake } from "../pushed/intake.ts";
import { inForce, type Layer, modeOf } from "../pushed/layers.ts";
import { PushedTerminal } from "../pushed/terminal.ts";

const CTRL_C = 0x03;
const KEY_SIGNALS: Partial<Record<number, string>> = {
  0x03: "SIGINT",
  0x1a: "SIGTSTP",
  0x1c: "SIGQUIT",
};

/** The SIGCONT that has ended a stop of our own making arrives within this time of the retake. */
const CONTINUE_MILLISECONDS = 100;

/** There is one for the thread, so that every user of it shares the keys that were typed ahead. */
export class RuntimeTerminal extends PushedTerminal {
  readonly holdsProcess = true;
  readonly #own: OwnTerminal;
  readonly #hasSignals: boolean;
  readonly #interception: Interception;
  readonly #waiting = new Set<Layer>();
  readonly #resumeListeners = new Set<() => void>();
  #openedFeed: Feed | undefined;
  /** The mode that the program had set before the first layer. It is unset while there is none. */
  #beneath: InputMode | undefined;
  /** Whether the terminal is raw in place of cbreak, so that we must act on Ctrl-C ourselves. */
  #watchesKeys = false;
  #retakenAt = -Infinity;

  readonly #cleanup: Cleanup = {
    release: () => this.#release(),
    releaseModes: () => this.#release(),
    retake: () => this.#retake(),
    isVisible: () => this.switchesOn.some(({ kind }) => kind !== "report"),
  };
  readonly #exitHook: Hook = {
    install: () => addExitHooks(() => this.#end(), this.#cleanup),
  };
  readonly #continueHook: Hook = {
    install: () => listen("SIGCONT", () => this.#onContinue()),
  };
  /** A change of the program's own raw mode would show the password, so it has to wait. */
  readonly #secretHook: Hook = {
    install: () =>
      holdStdin({
        isForSecret: true,
        receive: undefined,
        endWaitingRead: () => false,
      }).close,
  };

  constructor(own: OwnTerminal, hasSignals: boolean) {
    super(new Intake());
    this.#own = own;
    this.#hasSignals = hasSignals;
    this.#interception = interceptSignals({
      release: () => this.#release(),
      retake: () => this.#retake(),
      noteHandled: (signal) => this.#cancelPassword(signal),
    });
  }

  /** It is opened late, since that loads Deno's Node layer. */
  get #feed(): Feed {
    const { intake } = this;
    return this.#openedFeed ??= this.#own.openFeed({
      withoutSignalKeys: (bytes) => this.#withoutSignalKeys(bytes),
      receive: (bytes) => intake.receive(bytes),
      end: () => intake.end(),
      takeUnread: () => intake.takeUnread(),
    });
  }

  get #isGuarded(): boolean {
    return this.layers.some(({ guard }) => guard !== "none");
  }

  variable(name: string): string | undefined | null {
    return permittedVariable(name);
  }

  size(): WindowSize | undefined {
    const size = this.#own.size();
    return size &&
      { rows: size.rows, columns: size.columns, pixelWidth: 0, pixelHeight: 0 };
  }

  watchSize(listener: () => void): () => void {
    if (!this.#hasSignals) return checkRegularly(listener);
    // A job that is stopped gets no SIGWINCH.
    const stops = [listen("SIGWINCH", listener), this.onResume(listener)];
    return () => stops.forEach((stop) => stop());
  }

  onResume(listener: () => void): () => void {
    this.#resumeListeners.add(listener);
    return () => this.#resumeListeners.delete(listener);
  }

  write(bytes: Uint8Array): undefined {
    this.#own.write(bytes);
  }

  request(): void {
    this.#feed.request();
  }

  setWaiting(layer: Layer, isWaiting: boolean): void {
    if (isWaiting) this.#waiting.add(layer);
    else this.#waiting.delete(layer);
    this.#updateDemand();
  }

  #updateDemand(): void {
    const isRead = [...this.#waiting]
      .some((layer) => this.accessOf(layer) === "ours");
    if (isRead) this.#feed.setDemand("exclusive");
    else if (this.#watchesKeys) this.#feed.setDemand("signal keys");
    else this.#openedFeed?.setDemand("none");
  }

  override add(layer: Layer): void {
    if (layer.guard === "watchdog") {
      const reason = "it needs native calls, which this terminal does not have";
      throw codedError("start the watchdog", "ENOTSUP", reason);
    }
    super.add(layer);
  }

  #setHooks(isGuarded: boolean): void {
    this.#interception.setListening(isGuarded);
    setHook(this.#continueHook, isGuarded && this.#hasSignals);
    setHook(this.#exitHook, isGuarded);
  }

  /** The hooks are in place for as long as the terminal is changed. */
  protected override apply(): void {
    if (this.#isGuarded) this.#setHooks(true);
    super.apply();
    if (!this.#isGuarded) this.#setHooks(false);
    if (this.layers.length === 0) this.#openedFeed?.noteIdle?.();
  }

  protected applySettings(layers: readonly Layer[]): void {
    const own = this.#own;
    const wasChanged = this.#beneath !== undefined;
    const beneath = this.#beneath ?? (own.isRaw() ? "raw" : "lines");
    const mode = modeOf(layers, beneath);
    this.#watchesKeys = mode === "cbreak" &&
      (beneath === "raw" || !own.hasCbreak);
    this.#beneath = layers.length > 0 ? beneath : undefined;
    if (beneath === "lines" && (wasChanged || layers.length > 0)) {
      own.setMode(this.#watchesKeys ? "raw" : mode);
    }
    this.#updateDemand();
    setHook(
      this.#secretHook,
      this.layers.some(({ kind }) => kind === "password"),
    );
  }

  #withoutSignalKeys(bytes: Uint8Array): Uint8Array {
    if (!this.#watchesKeys) return bytes;
    return bytes.filter((byte) => {
      const signal = KEY_SIGNALS[byte];
      return !signal || !this.#interception.sendForKey(signal);
    });
  }

  /** The key has become a signal before the reader could see it, so it is passed on now. */
  #cancelPassword(signal: string): void {
    const isAsking = inForce(this.layers).at(-1)?.kind === "password";
    if (isAsking && ["SIGINT", "SIGQUIT"].includes(signal)) {
      this.intake.receive(Uint8Array.of(CTRL_C));
    }
  }

  #release(): void {
    if (!this.#isGuarded || this.isReleased) return;
    this.isReleased = true;
    this.apply();
  }

  /** In the background, the kernel stops the job at the change of settings until `fg`. */
  #retake(): void {
    if (!this.isReleased) return;
    this.isReleased = false;
    this.apply();
    this.#retakenAt = now();
    // Not at once: the program may still be in the middle of an error or a signal.
    queueMicrotask(() => {
      for (const listener of [...this.#resumeListeners]) listener();
    });
  }

  /** After a stop that we could not hear, the shell has changed the settings. */
  #onContinue(): void {
    const isOwnStop = now() - this.#retakenAt < CONTINUE_MILLISECONDS;
    if (isOwnStop || inForce(this.layers).length === 0) return;
    this.#release();
    this.#retake();
  }

  #end(): void {
    this.layers = [];
    this.apply();
  }
}

// What a pair of streams and the runtime's stdin have in common. Neither has a descriptor that we
// can read at will, and neither has the native guard.

import type { WindowSize } from "../../../ffi/libc/tty.ts";
import {
  arrange,
  NO_SWITCHES,
  offText,
  onText,
  sharedCount,
  type Switch,
} from "../../ansi/switches.ts";
import type { Access } from "../../reader/source.ts";
import type { Intake } from "./intake.ts";
import { inForce, type Layer, without } from "./layers.ts";

export abstract class PushedTerminal {
  readonly intake: Intake;
  /** The size that the program was last given. */
  knownSize: WindowSize | undefined;
  /** Oldest first. */
  protected layers: readonly Layer[] = [];
  /** Whether the user has the terminal until a retake, as at Ctrl-Z. */
  protected isReleased = false;
  #switchesOn = NO_SWITCHES;

  constructor(intake: Intake) {
    this.intake = intake;
  }

  /** Whether a read that waits must keep the process alive. A stream's owner decides that itself. */
  abstract readonly holdsProcess: boolean;
  /** Returns `null` if the program may not read it. */
  abstract variable(name: string): string | undefined | null;
  abstract size(): WindowSize | undefined;
  /** The result, if there is one, settles when the output has taken the bytes. */
  abstract write(bytes: Uint8Array): Promise<void> | undefined;
  /** Asks for one more chunk of input. */
  abstract request(): void;
  /** Calls `listener` whenever the size may have changed, until the result is called. */
  abstract watchSize(listener: () => void): () => void;
  abstract onResume(listener: () => void): () => void;
  /** Notes whether the reader that has `layer` is waiting. */
  abstract setWaiting(layer: Layer, isWaiting: boolean): void;
  /** Gives the terminal the settings that `layers` need. */
  protected abstract applySettings(layers: readonly Layer[]): void;

  get switchesOn(): readonly Switch[] {
    return this.#switchesOn;
  }

  writeText(text: string): void {
    if (text) this.write(new TextEncoder().encode(text));
  }

  isNewest(layer: Layer): boolean {
    return this.layers.at(-1) === layer;
  }

  accessOf(layer: Layer): Access {
    const { layers } = this;
    let mustWait = this.isReleased;
    for (let index = layers.length - 1; index >= 0; index--) {
      if (layers[index] === layer) return mustWait ? "must wait" : "ours";
      mustWait ||= layers[index].kind === "pause";
    }
    return "lost";
  }

  /** If it throws, it has changed nothing. */
  add(layer: Layer): void {
    this.layers = [...this.layers, layer];
    this.isReleased = false;
    try {
      this.apply();
    } catch (error) {
      this.remove(layer);
      throw error;
    }
  }

  remove(layer: Layer): void {
    if (!this.layers.includes(layer)) return;
    this.layers = without(this.layers, layer);
    this.apply();
  }

  /** Brings the terminal in line with the layers. Nothing else changes it. */
  protected apply(): void {
    const layers = this.isReleased ? [] : inForce(this.layers);
    const before = this.#switchesOn;
    const wanted = arrange(layers.flatMap((one) => one.switches), before);
    const keptCount = sharedCount(before, wanted);
    this.#switchesOn = before.slice(0, keptCount);
    this.writeText(offText(before, keptCount));
    this.applySettings(layers);
    this.writeText(onText(wanted, sharedCount(this.#switchesOn, wanted)));
    this.#switchesOn = wanted;
    this.intake.inbox.wakeUsers();
  }

  /** Calls `listener` with each new size, until the result is called. */
  onResize(listener: (size: WindowSize) => void): () => void {
    let last = this.size();
    return this.watchSize(() => {
      const size = this.size();
      if (!size || isSameSize(size, last)) return;
      last = this.knownSize = size;
      listener({ ...size });
    });
  }

  /** Returns the size if the program was last given another. The caller must pass it on. */
  takeMissedSize(): WindowSize | undefined {
    const size = this.knownSize && this.size();
    if (!size || isSameSize(size, this.knownSize)) return undefined;
    return { ...this.knownSize = size };
  }
}

function isSameSize(a: WindowSize, b: WindowSize | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

// What the layers on one terminal add up to. Nothing here touches the terminal.

import { C, platform } from "../../ffi/os/platform.ts";
import { type Attributes, copy, setBits } from "../../ffi/os/termios_struct.ts";
import type { Followed, Follower } from "./followed.ts";
import type { Layer, Placed } from "./layer.ts";
import {
  arrange,
  collectorOf,
  NO_SWITCHES,
  type Switch,
} from "../ansi/switches.ts";
import type { Holding } from "./terminal.ts";

export function edited(attributes: Attributes, layer: Layer): Attributes {
  const result = copy(attributes);
  // macOS keeps a PENDIN that is written back, and translates type-ahead again.
  setBits(result, "lflag", C.PENDIN & platform.kernelOwnedLflags, 0);
  layer.edit(result);
  return result;
}

export class Layers {
  readonly layers: Placed[] = [];
  /** The attributes that the layers add up to. */
  top: Attributes;
  /** The switches that they add up to. */
  protected switches: readonly Switch[] = NO_SWITCHES;

  constructor(current: Attributes) {
    this.top = current;
  }

  /** The user's own settings. */
  get base(): Attributes {
    return this.layers[0]?.saved ?? this.top;
  }

  /** A pause has nothing to go back to once the last mode has ended. */
  get isBare(): boolean {
    return this.layers.every(({ layer }) => layer.kind === "pause");
  }

  /** An exit empties the stack and closes the terminal under its claims. */
  get isOpen(): boolean {
    return this.layers.length > 0;
  }

  get isPaused(): boolean {
    return this.layers.at(-1)?.layer.kind === "pause";
  }

  get isPassive(): boolean {
    return this.isOpen && this.layers.every(({ layer }) => layer.follower);
  }

  get follower(): Follower | undefined {
    return this.layers.find(({ layer }) => layer.follower)?.layer.follower;
  }

  /** Has each follower see `bytes`, which `write` sends to the terminal. */
  follow<T extends number | void>(bytes: Uint8Array, write: () => T): T {
    for (const one of new Set(this.layers.map(({ layer }) => layer.follower))) {
      const inner = write;
      if (one) write = () => one.follow(bytes, inner);
    }
    return write();
  }

  /** What the program's own output has switched on. A pause sets that aside too. */
  get followed(): Followed | undefined {
    const followed = this.follower?.followed;
    return followed && this.layers.some(({ layer }) => layer.kind === "pause")
      ? undefined
      : followed;
  }

  /** When the user's settings must be put back. */
  protected get restores(): Holding["restores"] {
    return this.isPassive ? this.follower!.restores : "ALWAYS";
  }

  get isGuarded(): boolean {
    return this.layers.some(({ layer }) => layer.guard !== "none");
  }

  get changesScreen(): boolean {
    return this.switches.some(({ kind }) =>
      kind === "screen" || kind === "custom"
    );
  }

  get usesAlternateScreen(): boolean {
    return this.switches[0]?.kind === "screen";
  }

  get maySpill(): boolean {
    return collectorOf(this.switches) !== undefined;
  }

  /** The layers above the last pause are the ones whose switches count. */
  protected arrangeSwitches(): void {
    let wanted = NO_SWITCHES;
    for (const { layer: { kind, switches } } of this.layers) {
      if (kind === "pause") wanted = NO_SWITCHES;
      if (switches?.length) wanted = [...wanted, ...switches];
    }
    this.switches = arrange(wanted, this.switches);
  }

  protected holding(ours: Attributes = this.top): Holding {
    const { base: user, followed } = this;
    return {
      user,
      ours,
      switches: this.switches,
      followed,
      restores: this.restores,
      isPassive: this.isPassive,
    };
  }

  /** Works out the layers from `index` up anew, on top of `beneath`. */
  protected applyFrom(index: number, beneath: Attributes): Attributes {
    const { layers } = this;
    for (let i = index; i < layers.length; i++) {
      layers[i].saved = beneath;
      beneath = edited(beneath, layers[i].layer);
    }
    return this.top = beneath;
  }
}

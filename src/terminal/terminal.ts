// The one owner of a terminal's State. Each operation makes a new State, and calls `apply`.

import { withoutSigttou } from "../../ffi/libc/signals.ts";
import { tryGetAttributes } from "../../ffi/libc/termios_calls.ts";
import { identify } from "../../ffi/libc/tty.ts";
import { C } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { NO_SWITCHES, reportReaderOf, type Switch } from "../ansi/switches.ts";
import { stopIfStranded } from "../guard/foreground.ts";
import { type GuardedTerminal, terminals } from "../guard/guard.ts";
import { type Applied, apply } from "./apply.ts";
import { Backup } from "./backup.ts";
import { Device } from "./device.ts";
import type { Layer } from "./layer.ts";
import {
  awaitsRetake,
  type Following,
  initialState,
  isInUse,
  isOnlyFollowed,
  type Phase,
  released,
  retaken,
  type State,
  withFollowing,
  withLayer,
  withoutFollowing,
  withoutLayer,
  withUserSettings,
} from "./state.ts";
import { type Cause, type Entering, guardOf, targetOf } from "./target.ts";

const NOTE: Cause = { type: "note" };

/** Call the methods that change it only with the guard's memory locked. */
export class Terminal implements Applied, GuardedTerminal {
  readonly device: Device;
  readonly backup: Backup;
  /** Only `apply` assigns to these two. */
  state: State;
  switchesOn: readonly Switch[] = NO_SWITCHES;

  /** Returns the terminal that `fd` leads to, if this copy of the library has it open. */
  static find(fd: number): Terminal | undefined {
    if (terminals.length === 0) return undefined;
    const key = identify(fd);
    return (terminals as Terminal[]).find(({ device }) => device.key === key);
  }

  /** It stays open until {@linkcode closeIfUnused} finds no layer and no follower on it. */
  constructor(fd: number, user: Attributes, phase: Phase, action: string) {
    this.device = new Device(fd, action);
    this.backup = new Backup(this.device, () => this.state.phase === "held");
    this.state = initialState(user, phase);
    terminals.push(this);
  }

  /** An exit ends every layer, and may so close the terminal while leases on it still exist. */
  get isOpen(): boolean {
    return isInUse(this.state);
  }

  get isGuarded(): boolean {
    return guardOf(this.state) !== "none";
  }

  get isOnlyFollowed(): boolean {
    return isOnlyFollowed(this.state);
  }

  get awaitsRetake(): boolean {
    return awaitsRetake(this.state);
  }

  get isPaused(): boolean {
    return this.state.phase === "paused";
  }

  get isInBackground(): boolean {
    return this.device.isInBackground;
  }

  get hasRecord(): boolean {
    return this.backup.hasRecord;
  }

  get retakes(): number {
    return this.backup.retakes;
  }

  get changesScreen(): boolean {
    return this.state.switches
      .some(({ kind }) => kind === "screen" || kind === "custom");
  }

  get usesAlternateScreen(): boolean {
    return this.state.switches[0]?.kind === "screen";
  }

  get readsReports(): boolean {
    return reportReaderOf(this.state.switches) !== undefined;
  }

  /** The phase as the native guard has left it. A signal handler cannot edit the State. */
  get #nativePhase(): Phase {
    const { phase } = this.state;
    const { recordState = "idle" } = this.backup;
    return recordState === "idle" ? phase : recordState;
  }

  get isOutOfSync(): boolean {
    return this.#nativePhase !== this.state.phase ||
      this.backup.hasKeysReadEarly;
  }

  sync(): void {
    if (!this.isOutOfSync) return;
    const { state, backup, device } = this;
    apply(this, { ...state, phase: this.#nativePhase }, NOTE);
    if (!backup.hasKeysReadEarly) return;
    const keys = backup.takeKeysReadEarly();
    const readLastReports = reportReaderOf(state.switches) ??
      targetOf(state).followed?.readLastReports;
    readLastReports?.(device.key, device.io, keys);
  }

  /**
   * Puts `layer` on top or, if that throws, changes nothing. One that is added while the job
   * `isInBackground` takes effect at the next retake.
   */
  addLayer(layer: Layer, cause: Entering, isInBackground: boolean): void {
    this.#noteOutsideSettings();
    const next = withLayer(this.state, layer, cause.live, isInBackground);
    try {
      apply(this, next, isInBackground ? NOTE : cause);
    } catch (error) {
      this.removeLayer(layer);
      throw error;
    }
  }

  /** Releases if another job has taken the terminal unnoticed, and returns whether it is ours. */
  #checkIsOurs(): boolean {
    if (this.awaitsRetake) return false;
    if (!this.isInBackground) return true;
    this.release();
    return false;
  }

  removeLayer(layer: Layer, when: number = C.TCSANOW): void {
    const index = this.state.layers.findIndex((one) => one.layer === layer);
    if (index < 0) return;
    const isOurs = this.#checkIsOurs();
    const next = withoutLayer(this.state, index, !isOurs);
    const wasOnTop = index >= next.layers.length;
    const cause: Cause = { type: "leave", kind: layer.kind, wasOnTop, when };
    apply(this, next, isOurs ? cause : NOTE);
  }

  addFollowing(following: Following): void {
    this.#noteOutsideSettings();
    apply(this, withFollowing(this.state, following), NOTE);
  }

  removeFollowing(following: Following): void {
    const isOurs = this.#checkIsOurs();
    const next = withoutFollowing(this.state, following);
    const isRawModeLeftOn = !isInUse(next) &&
      following.follower.restores === "ALWAYS";
    const cause: Cause = isOurs && isRawModeLeftOn
      ? { type: "leave", kind: "follower", wasOnTop: true, when: C.TCSANOW }
      : NOTE;
    apply(this, next, cause);
  }

  /** Call it when a follower's `followed` or `restores` has changed. */
  noteFollowerChange(): void {
    if (this.isOpen) apply(this, this.state, NOTE);
  }

  /**
   * While the program is only followed, reads the settings anew, since it may have changed them.
   * If they `areTheUsers`, they also become the ones to restore.
   */
  noteSettings(areTheUsers: boolean): void {
    if (!this.isOnlyFollowed || this.awaitsRetake) return;
    const { state } = this;
    const attributes = tryGetAttributes(this.device.fd) ?? state.attributes;
    const next = areTheUsers
      ? withUserSettings(state, attributes)
      : { ...state, attributes };
    apply(this, next, NOTE);
  }

  /** In a pipeline, the settings that the follower first saw may be long out of date. */
  #noteOutsideSettings(): void {
    if (!this.isOnlyFollowed) return;
    this.noteSettings(targetOf(this.state).restores === "NEVER");
  }

  /** Gives the user's settings back, and keeps the layers. */
  release(): void {
    const next = released(this.state);
    if (next === this.state) return;
    withoutSigttou(() => apply(this, next, { type: "release" }));
  }

  /** Puts the layers in force again, unless another job has the terminal. */
  retake(): void {
    if (this.isInBackground) return this.release();
    let { state } = this;
    if (state.phase === "waiting") {
      const live = tryGetAttributes(this.device.fd) ?? state.user;
      state = withUserSettings(state, live);
    }
    const next = retaken(state);
    apply(this, next, next.phase === "held" ? { type: "retake" } : NOTE);
  }

  stopIfStranded(): void {
    stopIfStranded(this.device.fd);
  }

  end(): void {
    const [following] = this.state.followings;
    // A followed program may still clean up in a later exit listener. The native guard, which
    // runs after all of those, undoes what is left.
    if (!following) this.release();
    for (const { layer } of this.state.layers) this.removeLayer(layer);
    following?.follower.noteEnd();
    this.closeIfUnused();
  }

  closeIfUnused(): void {
    const index = this.isOpen ? -1 : terminals.indexOf(this);
    if (index < 0) return;
    terminals.splice(index, 1);
    this.device.close();
  }

  /** Has each follower see `bytes`, which `write` sends to the terminal. */
  follow<T extends number | void>(bytes: Uint8Array, write: () => T): T {
    const followers = this.state.followings.map(({ follower }) => follower);
    let followedWrite = write;
    for (const follower of new Set(followers)) {
      const inner = followedWrite;
      followedWrite = () => follower.follow(bytes, inner);
    }
    return followedWrite();
  }
}

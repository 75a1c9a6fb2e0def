// Reads the terminal through `process.stdin`, which is the only way that all three runtimes can
// stop again. The program may be using that stream too, so this stands between it and its listeners.

import type { Call, Demand, Feed, InputSink } from "./contract.ts";
import { all, wrap } from "./wrap.ts";

/** The part of `process.stdin` that is used. */
interface FlowingStdin {
  readableFlowing: boolean | null;
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  listenerCount(event: string): number;
  on(event: "newListener", listener: (event: unknown) => void): unknown;
  pause(): unknown;
  resume(): unknown;
  read(): unknown;
  unshift(bytes: Uint8Array): void;
  ref?(): unknown;
  unref?(): unknown;
}

/** The part of `process` that is used. */
export interface StdinOwner {
  readonly stdin: FlowingStdin;
  nextTick(action: () => void): void;
}

export class StdinFeed implements Feed {
  readonly #owner: StdinOwner;
  readonly #stdin: FlowingStdin;
  readonly #sink: InputSink;
  #demand: Demand = "none";
  #isRequested = false;
  #unwrap: (() => void) | undefined;
  /** Whether the program wants the stream to flow. It is `null` until the program has said. */
  #programFlows: boolean | null = null;
  /** Whether a call of `resume` is the feed's own. */
  #isOwnCall = false;
  #isUnreferenced = false;

  constructor(owner: StdinOwner, sink: InputSink) {
    const { stdin } = this.#owner = owner;
    this.#stdin = stdin;
    this.#sink = sink;
    stdin.on("newListener", (event) => {
      if (event !== "data" && event !== "readable") return;
      if (this.#demand === "none") this.#giveBack();
      else queueMicrotask(() => this.#update());
    });
  }

  get #programReads(): boolean {
    const stdin = this.#stdin;
    const flows = this.#unwrap ? this.#programFlows : stdin.readableFlowing;
    return stdin.listenerCount("readable") > 0 ||
      flows === true && stdin.listenerCount("data") > 0;
  }

  get #isForUs(): boolean {
    return this.#demand === "exclusive" || !this.#programReads;
  }

  /** Keys that were typed ahead go to the program, if it reads next. */
  #giveBack(): void {
    if (this.#stdin.readableEnded) return;
    const bytes = this.#sink.takeUnread();
    if (bytes.length > 0) this.#stdin.unshift(bytes);
  }

  noteIdle(): void {
    if (this.#stdin.listenerCount("data") === 0 && !this.#programReads) return;
    // Not at once, since another reader often follows.
    setTimeout(() => this.#demand === "none" && this.#giveBack(), 0);
  }

  #resume(): void {
    this.#isOwnCall = true;
    try {
      this.#stdin.resume();
    } finally {
      this.#isOwnCall = false;
    }
  }

  #setReferenced(isReferenced: boolean): void {
    if (isReferenced !== this.#isUnreferenced) return;
    this.#isUnreferenced = !isReferenced;
    if (isReferenced) this.#stdin.ref?.();
    else this.#stdin.unref?.();
  }

  #update(): void {
    if (!this.#unwrap) return;
    const isWatching = this.#demand === "signal keys";
    if (isWatching || this.#isRequested) this.#resume();
    this.#setReferenced(!isWatching || this.#programReads);
  }

  /** A stream with a "readable" listener does not flow. Each read emits "data". */
  #readAll(): void {
    while (this.#isForUs && this.#stdin.read() !== null);
  }

  #onData(chunk: string | Uint8Array, emit: Call): unknown {
    const isText = typeof chunk === "string";
    const bytes = this.#sink.withoutSignalKeys(
      isText ? new TextEncoder().encode(chunk) : chunk,
    );
    if (!this.#isForUs) {
      return emit("data", isText ? new TextDecoder().decode(bytes) : bytes);
    }
    this.#sink.receive(bytes);
    return true;
  }

  #onEvent(emit: Call, args: unknown[]): unknown {
    const [event, value] = args;
    if (event === "data") return this.#onData(value as Uint8Array, emit);
    if (event === "readable" && this.#isForUs) return this.#readAll();
    if (event === "end" || event === "error") this.#sink.end();
    // A hang-up shows as EIO.
    const isUnheard = event === "error" &&
      this.#stdin.listenerCount("error") === 0;
    return isUnheard ? false : emit(...args);
  }

  #wrapStream(): () => void {
    const stdin = this.#stdin;
    this.#programFlows = stdin.readableFlowing;
    const steps = ["pause", "resume"].map((name) =>
      wrap(stdin, name, (change) => {
        if (this.#isOwnCall) return change();
        this.#programFlows = name === "resume";
        this.#update();
        return stdin;
      })
    );
    const onEvent = this.#onEvent.bind(this);
    steps.push(wrap(stdin, "emit", onEvent, { callsListeners: true }));
    return all(steps);
  }

  #leaveAsFound(): void {
    this.#unwrap?.();
    this.#unwrap = undefined;
    this.#setReferenced(true);
    const stdin = this.#stdin;
    if (stdin.readableFlowing === this.#programFlows) return;
    if (this.#programFlows) return void stdin.resume();
    stdin.pause();
    // A stream that was never paused starts at its first "data" listener.
    stdin.readableFlowing = this.#programFlows;
  }

  setDemand(demand: Demand): void {
    if (demand === this.#demand) return;
    this.#demand = demand;
    this.#isRequested = false;
    if (demand === "none") return this.#leaveAsFound();
    this.#unwrap ??= this.#wrapStream();
    this.#update();
    // Bun 1.2 acts on a pause in the next tick, even if the stream has been resumed by then.
    this.#owner.nextTick(() => this.#update());
  }

  request(): void {
    const stdin = this.#stdin;
    if (stdin.readableEnded || stdin.destroyed) return this.#sink.end();
    this.#isRequested = true;
    this.#update();
    if (stdin.listenerCount("readable") > 0) this.#readAll();
  }
}

// Reads /dev/tty when stdin is not the terminal. No runtime can both wait for that file and stop
// waiting, so a timer looks at it.

import type { Demand, Feed, InputSink } from "./contract.ts";

export const CONTROLLING_TERMINAL = "/dev/tty";
const LOOK_MILLISECONDS = 10;

/** The part of node:fs that is used. */
export interface Files {
  readonly constants: { O_RDONLY: number; O_NONBLOCK: number };
  openSync(path: string, flags: number): number;
  readSync(fd: number, buffer: Uint8Array): number;
}

/** The file stays open, for every later reader. */
export class PolledFeed implements Feed {
  readonly #files: Files;
  readonly #fd: number;
  readonly #sink: InputSink;
  readonly #unrefTimer: (timer: unknown) => void;
  readonly #buffer = new Uint8Array(4096);
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    files: Files,
    sink: InputSink,
    unrefTimer: (timer: unknown) => void,
  ) {
    const { O_RDONLY, O_NONBLOCK } = files.constants;
    this.#fd = files.openSync(CONTROLLING_TERMINAL, O_RDONLY | O_NONBLOCK);
    this.#files = files;
    this.#sink = sink;
    this.#unrefTimer = unrefTimer;
  }

  setDemand(demand: Demand): void {
    if (demand === "none") {
      clearInterval(this.#timer);
      this.#timer = undefined;
    } else if (this.#timer === undefined) {
      this.#timer = setInterval(() => this.request(), LOOK_MILLISECONDS);
      this.#unrefTimer(this.#timer);
    }
  }

  request(): void {
    let count = 0;
    try {
      count = this.#files.readSync(this.#fd, this.#buffer);
    } catch (error) {
      // Any other failure of a terminal is a hang-up.
      if ((error as { code?: string }).code === "EAGAIN") return;
    }
    if (count === 0) return this.#sink.end();
    const bytes = this.#buffer.slice(0, count);
    this.#sink.receive(this.#sink.withoutSignalKeys(bytes));
  }
}

// A terminal at the far end of a pair of streams. It has no settings here: whoever serves it, such
// as an SSH client, has made it raw.

import type { WindowSize } from "../../../ffi/libc/tty.ts";
import { PushedTerminal } from "../pushed/terminal.ts";
import { openInput, type StreamInput } from "./input.ts";
import { StreamOutput } from "./output.ts";

export class StreamTerminal extends PushedTerminal {
  readonly holdsProcess = false;
  readonly #input: StreamInput;
  readonly #output: StreamOutput;
  readonly #term: string | undefined;
  readonly #sizeListeners = new Set<() => void>();
  #size: WindowSize;

  constructor(
    streams: { input: object; output: object },
    size: WindowSize,
    term: string | undefined,
  ) {
    const input = openInput(streams.input);
    super(input.intake);
    this.#input = input;
    this.#output = new StreamOutput(
      streams.output,
      () => input.intake.inbox.wakeUsers(),
    );
    this.#size = size;
    this.#term = term;
  }

  variable(name: string): string | undefined {
    return name === "TERM" ? this.#term : undefined;
  }

  size(): WindowSize {
    return this.#size;
  }

  resize(size: WindowSize): void {
    this.#size = size;
    for (const listener of [...this.#sizeListeners]) listener();
  }

  watchSize(listener: () => void): () => void {
    this.#sizeListeners.add(listener);
    return () => this.#sizeListeners.delete(listener);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#output.write(bytes);
  }

  /** It throws if the output has failed, since the user then cannot see what is being asked. */
  request(): void {
    const { failure } = this.#output;
    if (failure) throw failure.error;
    this.#input.request();
  }

  onResume(): () => void {
    return () => {};
  }

  setWaiting(): void {}

  protected applySettings(): void {}

  close(): Promise<void> {
    this.#input.close();
    return this.#output.close();
  }
}

// A child's stdin and stdout, where those are pipes and not its terminal.

import {
  close,
  duplicate,
  pipe,
  read,
  setNonblocking,
  WOULD_BLOCK,
  write,
} from "../../ffi/libc/descriptors.ts";
import { TermiosError } from "../../ffi/libc/errors.ts";
import type { Redirections } from "../../ffi/libc/processes.ts";
import { CHUNK_SIZE } from "../channel/chunk_queue.ts";
import { decode, SearchBuffer } from "../channel/search_buffer.ts";
import { shouldYield, yieldTurn } from "../io/turns.ts";
import { Waits } from "../io/waiting.ts";

/** The child's ends stay clear of the descriptors that starting it assigns. */
const LOWEST_FOR_CHILD = 4;
/** A pipe holds at most this many chunks. */
const LAST_CHUNKS = 16;

export function isBrokenPipe(error: unknown): boolean {
  return error instanceof TermiosError && error.code === "EPIPE";
}

/** Both pipes flow by themselves from {@linkcode start} until {@linkcode stop}. */
export class Pipes {
  readonly forChild: Redirections = {};
  readonly #ours: Redirections = {};
  readonly #waits = new Waits();
  readonly #output = new SearchBuffer(Infinity);
  #flowing: Promise<unknown> = Promise.resolve();
  #isStopped = false;

  /** If it throws, call {@linkcode closeAll}. */
  open(name: keyof Redirections, action: string): void {
    const { reader, writer } = pipe(action);
    const [ours, theirs] = name === "stdin"
      ? [writer, reader]
      : [reader, writer];
    this.#ours[name] = ours;
    try {
      this.forChild[name] = duplicate(theirs, action, LOWEST_FOR_CHILD);
    } finally {
      close(theirs);
    }
    setNonblocking(ours);
  }

  #close(ends: Redirections, name: keyof Redirections): void {
    const fd = ends[name];
    if (fd !== undefined) close(fd);
    ends[name] = undefined;
  }

  #closeBoth(ends: Redirections): void {
    this.#close(ends, "stdin");
    this.#close(ends, "stdout");
  }

  closeAll(): void {
    this.#closeBoth(this.forChild);
    this.#closeBoth(this.#ours);
  }

  /** Call it when the child has started. */
  start(input: Uint8Array | undefined): void {
    this.#closeBoth(this.forChild);
    const { stdin, stdout } = this.#ours;
    this.#flowing = Promise.all([
      stdin !== undefined &&
      this.#send(stdin, input!).finally(() => this.#close(this.#ours, "stdin")),
      stdout !== undefined &&
      this.#collect(stdout).finally(() => this.#close(this.#ours, "stdout")),
    ]);
    // `output` reports a failure.
    this.#flowing.catch(() => {});
  }

  async #send(fd: number, rest: Uint8Array): Promise<void> {
    try {
      while (rest.length > 0 && !this.#isStopped) {
        const count = write(fd, rest);
        if (count === WOULD_BLOCK) await this.#waits.for(fd, "write");
        else rest = rest.subarray(count);
      }
    } catch (error) {
      // The child need not read it all.
      if (!isBrokenPipe(error)) throw error;
    }
  }

  async #collect(fd: number): Promise<void> {
    const buffer = new Uint8Array(CHUNK_SIZE);
    // Another process may keep the pipe open, and go on writing.
    for (let lastChunks = 0; lastChunks < LAST_CHUNKS;) {
      const count = read(fd, buffer);
      if (count === 0 || count === WOULD_BLOCK && this.#isStopped) return;
      if (count > 0) this.#output.add(buffer.slice(0, count));
      if (this.#isStopped) lastChunks++;
      else if (count === WOULD_BLOCK) await this.#waits.for(fd, "read");
      else if (shouldYield()) await yieldTurn();
    }
  }

  /** Call it when the child has ended. It resolves when both pipes are closed. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#waits.close();
    await Promise.allSettled([this.#flowing]);
  }

  /** Returns all that the child has written to its stdout. Call it after {@linkcode stop}. */
  async output(): Promise<string> {
    await this.#flowing;
    return decode(this.#output.bytes);
  }
}

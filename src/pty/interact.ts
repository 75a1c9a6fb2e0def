// Hands a child to the user.

import { isHangup } from "../../ffi/libc/errors.ts";
import { sleep } from "../../ffi/libc/poll.ts";
import { ExclusiveRead } from "../channel/exclusive_read.ts";
import { assertMainThread } from "../guard/job_control.ts";
import { readBytes } from "../input/read_streams.ts";
import { onResize, windowSize } from "../modes/resize.ts";
import type { Size } from "../settings/size.ts";
import {
  checkBoolean,
  checkListener,
  checkObject,
  checkSignal,
} from "../util/check.ts";
import type { ChildTerminal } from "./child.ts";
import { isBrokenPipe } from "./pipes.ts";
import { openUserSide, readStdin, type UserSide } from "./user_side.ts";

/** Options for {@linkcode PtyProcess.interact}. */
export interface InteractOptions {
  /**
   * A function that receives each chunk of the child's output after it has been written to the
   * user's terminal. If the function throws, `interact` rejects with that error.
   */
  onOutput?: (bytes: Uint8Array) => void;
  /**
   * A function that receives each chunk of the user's input before it is sent to the child. If the
   * function aborts `signal`, that chunk is not sent. If it throws, `interact` rejects with that
   * error.
   */
  onInput?: (bytes: Uint8Array) => void;
  /**
   * When this signal aborts, `interact` restores the terminal and rejects with the signal's reason.
   * The child keeps running, and its later output stays available.
   */
  signal?: AbortSignal;
  /**
   * Whether to use this process's stdin and stdout, as the command `script` does, even if they are
   * pipes or files. The end of such a stdin becomes Ctrl-D. The process then needs no terminal.
   *
   * @default {false}
   */
  stdio?: boolean;
}

/** What the relay needs of a child. */
export interface Relayed {
  readonly terminal: ChildTerminal;
  /** Called if the user's terminal goes away. */
  hangUp(): void;
}

/**
 * A pipe stays at its end, so the child is told of that again and again. One Ctrl-D would not do: it
 * may only finish a line, and a change of the child's settings turns it into a NUL.
 */
const END_OF_INPUT_MILLISECONDS = 50;

/** Passes the user's keys on until `signal` aborts. */
async function relayKeys(
  child: Relayed,
  { keyboard }: UserSide,
  onInput: InteractOptions["onInput"],
  signal: AbortSignal,
): Promise<void> {
  const { terminal, terminal: { duplex } } = child;
  // What is typed for a child that has gone is for whoever reads next.
  if (duplex.incoming.hasWriterExited || duplex.isClosed) return;
  const chunks = keyboard === undefined
    ? readStdin(signal)
    : readBytes({ fd: keyboard, signal });
  try {
    for await (const bytes of chunks) {
      onInput?.(bytes.slice());
      await duplex.write(bytes, { signal });
    }
    if (keyboard !== undefined) return child.hangUp();
    while (!signal.aborted) {
      await terminal.offerEndOfInput(signal);
      await sleep(END_OF_INPUT_MILLISECONDS);
    }
  } catch (error) {
    if (!signal.aborted && !isHangup(error)) throw error;
  }
}

async function relayOutput(
  child: Relayed,
  reading: ExclusiveRead,
  { output }: UserSide,
  onOutput: InteractOptions["onOutput"],
): Promise<void> {
  for (let chunk; (chunk = await reading.next(true));) {
    try {
      await output.write(chunk);
    } catch (error) {
      if (!isHangup(error) && !isBrokenPipe(error)) throw error;
      child.hangUp();
    }
    onOutput?.(chunk);
  }
}

/** Gives the child the size of `fd`, until the result is called. */
function followSize({ terminal }: Relayed, fd: number): () => void {
  const resize = (size: Size): void => {
    // A serial line knows no size.
    if (size.rows && size.columns && !terminal.duplex.isClosed) {
      terminal.resize(size);
    }
  };
  resize(windowSize({ fd }));
  return onResize(resize, { fd }).close;
}

/** Resolves once the child has ended and its output has been shown. */
export async function interact(
  child: Relayed,
  options: InteractOptions,
): Promise<void> {
  checkObject("options", options, ["onOutput", "onInput", "signal", "stdio"]);
  const { onOutput, onInput, signal: given, stdio = false } = options;
  if (onOutput !== undefined) checkListener(onOutput, "onOutput");
  if (onInput !== undefined) checkListener(onInput, "onInput");
  checkBoolean("stdio", stdio);
  checkSignal(given)?.throwIfAborted();
  assertMainThread("interact with a child");
  const stop = new AbortController();
  const { signal } = stop;
  const reading = new ExclusiveRead(
    child.terminal.duplex.incoming,
    "interact",
    { timeout: Infinity, signal },
  );
  const onAbort = (): void => stop.abort(given!.reason);
  given?.addEventListener("abort", onAbort);
  const undo = [
    (): void => given?.removeEventListener("abort", onAbort),
    (): void => reading.close(),
  ];
  try {
    const user = openUserSide(stdio, undo);
    const { keyboard, display } = user;
    // Only a terminal that is both written and read can answer the child.
    if (keyboard !== undefined && display !== undefined) {
      undo.unshift(child.terminal.stopAnswering());
    }
    const sized = display ?? keyboard;
    if (sized !== undefined) undo.unshift(followSize(child, sized));
    const keys = relayKeys(child, user, onInput, signal).catch((error) =>
      stop.abort(error)
    );
    try {
      await relayOutput(child, reading, user, onOutput);
    } finally {
      stop.abort();
      await keys;
    }
  } finally {
    for (const step of undo) step();
  }
}

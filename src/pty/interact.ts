// Hands a child to the user.

import { isHangup } from "../../ffi/libc/errors.ts";
import {
  type FollowedWriter,
  followWrites,
} from "../follower/follow_writes.ts";
import { assertMainThread } from "../guard/job_control.ts";
import { checkListener, checkObject } from "../util/check.ts";
import { readBytes } from "../input/read_streams.ts";
import { ExclusiveRead } from "../channel/exclusive_read.ts";
import { rawMode } from "../modes/enter.ts";
import { onResize, windowSize } from "../modes/resize.ts";
import type { Size } from "../settings/size.ts";
import type { ChildTerminal } from "./child.ts";

/** Options for {@linkcode PtyProcess.interact}. */
export interface InteractOptions {
  /**
   * A function that receives each chunk of the child's output after it has been written to the
   * user's terminal. If the function throws, `interact` rejects with that error.
   */
  onOutput?: (bytes: Uint8Array) => void;
}

/** What the relay needs of a child. */
export interface Relayed {
  readonly terminal: ChildTerminal;
  resize(size: Size): void;
  /** Called if the user's terminal goes away. */
  hangUp(): void;
}

/** Passes the user's keys on until `signal` aborts. */
async function relayKeys(child: Relayed, signal: AbortSignal): Promise<void> {
  const { duplex } = child.terminal;
  // What is typed for a child that has gone is for whoever reads next.
  if (duplex.incoming.hasWriterExited || duplex.isClosed) return;
  try {
    for await (const bytes of readBytes({ signal })) {
      await duplex.write(bytes, { signal });
    }
    child.hangUp();
  } catch (error) {
    if (!signal.aborted && !isHangup(error)) throw error;
  }
}

async function relayOutput(
  child: Relayed,
  reading: ExclusiveRead,
  screen: FollowedWriter,
  onOutput: InteractOptions["onOutput"],
): Promise<void> {
  for (let chunk; (chunk = await reading.next(true));) {
    try {
      await screen.write(chunk);
    } catch (error) {
      if (!isHangup(error)) throw error;
      child.hangUp();
    }
    onOutput?.(chunk);
  }
}

/** Resolves once the child has ended and its output has been shown. */
export async function interact(
  child: Relayed,
  options: InteractOptions,
): Promise<void> {
  checkObject("options", options, ["onOutput"]);
  if (options.onOutput !== undefined) checkListener(options.onOutput);
  assertMainThread("interact with a child");
  const stop = new AbortController();
  const { signal } = stop;
  const reading = new ExclusiveRead(
    child.terminal.duplex.incoming,
    "interact",
    { timeout: Infinity, signal },
  );
  const undo = [(): void => reading.close()];
  const resize = (size: Size): void => {
    // A serial line knows no size.
    if (size.rows && size.columns) child.resize(size);
  };
  try {
    const mode = rawMode();
    undo.unshift(() => mode.restore());
    // A child that is killed leaves its screen and its reports on.
    const screen = followWrites(mode.fd);
    undo.unshift(screen.close, child.terminal.stopAnswering());
    undo.unshift(onResize(resize).close);
    resize(windowSize());
    const keys = relayKeys(child, signal).catch((error) => stop.abort(error));
    try {
      await relayOutput(child, reading, screen, options.onOutput);
    } finally {
      stop.abort();
      await keys;
    }
  } finally {
    for (const step of undo) step();
  }
}

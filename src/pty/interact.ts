// Hands a child to the user.

import { isHangup } from "../../ffi/errors.ts";
import { followWrites } from "../auto/follow_writes.ts";
import { checkListener, checkObject } from "../check.ts";
import { readBytes } from "../input/read_functions.ts";
import type { Duplex } from "../io/duplex.ts";
import { Loan } from "../io/loan.ts";
import { type Mode, rawMode } from "../modes/enter.ts";
import { onResize, windowSize } from "../modes/resize.ts";
import type { Size } from "../posix/window.ts";

/** What {@linkcode PtyProcess.interact} takes. */
export interface InteractOptions {
  /** Is given each chunk of the child's output, as it is shown. */
  onOutput?: (bytes: Uint8Array) => void;
}

/** What the relay needs of a child. */
export interface Relayed {
  readonly duplex: Duplex;
  resize(size: Size): void;
  /** Called if the user's terminal goes away. */
  hangUp(): void;
}

/** Passes the user's keys on until `signal` aborts. */
async function relayKeys(child: Relayed, signal: AbortSignal): Promise<void> {
  try {
    for await (const bytes of readBytes({ signal })) {
      await child.duplex.write(bytes, signal);
    }
    child.hangUp();
  } catch (error) {
    if (!signal.aborted && !isHangup(error)) throw error;
  }
}

async function relayOutput(
  child: Relayed,
  loan: Loan,
  mode: Mode,
  onOutput: InteractOptions["onOutput"],
): Promise<void> {
  for (let chunk; (chunk = await loan.next(true));) {
    try {
      mode.write(chunk);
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
  const stop = new AbortController();
  const { signal } = stop;
  const loan = new Loan(child.duplex.incoming, "interact", { signal });
  const undo = [(): void => loan.close()];
  const resize = (size: Size): void => {
    // A serial line knows no size.
    if (size.rows && size.columns) child.resize(size);
  };
  try {
    const mode = rawMode();
    undo.unshift(() => mode.restore());
    // A child that is killed leaves its screen and its reports on.
    undo.unshift(followWrites(mode.fd).close);
    undo.unshift(onResize(resize).close);
    resize(windowSize());
    const keys = relayKeys(child, signal).catch((error) => stop.abort(error));
    try {
      await relayOutput(child, loan, mode, options.onOutput);
    } finally {
      stop.abort();
      await keys;
    }
  } finally {
    for (const step of undo) step();
  }
}

import { WOULD_BLOCK, write } from "../../ffi/descriptors.ts";
import { unlessHungUp } from "../../ffi/errors.ts";
import { isReady } from "../../ffi/poll.ts";
import type { Reopened } from "../../ffi/tty.ts";

const STALL_MILLISECONDS = 1000;

/**
 * Writes a prompt or a control sequence. It gives up on a terminal that has hung
 * up or takes no output, as after Ctrl-S, so that an exit never hangs on one.
 */
export function writeText({ fd, blocking }: Reopened, text: string): void {
  let bytes: Uint8Array = new TextEncoder().encode(text);
  unlessHungUp(() => {
    let mustWait = blocking;
    while (bytes.length > 0) {
      if (mustWait && !isReady(fd, true, STALL_MILLISECONDS)) return;
      const count = write(fd, bytes);
      if (count !== WOULD_BLOCK) bytes = bytes.subarray(count);
      mustWait = true;
    }
  });
}

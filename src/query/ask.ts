import { checkObject, invalid } from "../util/check.ts";
import { CONTROLLING_TERMINAL } from "../../ffi/libc/tty.ts";
import { afterHangUp } from "../reader/hang_up.ts";
import { checkReadOptions } from "../reader/options.ts";
import { Conversation } from "./conversation.ts";
import { mayPassScreen, routeOf } from "./routes.ts";

/** What every query takes. */
export interface QueryOptions {
  /** The terminal. Defaults to the first among stdin, `/dev/tty`, stderr and stdout. */
  fd?: number;
  /** Ends the query by throwing the signal's reason. */
  signal?: AbortSignal;
  /** Milliseconds to wait for a terminal that says nothing. Defaults to 2,000. */
  timeout?: number;
}

/** Long enough for ssh across the world with a packet sent twice. */
const DEFAULT_MILLISECONDS = 2000;

/** GNU screen's secondary device attributes begin with the code of its initial. */
const SCREEN = { request: "\x1b[>c", reply: "\x1b[>83;" };

/** Whether the controlling terminal is GNU screen, once it has been asked. */
let isScreen: boolean | undefined;

/**
 * Sends `request` to the terminal, and gives each control sequence that it sends
 * back. Keys typed meanwhile go to the readers.
 *
 * @returns The replies, which are none if the terminal does not know the request,
 * or `null` if it says nothing at all in time.
 *
 * @example
 * ```ts
 * import { query } from "@ttykit/termios/query";
 *
 * const [version] = await query("\x1b[>q") ?? [];
 * if (version) console.log(new TextDecoder().decode(version).slice(4, -2));
 * ```
 */
export async function query(
  request: string,
  options: QueryOptions = {},
): Promise<Uint8Array[] | null> {
  if (typeof request !== "string") {
    throw invalid(TypeError, "request", request, "a string");
  }
  checkObject("options", options, ["fd", "signal", "timeout"]);
  const { timeout = DEFAULT_MILLISECONDS } = options;
  const { fd, signal } = checkReadOptions({ ...options, timeout });
  signal?.throwIfAborted();
  const conversation = Conversation.join(fd);
  if (!conversation) return await afterHangUp(timeout);
  try {
    const mayBeScreen = conversation.terminalKey === CONTROLLING_TERMINAL &&
      mayPassScreen(request);
    if (mayBeScreen && isScreen === undefined) {
      const route = routeOf(SCREEN.request, false);
      const replies = await conversation.ask(route, timeout, signal);
      if (!replies) return null;
      isScreen = new TextDecoder().decode(replies[0]).startsWith(SCREEN.reply);
    }
    const route = routeOf(request, mayBeScreen && isScreen === true);
    return await conversation.ask(route, timeout, signal);
  } finally {
    conversation.leave();
  }
}

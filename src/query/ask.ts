import { checkObject, invalid } from "../util/check.ts";
import { afterHangUp } from "../reader/hang_up.ts";
import { checkReadOptions } from "../reader/options.ts";
import { Reader } from "../reader/reader.ts";
import type { Expected } from "../reader/replies.ts";
import { writeText } from "../io/write.ts";
import { toArray } from "../util/list.ts";
import { mayPassScreen, type Route, routeOf } from "./routes.ts";
import { CONTROLLING_TERMINAL, QUEUE_SIZE } from "../../ffi/libc/tty.ts";
import { C } from "../../ffi/os/platform.ts";
import { setBits } from "../../ffi/os/termios_struct.ts";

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

function repliesTo({ exchange }: Expected): Uint8Array[] | null {
  const { stage, replies, spare } = exchange;
  if (stage.name !== "awaiting attributes" || replies) return toArray(replies);
  const isSpareValid = spare && performance.now() >= spare.validFrom;
  return isSpareValid ? toArray(spare.replies) : null;
}

/** Sends a request, and waits until the terminal is done or has been silent for `timeout`. */
async function exchange(
  reader: Reader,
  route: Route,
  timeout: number,
): Promise<Uint8Array[] | null> {
  const { inbox, inbox: { replies }, io } = reader;
  const startedAt = performance.now();
  let expected: Expected | undefined;
  const send = (): Expected => {
    // Late replies that have arrived by now belong to the earlier requests.
    for (let fills = 0; fills < QUEUE_SIZE && !replies.isIdle; fills++) {
      if (inbox.fill(io) !== "some") break;
    }
    replies.forgetOverdue(true);
    writeText(io, route.text);
    return replies.expect(route);
  };
  const endsAt = (): number => {
    const silentUntil = Math.max(startedAt, replies.heardAt) + timeout;
    const stage = expected?.exchange.stage;
    return stage?.name === "lingering" && !replies.isInString
      ? Math.min(silentUntil, stage.until)
      : silentUntil;
  };
  const isDone = (): boolean => {
    // It is sent only when the terminal is ours, not from the background.
    expected ??= send();
    return expected.exchange.stage.name === "done";
  };
  try {
    await reader.fillUntil(isDone, endsAt);
  } finally {
    if (expected) replies.giveUp(expected);
    inbox.wakeUsers();
  }
  return expected ? repliesTo(expected) : null;
}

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
  const reader = Reader.open(checkReadOptions({ ...options, timeout }), {
    action: "query the terminal",
    isQuery: true,
    readsSequences: true,
    edit: (attributes) => setBits(attributes, "lflag", C.ECHO, 0),
  });
  if (!reader) return await afterHangUp(timeout);
  try {
    const mayBeScreen =
      reader.lease.terminal.device.key === CONTROLLING_TERMINAL &&
      mayPassScreen(request);
    if (mayBeScreen && isScreen === undefined) {
      const route = routeOf(SCREEN.request, false);
      const replies = await exchange(reader, route, timeout);
      if (!replies) return null;
      isScreen = new TextDecoder().decode(replies[0]).startsWith(SCREEN.reply);
    }
    const route = routeOf(request, mayBeScreen && isScreen === true);
    return await exchange(reader, route, timeout);
  } finally {
    reader.close();
  }
}

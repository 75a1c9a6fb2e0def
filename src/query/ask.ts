import { checkObject, invalid } from "../check.ts";
import { checkReadOptions } from "../input/options.ts";
import { Reader } from "../input/reader.ts";
import { ATTRIBUTES_REQUEST, type Expected } from "../input/replies.ts";
import { writeText } from "../io/write.ts";
import { C, has } from "../../ffi/platform.ts";
import { setBits } from "../../ffi/termios_struct.ts";

/** What every query takes. */
export interface QueryOptions {
  /** The terminal. Defaults to stdin if it is one, else the controlling one. */
  fd?: number;
  /** Ends the query by throwing the signal's reason. */
  signal?: AbortSignal;
  /** Milliseconds to wait for a terminal that says nothing. Defaults to 2,000. */
  timeout?: number;
}

/** Long enough for ssh across the world with a packet sent twice. */
const DEFAULT_MILLISECONDS = 2000;

/** What came of a request that was not answered in full. */
function salvage({ replies, spare }: Expected): Uint8Array[] | null {
  if (replies.length > 0) return [...replies];
  return spare && performance.now() >= spare.validFrom ? spare.replies : null;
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
    readsSequences: true,
    edit: (attributes) => setBits(attributes, "lflag", C.ECHO, 0),
  });
  if (!reader) return null;
  const { inbox, io } = reader;
  let expected: Expected | undefined;
  const isOrdered = has("ordered replies");
  const send = (): Expected | undefined => {
    // Out of order, the replies to two requests could not be told apart.
    if (!isOrdered && inbox.replies.isAwaited) return undefined;
    // Late replies that have arrived by now belong to the earlier requests.
    while (!inbox.replies.isIdle && inbox.fill(io) === "some");
    inbox.replies.forgetOverdue(true);
    writeText(io, request + ATTRIBUTES_REQUEST);
    return inbox.replies.expect(request, { isOrdered });
  };
  try {
    // It is sent only when the terminal is ours, not from the background.
    await reader.fillUntil(
      () => (expected ??= send())?.isDone === true,
      () => expected?.lingersUntil ?? Infinity,
    );
  } finally {
    if (expected) inbox.replies.giveUp(expected);
    inbox.wakeUsers();
    reader.close();
  }
  if (!expected) return null;
  return expected.isDone ? expected.replies : salvage(expected);
}

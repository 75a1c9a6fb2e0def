// Sends a request to the terminal, and collects its replies.

import {
  checkMilliseconds,
  checkObject,
  checkSignal,
  invalid,
} from "../util/check.ts";
import { Conversation } from "./conversation.ts";
import { afterHangUp } from "./hang_up.ts";
import { mayPassScreen, routeOf } from "./routes.ts";
import type { Source } from "./source.ts";

/** The options of a query, as the caller gave them. */
export interface GivenToQuery {
  signal?: AbortSignal;
  timeout?: number;
}

/** Long enough for ssh across the world with a packet sent twice. */
const DEFAULT_MILLISECONDS = 2000;

/** GNU screen's secondary device attributes begin with the code of its initial. */
const SCREEN = { request: "\x1b[>c", reply: "\x1b[>83;" };

/** `requestInScreen` takes the place of `request` in GNU screen, which must answer it itself. */
export async function queryOn(
  source: Source,
  request: unknown,
  options: GivenToQuery = {},
  requestInScreen?: string,
): Promise<Uint8Array[] | null> {
  if (typeof request !== "string") {
    throw invalid(TypeError, "request", request, "a string");
  }
  checkObject("options", options, [...source.optionNames, "signal", "timeout"]);
  const { timeout = DEFAULT_MILLISECONDS } = options;
  const signal = checkSignal(options.signal);
  checkMilliseconds("timeout", timeout);
  signal?.throwIfAborted();
  const conversation = Conversation.join(source);
  if (!conversation) return await afterHangUp(source, timeout);
  try {
    const { memory } = source;
    const mayBeScreen = conversation.isWithUsersTerminal &&
      mayPassScreen(source, request);
    if (mayBeScreen && memory.isScreen === undefined) {
      const route = routeOf(source, SCREEN.request, false);
      const replies = await conversation.ask(route, timeout, signal);
      if (!replies) return null;
      const reply = new TextDecoder().decode(replies[0]);
      memory.isScreen = reply.startsWith(SCREEN.reply);
    }
    const isInScreen = mayBeScreen && memory.isScreen === true;
    const route = isInScreen && requestInScreen !== undefined
      ? routeOf(source, requestInScreen, false)
      : routeOf(source, request, isInScreen);
    return await conversation.ask(route, timeout, signal);
  } finally {
    conversation.leave();
  }
}

// Where a request's replies come from, and so how their end is known.

import { repairReplies } from "../keys/encoded_replies.ts";
import { ATTRIBUTES_REQUEST, type OutgoingRequest } from "./replies.ts";
import type { Source } from "./source.ts";
import { topicOf } from "./topics.ts";

/** A request, with all the text to send for it. */
export interface Route extends OutgoingRequest {
  readonly text: string;
}

/** How long to wait for a reply that may follow the attributes, or may never come. */
const LINGER_MILLISECONDS = 250;

const CLIPBOARD = "]52";
const ESC = "\x1b";
const STRING = new RegExp(`${ESC}[\\]P]`);
const THROUGH_TMUX = new RegExp(
  `${ESC}Ptmux;([^${ESC}]*(?:${ESC}${ESC}[^${ESC}]*)*)${ESC}\\\\`,
  "g",
);
const THROUGH_SCREEN = new RegExp(`${ESC}P(${ESC}[^]*?)${ESC}\\\\`, "g");
const COLOUR = new RegExp(`${ESC}\\](1\\d|4;\\d+);\\?(?:\x07|${ESC}\\\\)`, "g");

function topicsIn(request: string): string[] {
  return request.split(ESC).slice(1).flatMap((body) => {
    const topic = topicOf(body, "question");
    // One string may ask for several colours.
    const questions = Math.max(
      body.split(";?").length - 1,
      topic === CLIPBOARD ? 0 : 1,
    );
    return topic ? Array<string>(questions).fill(topic) : [];
  });
}

/** A route on which a multiplexer passes on the parts of `request` that match `parts`. */
function relayed(request: string, parts: RegExp, start: string): Route {
  const passed = [...request.matchAll(parts)].map(([, inner]) => inner).join(
    "",
  );
  return {
    text:
      `${request}${ATTRIBUTES_REQUEST}${start}${ATTRIBUTES_REQUEST}${ESC}\\`,
    topics: topicsIn(request.replace(parts, "")),
    relayed: topicsIn(passed),
  };
}

/** kitty always answers for the clipboard, but last, and may ask the user first. */
function clipboardLinger(attributes: string, isOrdered: boolean): number {
  if (/^\[\?62;(52;)?c/.test(attributes)) return Infinity;
  const hasClipboard = /;52[;c]/.test(attributes) || !isOrdered;
  return hasClipboard ? LINGER_MILLISECONDS : 0;
}

/** Whether GNU screen, if it is there, may pass some of `request` on. */
export function mayPassScreen(source: Source, request: string): boolean {
  if (!STRING.test(request)) return false;
  return source.hidesVariables || isInScreenByName(source);
}

/** Whether the variables say that the terminal is GNU screen. */
export function isInScreenByName(source: Source): boolean {
  // tmux sets the same TERM. Over ssh, TERM is all that is left of either.
  return source.variable("STY") !== undefined ||
    source.variable("TMUX") === undefined &&
      /^screen/.test(source.variable("TERM") ?? "");
}

export function routeOf(
  source: Source,
  request: string,
  isInScreen: boolean,
): Route {
  if (isInScreen) {
    // Of the colours, screen itself passes on only the background. It also remembers that
    // question, and asks again at each redraw, when the shell would get the answer.
    const wrapped = request.split(THROUGH_SCREEN).map((part, i) =>
      i % 2 === 1
        ? `${ESC}P${part}${ESC}\\`
        : part.replace(COLOUR, `${ESC}P${ESC}]$1;?\x07${ESC}\\`)
    );
    return relayed(wrapped.join(""), THROUGH_SCREEN, `${ESC}P`);
  }
  if (request.includes(`${ESC}Ptmux;`)) {
    const route = relayed(request, THROUGH_TMUX, `${ESC}Ptmux;${ESC}`);
    return { ...route, repair: repairReplies };
  }
  const topics = topicsIn(request);
  const route = { text: request + ATTRIBUTES_REQUEST, topics };
  const isOrdered = source.hasOrderedReplies;
  if (topics.includes(CLIPBOARD)) {
    return {
      ...route,
      lingerFor: (attributes) => clipboardLinger(attributes, isOrdered),
      lateTopic: isOrdered ? CLIPBOARD : undefined,
    };
  }
  return isOrdered ? route : { ...route, lingerFor: () => LINGER_MILLISECONDS };
}

// Keeps the LF of a pasted CRLF from answering the next password's prompt.

import type { Reader } from "./reader.ts";

const [LF, CR] = [0x0a, 0x0d];

/** How far apart the two halves of a CRLF may arrive. */
const CRLF_MILLISECONDS = 100;

/**
 * Call it at the end of a line. Most terminals have made an LF of the CR too, so then the sign of a
 * CRLF is that the line `wasPasted`: it had text, and came while the prompt was waiting.
 */
export function dropLineFeed(reader: Reader, wasPasted: boolean): void {
  const { source, connection, inbox, inbox: { parser } } = reader;
  const mayBeReturn = parser.lastByte === CR ||
    wasPasted && connection.turnsReturnIntoLineFeed;
  if (!mayBeReturn || parser.skip(LF) || parser.size > 0) return;
  // A terminal cannot be peeked at, and what follows may be for another program.
  inbox.skipLineFeedIn(connection);
  if (!inbox.skipsLineFeed && parser.lastByte === CR) {
    source.memory.returnAt = source.now();
  }
}

/** Call it for each key. Returns whether that is the LF of the CRLF that ended the last line. */
export function isLateLineFeed({ source, connection, inbox }: Reader): boolean {
  const { returnAt } = source.memory;
  if (returnAt === undefined) return false;
  source.memory.returnAt = undefined;
  return source.now() - returnAt < CRLF_MILLISECONDS &&
    inbox.parser.lastByte === LF && !connection.turnsReturnIntoLineFeed;
}

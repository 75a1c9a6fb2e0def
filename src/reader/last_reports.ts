// Reports that have just been turned off may still be on their way, and must not reach the shell.
// The reply to a request that is sent after them shows when the last has come.

import { checkReadOptions } from "./options.ts";
import { Reader } from "./reader.ts";
import { ATTRIBUTES_REQUEST } from "./replies.ts";

/** How long a terminal that does not answer can hold up the end of its reports. */
export const REPORTS_MILLISECONDS = 1000;

/** Closes `reader` at once. Then it drops the last reports, and keeps the keys among them. */
export async function closeWithLastReports(reader: Reader): Promise<void> {
  const { source, inbox } = reader;
  const options = checkReadOptions(source, { timeout: REPORTS_MILLISECONDS });
  let last: Reader | null;
  try {
    // It opens first, so that echo stays off.
    last = Reader.open(source, options, {
      action: "read the last reports",
      purpose: "replies",
    });
  } finally {
    reader.close();
  }
  if (!last) return;
  const expected = inbox.replies.expect({ dropsReports: true });
  try {
    last.connection.write(ATTRIBUTES_REQUEST);
    const isDone = (): true | undefined =>
      expected.exchange.stage.name === "done" || undefined;
    await last.fillUntil(isDone, last.newSchedule());
  } finally {
    inbox.replies.giveUp(expected);
    last.close();
  }
}

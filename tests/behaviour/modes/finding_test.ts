// @ts-nocheck: tests need no types
// Finding the terminal when the process has no controlling one.

import { assert } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { chmodSync } from "node:fs";
import process from "node:process";
import { itUnless, lacks, program } from "../../support/environment.ts";
import { inShell, Session } from "../../support/session.ts";

const REDIRECTIONS = [
  '"$@" </dev/tty',
  '"$@" </dev/tty >/dev/null',
  '"$@" </dev/tty 2>/dev/null',
  '"$@" </dev/tty >/dev/tty 2>/dev/null',
  'echo x | "$@" | cat',
  'echo x | "$@" 2>/dev/null',
];

/** Root may open any device, unless it gives these up. */
const WITHOUT_PRIVILEGE = process.getuid() === 0
  ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
  : [];

describe("after setsid, the terminal is found and written to", () => {
  const test = itUnless({ ...lacks("setsid"), ...lacks("setpriv") });

  for (const redirection of REDIRECTIONS) {
    for (const mayOpen of [true, false]) {
      const name = mayOpen ? "" : ", if it may not be opened, as after su";
      test(`with ${redirection}${name}`, async () => {
        const command = [
          ...mayOpen ? [] : WITHOUT_PRIVILEGE,
          ...["setsid", "--wait", ...program("sessionless", "ask")],
        ];
        await using session = new Session(
          inShell(`read -r line; ${redirection}`, command),
        );
        if (!mayOpen) chmodSync(session.path, 0);
        await session.type("\n");
        await session.expect("Secret: ");
        await session.type("hidden\r");
        await session.expect("true 6, now a key");
        await session.type("k");
        await session.expect("key k\r\n\x1b[?25h");
        chmodSync(session.path, 0o600);
        await session.endsRestored();
        assert(!session.output.includes("hidden"));
      });
    }
  }
});

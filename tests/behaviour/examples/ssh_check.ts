// @ts-nocheck: tests need no types
// The picker that is served over SSH on loopback, with OpenSSH's client. It runs beside the npm package.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Emulator } from "../../support/emulator.ts";
import { commandFor, itUnless, lacks } from "../../support/environment.ts";
import { Session } from "../../support/session.ts";

async function serve() {
  const permissions = [
    "--allow-net",
    "--allow-env",
    "--allow-read",
    "--allow-sys",
  ];
  const server = new Session([
    ...commandFor("examples/pick_over_ssh", permissions),
    "0",
  ]);
  const [, port] = await server.expect(/port (\d+)\r/);
  const ssh = [
    ...["ssh", "-F", "none", "-p", port],
    ...[
      "StrictHostKeyChecking=no",
      "UserKnownHostsFile=/dev/null",
      "LogLevel=ERROR",
      "IdentityAgent=none",
    ]
      .flatMap((setting) => ["-o", setting]),
    "127.0.0.1",
  ];
  return Object.assign(server, {
    connect: () => new Emulator(ssh, { run: '"$@"' }),
  });
}

describe("the picker over SSH", () => {
  itUnless(lacks("ssh"))(
    "serves two users at once, by keys, a resize and a click",
    async () => {
      await using server = await serve();
      await using first = server.connect();
      await using second = server.connect();
      await first.shows(/> apple[^]*elderberry/);
      await second.shows(/> apple/);
      first.resize(3);
      await first.shows(/banana$/);
      first.resize(24);
      await first.type("err\x1b[B");
      await first.shows(/> elderberry/);
      await second.type("\x1b[<0;3;5M");
      await second.shows(/You chose damson/);
      await first.type("\r");
      await first.shows(/You chose elderberry/);
      assertEquals([await first.isBack(), await second.isBack()], [0, 0]);
    },
  );

  itUnless(lacks("ssh"))(
    "outlives a user who drops the connection",
    async () => {
      await using server = await serve();
      {
        await using dropped = server.connect();
        await dropped.shows(/> apple/);
      }
      await using next = server.connect();
      await next.shows(/> apple/);
      await next.type("\x03");
      assertEquals(await next.isBack(), 1);
    },
  );
});

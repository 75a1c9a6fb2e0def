// @ts-nocheck: tests need no types
// A child such as `bash -ic` leaves the foreground to a process group that no longer exists.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { trustedProgram } from "../../support/environment.ts";
import { quote, Session } from "../../support/session.ts";
import { Shell } from "../../support/shell.ts";
import { compile } from "../../support/tools.ts";

const command = (...args) => trustedProgram("beside_children", ...args);

/** What to type for each reader, and what the program then says. */
const ANSWERS = {
  key: ["k", "got k"],
  sync: ["k", "got k"],
  password: ["hidden\r", "got 6"],
};

async function answer(session, read) {
  const [keys, result] = ANSWERS[read];
  await session.type(keys);
  await session.expect(result);
  assertEquals(session.output.includes("hidden"), false);
}

describe("after a child has abandoned the terminal, a program", () => {
  for (const where of ["inPause", "inMode"]) {
    for (const read of Object.keys(ANSWERS)) {
      it(`takes it back: ${where}, ${read}`, async () => {
        await using shell = await Shell.open("bash");
        await shell.type(`${quote(command(where, read))}\n`);
        await shell.ready();
        await answer(shell, read);
        await shell.sane();
      });
    }
  }

  it("takes it back in a loop of keys", async () => {
    await using shell = await Shell.open("bash");
    await shell.type(`${quote(command("inLoop"))}\n`);
    await shell.expect("press");
    await shell.type("s");
    await shell.ready();
    await answer(shell, "key");
    await shell.sane();
  });

  it("hears Ctrl-C again", async () => {
    await using shell = await Shell.open("bash");
    await shell.type(`${quote(command("inPause", "key"))}\n`);
    await shell.ready();
    await shell.type("\x03");
    await shell.sane(130);
  });

  it("takes it back if it has no shell, even before its first mode", async () => {
    await using session = new Session(command("beforeAnyMode", "password"));
    await session.expect(/ready \d+/);
    await answer(session, "password");
    await session.endsRestored();
  });

  for (const args of [["beforeAnyMode", "password"], ["afterStop"]]) {
    it(`stops for fg if it may be a background job: ${args[0]}`, async () => {
      await using shell = await Shell.open("bash");
      await shell.type(`${quote(command(...args))}\n`);
      await shell.expect(/Stopped[^]*prompt> /);
      await shell.type("fg\n");
      if (args[1]) await shell.ready();
      await shell.shows("-icanon");
      await answer(shell, args[1] ?? "key");
      await shell.sane();
    });
  }
});

describe("a real background job", () => {
  it("never takes the terminal from a shell that is slow to take it back", async () => {
    await using session = new Session(
      [compile("slow_shell"), ...command("waits")],
      { led: false },
    );
    await session.expect(/ready \d+/);
    await session.type("\x1a");
    assertEquals((await session.expect(/foreground (\w+)\r/))[1], "untouched");
  });
});

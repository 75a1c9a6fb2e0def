// @ts-nocheck: tests need no types
// What macOS's serial driver does differently, as the stand-in models it from IOSerialBSDClient.

import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { openSerial } from "@ttykit/termios/serial";
import process from "node:process";
import { noteDescriptors } from "../../support/descriptors.ts";
import { itUnless, noCustomRates, os } from "../../support/environment.ts";
import { missing, snapshot, speeds } from "../../support/judges.ts";
import { openDescriptors, readText, write } from "../../support/libc.ts";
import { codeOf, until, within } from "../../support/session.ts";

const notStandIn = {
  "needs the stand-in for macOS": !globalThis.standIn || os !== "darwin",
};

/** Makes the stand-in's terminals serial ports, and reads one of its counters. */
function serialDriver(counter) {
  process.env.STAND_IN_DRIVER = "serial";
  const library = Deno.dlopen(globalThis.standIn, {
    count: { name: `stand_in_${counter}`, parameters: [], result: "i32" },
  });
  const atStart = library.symbols.count();
  return {
    count: () => library.symbols.count() - atStart,
    [Symbol.dispose]() {
      delete process.env.STAND_IN_DRIVER;
      library.close();
    },
  };
}

describe("a port on macOS", () => {
  for (const how of ["close", "using", "close, with no drain before"]) {
    itUnless(notStandIn)(
      `makes no ioctl while a drain is stuck (${how})`,
      async () => {
        using driver = serialDriver("blocked_ioctls");
        using pty = openPty();
        const settings = snapshot(pty.path);
        const assertNoLeak = noteDescriptors();
        const port = openSerial(pty.path, { baudRate: 115200, lock: true });
        await port.write("stuck");
        if (!how.includes("no drain")) {
          assertEquals(await codeOf(port.drain({ timeout: 100 })), "ETIMEDOUT");
          write(pty.master, "old");
          port.flush();
          write(pty.master, "new");
          assertEquals(await port.expect("new"), "new");
        }
        if (how === "close") {
          const updating = port.update({ flowControl: "hardware" });
          assertEquals(await codeOf(updating), "ETIMEDOUT");
        }
        if (how === "using") port[Symbol.dispose]();
        else await within(port.close());
        assertEquals(driver.count(), 0);

        // The line is restored and closed once the drain has returned.
        assertEquals(readText(pty.master, 5), "stuck");
        await until(() => !openDescriptors().includes(port.fd));
        await assertNoLeak();
        assertEquals(snapshot(pty.path), settings);
      },
    );
  }

  itUnless(notStandIn)(
    "is restored and unlocked by the end of a `using` block, if its drain is not stuck",
    async () => {
      using driver = serialDriver("blocked_ioctls");
      using pty = openPty();
      const settings = snapshot(pty.path);
      const options = { baudRate: 115200, lock: true };
      {
        using port = openSerial(pty.path, options);
        await port.write("slow");
        assertEquals(await codeOf(port.drain({ timeout: 100 })), "ETIMEDOUT");
        // This lets the drain return. No promise can tell the port so before the block ends.
        assertEquals(readText(pty.master, 4), "slow");
      }
      assertEquals([driver.count(), snapshot(pty.path)], [0, settings]);
      await openSerial(pty.path, options).close();
    },
  );

  itUnless({ ...notStandIn, ...noCustomRates })(
    "sends nothing while an update at an unusual rate passes through 9600",
    async () => {
      using pty = openPty();
      using driver = serialDriver("unguarded_rate_changes");
      await using port = openSerial(pty.path, { baudRate: 250000 });
      const atOpen = driver.count();
      await port.update({ flowControl: "hardware" });
      await within(port.write("a"));
      assertEquals(
        [
          driver.count(),
          speeds(pty.path),
          missing(pty.path, "crtscts"),
          readText(pty.master, 1),
        ],
        [atOpen, [250000, 250000], [], "a"],
      );
    },
  );
});

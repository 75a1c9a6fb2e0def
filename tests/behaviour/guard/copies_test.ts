// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { copyOfLibrary, noCopies } from "../../support/copies.ts";
import { itUnless, lacks, trustedProgram } from "../../support/environment.ts";
import { snapshot } from "../../support/judges.ts";
import { libc } from "../../support/libc.ts";
import { hasEnded } from "../../support/processes.ts";
import {
  cue,
  DETACHED,
  inShell,
  quote,
  Session,
  until,
} from "../../support/session.ts";
import { DETACH, Shell } from "../../support/shell.ts";

const copies = (...args) => trustedProgram("copies", ...args);
const nested = (outer, inner, stdin = "terminal") =>
  copies("parent", outer, stdin, ...copies("child", inner));

describe("in one process", () => {
  itUnless(noCopies)(
    "two copies of the library restore newest first, however it ends",
    async () => {
      using copy = copyOfLibrary();
      const endings = { signal: "SIGTERM", return: 0, exit: 3, throw: 1 };
      for (const [ending, how] of Object.entries(endings)) {
        await using session = new Session(
          inShell(DETACHED, copies("twoCopies", copy.url, ending)),
        );
        await session.expect("waiting");
        if (ending === "signal") session.kill(how);
        await session.endsRestored(how);
      }
    },
  );

  itUnless(noCopies)(
    "a copy whose modes have ended lets no signal past the other",
    async () => {
      using copy = copyOfLibrary();
      await using session = new Session(
        inShell(DETACHED, copies("besideAnIdleCopy", copy.url)),
      );
      await session.expect("entered");
      await session.endsRestored("SIGTERM");
    },
  );

  it("Workers that enter their first modes together are all restored", async () => {
    using a = openPty(), b = openPty(), c = openPty(), d = openPty();
    const paths = [a, b, c, d].map(({ path }) => path);
    const before = paths.map(snapshot);
    for (const signal of ["SIGALRM", "SIGTERM"]) {
      await using session = new Session(
        inShell(DETACHED, copies("workers", ...paths)),
      );
      await session.expect("waiting");
      session.kill(signal);
      await session.endsRestored(signal);
      assertEquals(paths.map(snapshot), before);
    }
  });
});

describe("a child does not put back the mode that its parent has ended", () => {
  const CASES = [
    ["cbreak", "cbreak", "a signal"],
    ["cbreak", "raw", "a signal"],
    ["cbreak", "raw", "its scope"],
    ["quiet", "quiet", "a signal"],
  ];
  for (const [outer, inner, ending] of CASES) {
    itUnless(lacks("cc"))(
      `${inner} in ${outer}, ended by ${ending}`,
      async () => {
        await using session = new Session(
          // At an exit, Node and Bun put back what their stdin had at their start.
          inShell(
            DETACHED,
            nested(outer, inner, ending === "a signal" ? "terminal" : "none"),
          ),
          { led: true },
        );
        const child = Number((await session.expect(/ready (\d+)\r/))[1]);
        session.kill("SIGINT");
        await session.endsRestored("SIGINT");
        if (ending === "a signal") libc.kill(child, 2);
        else cue(child);
        await until(() => hasEnded(child));
        assertEquals(snapshot(session.path), session.before);
      },
    );
  }

  itUnless(lacks("dash"))("when Ctrl-C ends both under dash", async () => {
    await using shell = await Shell.open("dash");
    for (const inner of ["cbreak", "raw"]) {
      await shell.type(`${quote(nested("cbreak", inner))} ${DETACH}\n`);
      const child = await shell.ready();
      await shell.type("\x03");
      await until(() => hasEnded(child));
      await shell.sane(130);
    }
  });

  // The parent's runtime puts back the user's settings, and the child's the parent's mode.
  itUnless(lacks("dash"))(
    "when both have the terminal on all streams",
    async () => {
      await using shell = await Shell.open("dash");
      for (let run = 0; run < 3; run++) {
        await shell.type(`${quote(nested("cbreak", "cbreak", "inherit"))}\n`);
        const child = await shell.ready();
        await shell.type("\x03");
        await until(() => hasEnded(child));
        await shell.sane(130);
      }
    },
  );

  it("but does put back one that is still on", async () => {
    await using session = new Session(copies("child", "raw"), {
      settings: { icanon: false, echo: false },
    });
    await session.expect("ready");
    session.kill("SIGTERM");
    await session.endsRestored("SIGTERM");
  });
});

// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as J from "./judge.ts";
import { typed } from "./records.ts";

describe("on a Windows console", () => {
  for (const others of [0x1d0, 0x0a8]) {
    it(`modes come and go in any order, and leave the bits 0x${others.toString(16)}`, async () => {
      await using program = J.start("modes", { modes: [others | 7, 7] });
      const STEPS = [
        ["quiet", 3, 7, []],
        ["cbreak", 0x201, 7, [25]],
        ["raw", 0x200, 15, [25]],
        ["paused", 7, 7, []],
        ["raw alone", 0x200, 15, []],
        ["set", 7, 7, []],
      ];
      for (const [label, input, output, switches] of STEPS) {
        await program.says(label);
        assertEquals(
          [label, J.modes(), J.switchedOn()],
          [label, [others | input, output], switches],
        );
        J.setRows(J.windowSize().rows === 20 ? 21 : 20);
      }
      await program.endsRestored();
    });
  }

  it("a setting that it cannot hold is refused by name, and attributes work", async () => {
    await using program = J.start("refusals");
    const refused = await program.said("refused");
    ["echo: true", "ixon: true", "intr: "].forEach((name, i) =>
      assertMatch(refused[i], new RegExp(`^EINVAL .*refused ${name}`))
    );
    assertEquals(
      await program.said("posix"),
      [true, true, true, true, "^?", [true, false]],
    );
    assertMatch(await program.said("file"), /^ENOTTY .*it is a file/);
    assertMatch(await program.said("closed"), /^EBADF .*it is not open/);
    await program.endsRestored();
    assert(!program.output.includes("resumed"));
  });

  it("what is not supported throws ENOTSUP and names Windows", async () => {
    await using program = J.start("unsupported");
    const failures = await program.said("failures");
    assertEquals(failures.length, 18);
    for (const one of failures) assertMatch(String(one), /^ENOTSUP .*Windows/);
    await program.endsRestored();
  });

  it("a piped stdin is left unread, and the size is the window's", async () => {
    await using program = J.start("piped", { stdin: J.pipeOf("data") });
    assertEquals(await program.said("has"), [true, {
      ...J.windowSize(),
      pixelWidth: 0,
      pixelHeight: 0,
    }]);
    await program.says("reading");
    J.press(typed("x"));
    assertEquals(await program.said("stdin"), "data");
    await program.endsRestored();
  });

  it("text arrives as Unicode in any code page, however writes cut it", async () => {
    await using program = J.start("writes", { modes: [0x1d7, 3] });
    assertEquals(await program.ended(), 0, program.output);
    assertEquals(J.screen(), `<é€Ж>${"ñ".repeat(9000)}.`);
    // Control sequences stay on, since the runtimes turn them on only once.
    assertEquals(J.modes(), J.USER_MODES);
  });

  it("a reader hears of a resize", async () => {
    await using program = J.start("resize");
    await program.until(() => !(J.modes()[0] & 2));
    let rows = 10;
    await program.until(() =>
      program.output.includes("event") || void J.setRows(10 + rows++ % 7)
    );
    const { type, columns } = await program.said("event");
    assertEquals([type, columns], ["resize", J.windowSize().columns]);
    await program.endsRestored();
  });
});

describe("on Windows, the error says what to do", () => {
  const CASES = [
    [
      "with no console",
      () => ({ stdin: J.pipeOf(""), creation: J.DETACHED }),
      /no Windows console.*Windows Terminal/,
    ],
    [
      "with a hidden console, as after windowsHide",
      () => ({ stdin: J.pipeOf(""), creation: J.NO_WINDOW }),
      /console is hidden/,
    ],
    [
      "in Git Bash without ConPTY",
      () => ({ stdin: J.minttyPipe() }),
      /MSYS=enable_pcon.*winpty/,
    ],
  ];
  for (const [name, options, advice] of CASES) {
    it(name, async () => {
      await using program = J.start("noConsole", options());
      const [has, ofMode, ofTty] = await program.said("failures");
      assertEquals(has, false);
      assertMatch(ofMode, /^ENOTTY Cannot enter raw mode/);
      assertMatch(ofMode, advice);
      assertMatch(ofTty, advice);
      assertEquals(await program.said("password"), "ENOTTY");
      await program.endsRestored();
    });
  }
});

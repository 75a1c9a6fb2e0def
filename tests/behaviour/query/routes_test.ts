// @ts-nocheck: tests need no types
// Replies that are late or out of order, and notices that are no replies.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readKey } from "@ttykit/termios";
import {
  cursorPosition,
  kittyFlags,
  terminalColors,
} from "@ttykit/termios/query";
import {
  BACKGROUND,
  CLIPBOARD,
  clipboard,
  DARK,
  DONE,
  OF_KITTY,
  OF_TMUX,
  terminal,
  throughTmux,
} from "../../support/asking.ts";
import { readText, write } from "../../support/libc.ts";
import { sleep, within } from "../../support/session.ts";

describe("a reply that follows the attributes", () => {
  it("is waited for from kitty's clipboard, beside other queries", async () => {
    using t = terminal();
    const [replies, position] = [t.ask(CLIPBOARD), cursorPosition(t.options)];
    write(t.pty.master, `${OF_KITTY}\x1b[3;4R${OF_KITTY}`);
    assertEquals(await position, { row: 3, column: 4 });
    await sleep(400);
    await within(t.pty.write(`k${clipboard(70_000)}`));
    assert((await replies)[0] === clipboard(70_000));
    assertEquals(await t.eventsLeft(), ["k"]);
  });

  it("is the only one waited for from kitty, whatever else the request holds", async () => {
    using t = terminal();
    const replies = t.ask(`\x1b]52;c;aGk=\x07\x1b[9x${CLIPBOARD}`, Infinity);
    write(t.pty.master, OF_KITTY + clipboard(4));
    assertEquals(await replies, [clipboard(4)]);
  });

  it("through tmux does not answer the next query, if it is late", async () => {
    using t = terminal();
    const colour = (index, text) => `\x1b]4;${index};${text}\x07`;
    const first = t.ask(throughTmux(colour(1, "?")), 300);
    write(t.pty.master, OF_TMUX);
    assertEquals(await first, []);
    const second = t.ask(throughTmux(colour(2, "?")));
    write(
      t.pty.master,
      OF_TMUX + colour(1, "red") + DONE + colour(2, "green") + DONE,
    );
    assertEquals([await second, await t.eventsLeft()], [
      [colour(2, "green")],
      [],
    ]);
  });

  it("is told from the multiplexer's, though both have the same attributes", async () => {
    using t = terminal();
    const [replies, position] = [
      t.ask(throughTmux("\x1b]11;?\x07")),
      cursorPosition(t.options),
    ];
    write(t.pty.master, `${OF_TMUX}${BACKGROUND}${OF_TMUX}\x1b[5;5R${OF_TMUX}`);
    assertEquals([await replies, await position], [[BACKGROUND], {
      row: 5,
      column: 5,
    }]);
  });

  it("is not waited for on another terminal, and goes to no reader or later query", async () => {
    using t = terminal();
    const replies = t.ask(CLIPBOARD, Infinity);
    write(t.pty.master, DONE);
    assertEquals(await replies, []);
    const next = t.ask("\x1b]11;?\x07");
    await within(t.pty.write(`${clipboard(70_000)}${BACKGROUND}${DONE}`));
    assertEquals([await next, await t.eventsLeft()], [[BACKGROUND], []]);
  });

  it("is waited for through tmux, up to the outer terminal's attributes", async () => {
    using t = terminal();
    for (
      const [asked, sent] of [["\x1b]11;?\x07", BACKGROUND], ["\x1b[c", DONE], [
        "\x1b[9x",
        "",
      ]]
    ) {
      const replies = t.ask(throughTmux(asked), Infinity);
      assertEquals(
        readText(t.pty.master),
        `${throughTmux(asked)}\x1b[c${throughTmux("\x1b[c")}`,
      );
      write(t.pty.master, OF_TMUX);
      await sleep(300);
      write(t.pty.master, `${sent}${DONE}rest`);
      assertEquals([await replies, readText(t.pty.slave)], [
        sent ? [sent] : [],
        "rest",
      ]);
    }
  });

  it("may never come through tmux, and later queries work all the same", async () => {
    using t = terminal();
    const replies = t.ask(throughTmux("\x1b]11;?\x07"), 500);
    write(t.pty.master, OF_TMUX);
    assertEquals(await replies, []);
    const position = cursorPosition(t.options);
    write(t.pty.master, `\x1b[3;4R${OF_TMUX}`);
    assertEquals(await within(position), { row: 3, column: 4 });
  });
});

describe("a reply that tmux has encoded as keys", () => {
  const FORMS = {
    xterm: (code, modifiers) => `\x1b[27;${modifiers};${code}~`,
    "csi-u": (code, modifiers) => `\x1b[${code};${modifiers}u`,
  };
  const REPLIES = [
    "\x1b]12;rgb:1/2/3\x07",
    "\x1bP1$r0 q\x1b\\",
    "\x1b_Gi=1;OK\x1b\\",
    "\x1b[3;4R",
  ];
  const REQUEST = throughTmux(
    "\x1b]12;?\x07\x1bP$q q\x1b\\\x1b_Gi=1,a=q\x1b\\\x1b[6n",
  );

  for (const [name, key] of Object.entries(FORMS)) {
    const encoded = (text) =>
      text.split("\x1b").map((part, i) =>
        i === 0 ? part : key(part.charCodeAt(0), 3) + part.slice(1)
      )
        .join("").replaceAll("\x07", key(103, 5));

    it(`reaches its query, and real keys the readers, in the ${name} form`, async () => {
      using t = terminal();
      const replies = t.ask(REQUEST);
      write(
        t.pty.master,
        OF_TMUX + key(13, 2) + encoded(REPLIES.join("")) + key(120, 3) +
          encoded(DONE),
      );
      assertEquals(await replies, REPLIES);
      assertEquals(await t.eventsLeft(), ["shift+Enter", "alt+x"]);
    });

    it(`goes to no reader if it is late, in the ${name} form`, async () => {
      using t = terminal();
      const replies = t.ask(REQUEST, 300);
      write(t.pty.master, OF_TMUX);
      assertEquals(await replies, []);
      write(t.pty.master, `${encoded(REPLIES.join("") + DONE)}${key(91, 3)}k`);
      assertEquals(await t.eventsLeft(), ["alt+[", "k"]);
    });

    it(`is whole at a size that is read in bulk, in the ${name} form`, async () => {
      const text = OF_TMUX + encoded(clipboard(9000) + DONE);
      // Each cut in the last two keys.
      for (let cut = -30; cut < 0; cut++) {
        using t = terminal();
        const replies = t.ask(throughTmux(CLIPBOARD));
        await within(t.pty.write(text.slice(0, cut)));
        await sleep(10);
        await within(t.pty.write(text.slice(cut)));
        assert((await replies)[0] === clipboard(9000), `cut at ${cut}`);
      }
    });
  }

  it("is not waited for behind an Escape that is typed after the query", async () => {
    using t = terminal();
    const replies = t.ask(REQUEST, 300);
    write(t.pty.master, OF_TMUX);
    await replies;
    write(t.pty.master, "\x1b");
    assertEquals((await within(readKey(t.options))).key, "Escape");
  });
});

describe("a notice", () => {
  it("during a query goes to the readers, as a theme only on request", async () => {
    for (
      const [theme, first] of [[true, "dark false"], [
        false,
        "unknown [?997;2n",
      ]]
    ) {
      using t = terminal();
      const [colours, replies] = [terminalColors(t.options), t.ask("\x1b[18t")];
      write(
        t.pty.master,
        `\x1b[?997;2n${BACKGROUND}${DONE}\x1b[48;24;80;0;0t\x1b[8;24;80t${DONE}`,
      );
      assertEquals((await colours).background, {
        red: 17,
        green: 34,
        blue: 51,
      });
      assertEquals(await replies, ["\x1b[8;24;80t"]);
      assertEquals(await t.eventsLeft({ theme }), [
        first,
        "unknown [48;24;80;0;",
      ]);
    }
  });

  it("is the reply to a query that asks for it", async () => {
    using t = terminal();
    const replies = t.ask("\x1b[?996n");
    write(t.pty.master, `${DARK}${DONE}`);
    assertEquals(await replies, [DARK]);
  });
});

describe("a position on row 1", () => {
  it("is a reply beside one in DEC's form", async () => {
    using t = terminal();
    const replies = t.ask("\x1b[?6n\x1b[6n");
    write(t.pty.master, `\x1b[?1;5;1R\x1b[1;5R${DONE}`);
    assertEquals([await replies, await t.eventsLeft()], [[
      "\x1b[?1;5;1R",
      "\x1b[1;5R",
    ], []]);
  });
});

describe("kittyFlags", () => {
  it("puts the cursor back where the question has moved it", async () => {
    using t = terminal();
    const flags = kittyFlags(t.options);
    write(t.pty.master, `\x1b[7;3R\x1b[1;1R${DONE}${DONE}`);
    assertEquals(await within(flags), null);
    assert(readText(t.pty.master).endsWith("\x1b[7;3H\x1b[c"));
  });
});

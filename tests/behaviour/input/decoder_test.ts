// @ts-nocheck: tests need no types
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { InputDecoder } from "@ttykit/termios/input";
import fc from "fast-check";
import { spawnSync } from "node:child_process";
import { itUnless } from "../../support/environment.ts";
import { brief, decode } from "../../support/events.ts";
import { bytesOf } from "../../support/libc.ts";

// Each line is what is sent, with ⎋ for ESC, then the events, apart by two spaces.
const TABLES = {
  "text and control keys": `
    a  a
    Z  shift+Z
    é€😀  é  €  😀
    \x01\x1a\x1c\x1f  ctrl+a  ctrl+z  ctrl+\\  ctrl+_
    x\r\t\x7f\x08x  x  Enter  Tab  Backspace  Backspace  x`,
  "Alt as a prefix": `
    ⎋a⎋A⎋é  alt+a  alt+shift+A  alt+é
    ⎋\r⎋\x7f⎋\x02  alt+Enter  alt+Backspace  ctrl+alt+b
    ⎋⎋[A⎋⎋OP⎋⎋[3~  alt+ArrowUp  alt+F1  alt+Delete
    ⎋⎋[I  Escape  focus true
    ⎋Oz⎋_x  alt+shift+O  z  alt+_  x
    ⎋[⎋]⎋[B  alt+[  alt+]  ArrowDown`,
  "xterm, tmux, screen, iTerm2 and Terminal.app": `
    ⎋[A⎋OB⎋[1;5C⎋[1;10D  ArrowUp  ArrowDown  ctrl+ArrowRight  shift+meta+ArrowLeft
    ⎋[H⎋OF⎋[1~⎋[4~⎋[E  Home  End  Home  End  Clear
    ⎋[2~⎋[3;2~⎋[5;3~⎋[6;8~  Insert  shift+Delete  alt+PageUp  ctrl+alt+shift+PageDown
    ⎋OP⎋[1;2R⎋O5S⎋O1;2Q  F1  shift+F3  ctrl+F4  shift+F2
    ⎋[15~⎋[24;5~⎋[25~⎋[34~⎋[Z  F5  ctrl+F12  F13  F20  shift+Tab
    ⎋Op⎋Oy⎋Oj⎋Ok⎋Om⎋On⎋Oo⎋OX⎋OM  0  9  *  +  -  .  /  =  Enter`,
  "the Linux console, rxvt and PuTTY": `
    ⎋[[A⎋[[E⎋[G  F1  F5  Clear
    ⎋[7~⎋[8^⎋[3$⎋[23$⎋[2@  Home  ctrl+End  shift+Delete  shift+F11  ctrl+shift+Insert
    ⎋[a⎋Od⎋[11~⎋[14~  shift+ArrowUp  ctrl+ArrowLeft  F1  F4`,
  "kitty and modifyOtherKeys": `
    ⎋[27u⎋[13;2u⎋[9;5u⎋[127;3u  Escape  shift+Enter  ctrl+Tab  alt+Backspace
    ⎋[97;5u⎋[97;6u⎋[49:33;2u⎋[97;9u  ctrl+a  ctrl+shift+A  shift+!  meta+a
    ⎋[97;1:2u⎋[97;1:3u⎋[1;5:3A⎋[3;1:2~  a repeat  a release  ctrl+ArrowUp release  Delete repeat
    ⎋[97;129u⎋[97;65;65u⎋[0;;229u  a  A  å
    ⎋[57358u⎋[57363u⎋[57376u⎋[57398u  CapsLock  ContextMenu  F13  F35
    ⎋[57399u⎋[57414u⎋[57417u⎋[57427~  0  Enter  ArrowLeft  Clear
    ⎋[57428u⎋[57440u⎋[57441;2u⎋[57452u⎋[57453u  MediaPlay  AudioVolumeMute  shift+Shift  Meta  AltGraph
    ⎋[27;5;13~⎋[27;6;65~⎋[27;3;46~  ctrl+Enter  ctrl+shift+A  alt+.`,
  "shortcuts on other layouts": `
    ⎋[1089::99;5u⎋[1089:1057:99;6u⎋[968::99;9u  ctrl+c  ctrl+shift+C  meta+c
    ⎋[1089::99;3u⎋[1089::99u⎋[1089;5u  alt+c  с  ctrl+с
    ⎋[106::99;5u⎋[97::113;5u⎋[233::50;5u  ctrl+j  ctrl+a  ctrl+é`,
  "sequences that look like others": `
    ⎋[1;40R⎋[1;1R⎋[1;17R⎋[1;16R  unknown [1;40R  unknown [1;1R  unknown [1;17R  ctrl+alt+shift+meta+F3
    ⎋[M \0+⎋[M *\0x  left press 224,11  left press 10,224  x
    ⎋[5A⎋[2H⎋[3P⎋[5Z⎋[17A  ctrl+ArrowUp  shift+Home  alt+F1  ctrl+shift+Tab  unknown [17A
    ⎋[[5~⎋[[6~⎋[[9~x  PageUp  PageDown  unknown [[9~  x
    ⎋Oe⎋[e⎋O x  ctrl+Clear  shift+Clear  SPACE  x
    ⎋[1;5u⎋[155u⎋[27;5;1~  unknown [1;5u  unknown [155u  unknown [27;5;1~
    ⎋[57344u⎋[63743u  Unidentified  Unidentified`,
  "paste, mouse and focus": `
    ⎋[200~a⎋[Aé\r⎋[201⎋[201~b  paste a⎋[Aé\r⎋[201  b
    ⎋[<0;1;2M⎋[<2;300;400m  left press 1,2  right release 300,400
    ⎋[<32;3;4M⎋[<35;3;4M⎋[<65;3;4M  left move 3,4  none move 3,4  wheelDown scroll 3,4
    ⎋[<29;1;1M⎋[<129;1;1M  ctrl+alt+shift+middle press 1,1  forward press 1,1
    ⎋[M!*+⎋[M#*+  middle press 10,11  none release 10,11
    ⎋[I⎋[O  focus true  focus false`,
  "everything else": `
    ⎋[?1;2c⎋[12;40R⎋[?2004;1$y⎋[99~x  unknown [?1;2c  unknown [12;40R  unknown [?2004;1$y  unknown [99~  x
    ⎋[?1u⎋[55296u⎋[1114112u⎋[201~  unknown [?1u  unknown [55296u  unknown [1114112u  unknown [201~
    ⎋]11;rgb:0/0/0\x07⎋]0;é⎋\\x  unknown ]11;rgb:0/0/0\x07  unknown ]0;é⎋\\  x
    ⎋P1$r0m⎋\\⎋_Gi=1;OK⎋\\  unknown P1$r0m⎋\\  unknown _Gi=1;OK⎋\\
    ⎋[1;\x03⎋]0;⎋[A  unknown [1;  ctrl+c  alt+]  0  ;  ArrowUp`,
};

const rowsOf = (table) =>
  table.replaceAll("⎋", "\x1b").split("\n    ").slice(1).map((line) =>
    line.split("  ").map((cell) => cell.replace("SPACE", " "))
  );

describe("InputDecoder", () => {
  for (const [name, table] of Object.entries(TABLES)) {
    it(`knows ${name}, at every read size`, () => {
      for (const [sent, ...expected] of rowsOf(table)) {
        for (let size = 1; size <= bytesOf(sent).length; size++) {
          assertEquals(
            decode(sent, size).map(brief),
            expected,
            JSON.stringify(sent),
          );
        }
      }
    });
  }

  const CAPABILITIES = {
    kcuu1: "ArrowUp",
    kcud1: "ArrowDown",
    kcuf1: "ArrowRight",
    kcub1: "ArrowLeft",
    khome: "Home",
    kend: "End",
    kich1: "Insert",
    kdch1: "Delete",
    kpp: "PageUp",
    knp: "PageDown",
    kbs: "Backspace",
    kent: "Enter",
    kDC: "shift+Delete",
    kHOM: "shift+Home",
    kEND: "shift+End",
    ...Object.fromEntries(
      Array.from({ length: 12 }, (_, i) => [`kf${i + 1}`, `F${i + 1}`]),
    ),
  };
  for (
    const terminal of [
      "xterm",
      "tmux",
      "screen",
      "linux",
      "rxvt",
      "putty",
      "iTerm2.app",
      "nsterm",
    ]
  ) {
    const names = Object.keys(CAPABILITIES);
    const script = 'for name; do tput -T "$0" "$name"; printf "\\0"; done';
    const sent = spawnSync("sh", ["-c", script, terminal, ...names], {
      encoding: "utf8",
      timeout: 60_000,
    }).stdout.split("\0");
    itUnless({ "needs that terminfo entry": !sent[names.indexOf("kcuu1")] })(
      `agrees with terminfo on ${terminal}`,
      () => {
        names.forEach((name, i) => {
          if (!sent[i]) return;
          assertEquals(decode(sent[i]).map(brief), [CAPABILITIES[name]], name);
        });
      },
    );
  }

  it("gives whole events, with text only for what should be inserted", () => {
    const plain = {
      type: "key",
      ctrlKey: false,
      altKey: false,
      shiftKey: false,
      metaKey: false,
      action: "press",
    };
    assertEquals(decode(" \n\0"), [{ ...plain, key: " ", text: " " }, {
      ...plain,
      key: "Enter",
      text: "",
    }, { ...plain, key: " ", text: "", ctrlKey: true }]);
    assertEquals(
      decode("\x1ba\x1b[97;1:3u\x1b[97;2;65u\x1bOq").map(({ text }) => text),
      ["", "", "A", "1"],
    );
    assertThrows(() => new InputDecoder().push("a"), TypeError, "Uint8Array");
  });

  it("holds what may go on until flush, and then starts afresh", () => {
    const cases = {
      "\x1b": "Escape",
      "\x1b\x1b": "alt+Escape",
      "\x1b[": "alt+[",
      "\x1bO": "alt+shift+O",
      "\x1bP": "alt+shift+P",
      "\x1b[1;": "unknown [1;",
      "\x1b[200~cut": "paste cut",
    };
    for (const [sent, expected] of Object.entries(cases)) {
      const decoder = new InputDecoder();
      const results = [
        decoder.push(bytesOf(sent)),
        decoder.flush(),
        decoder.flush(),
        decoder.push(bytesOf("a")),
      ];
      assertEquals(results.map((events) => events.map(brief)), [
        [],
        [expected],
        [],
        ["a"],
      ]);
    }
  });

  it("replaces invalid UTF-8 exactly as TextDecoder does", () => {
    const byte = fc.oneof(
      fc.integer({ min: 0x80, max: 0xff }),
      fc.constantFrom(0x61, 0xe0, 0xed, 0xf0, 0xf4, 0x80, 0x9f, 0xa0),
    );
    fc.assert(
      fc.property(fc.array(byte, { maxLength: 12 }), (bytes) => {
        assertEquals(
          decode(bytes, 1).map(({ key }) => key).join(""),
          new TextDecoder("utf-8", { ignoreBOM: true }).decode(
            Uint8Array.from(bytes),
          ),
        );
      }),
      { seed: 3, numRuns: 2000 },
    );
  });

  it("gives the same events however any bytes are cut, and always recovers", () => {
    const fragment = fc.oneof(
      fc.constantFrom(
        ..."\x1b \x1b \x1b[ \x1bO \x1b] \x1bP \x1b_G \x1b\\ \x07 [ M ; : < $ ~ u 1 27 \x1b[200~ \x1b[201~ 😀"
          .split(" "),
      ).map(bytesOf),
      fc.constantFrom(
        ...Object.values(TABLES).flatMap(rowsOf).map(([sent]) => bytesOf(sent)),
      ),
      fc.uint8Array({ maxLength: 4 }),
    );
    fc.assert(
      fc.property(
        fc.array(fragment, { maxLength: 16, size: "max" }),
        fc.array(fc.nat(9), { minLength: 1 }),
        (fragments, cuts) => {
          const bytes = Uint8Array.from(fragments.flatMap((part) => [...part]));
          const decoder = new InputDecoder();
          const events = [];
          for (let at = 0, i = 0; at < bytes.length; i++) {
            events.push(
              ...decoder.push(bytes.subarray(at, at += cuts[i] ?? 1)),
            );
          }
          assertEquals([...events, ...decoder.flush()], decode(bytes));
          assert(events.length <= bytes.length);
          assertEquals(decoder.push(bytesOf("a")).map(brief), ["a"]);
        },
      ),
      { seed: 4, numRuns: 3000 },
    );
  });

  it("keeps 64 KiB of a sequence, and drops the rest up to its end", () => {
    const forms = ["⎋[ m", "⎋] \x07", "⎋] ⎋\\", "⎋]l ⎋\\", "⎋P ⎋\\", "⎋_G ⎋\\"];
    for (const form of forms) {
      const [opening, end] = form.replaceAll("⎋", "\x1b").split(" ");
      for (const length of [65536 - opening.length, 70_000]) {
        for (const size of [1, 5000, Infinity]) {
          const sent = `\x1b${opening}${"1".repeat(length)}${end}x`;
          const [escape, first, ...rest] = decode(sent, size);
          assertEquals(
            [brief(escape), first.type, first.bytes.length, rest.map(brief)],
            ["Escape", "unknown", 65536, ["x"]],
          );
        }
      }
    }
  });

  it("stops dropping a long string at a control key, and at flush", () => {
    const long = `\x1b]52;${"A".repeat(70_000)}`;
    assertEquals(decode(`${long}\x03x`).slice(1).map(brief), ["ctrl+c", "x"]);
    const decoder = new InputDecoder();
    decoder.push(bytesOf(long));
    assertEquals([decoder.flush(), decoder.push(bytesOf("x")).map(brief)], [
      [],
      ["x"],
    ]);
  });

  for (const mebibytes of [1, 10]) {
    it(`delivers a paste of ${mebibytes} MiB whole, in large chunks and a byte at a time`, () => {
      const text = "aé\x1b[2€".repeat(mebibytes * 2 ** 20 / 9);
      for (const size of [1, 65536]) {
        const events = decode(`\x1b[200~${text}\x1b[201~`, size);
        assert(events.length === 1 && events[0].text === text);
      }
    });
  }

  it("splits a paste over 16 MiB between characters", () => {
    for (
      const [text, pieces] of [["a".repeat(2 ** 24), 1], [
        "€".repeat(6_000_000),
        2,
      ]]
    ) {
      for (const size of [4096, Infinity]) {
        const events = decode(`\x1b[200~${text}\x1b[201~`, size);
        assertEquals(
          events.map(({ type }) => type),
          Array(pieces).fill("paste"),
        );
        assert(events.map((event) => event.text).join("") === text);
      }
    }
  });
});

// @ts-nocheck: tests need no types
// An ordinary error in a function that the library wraps looks like the program's own.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { trustedProgram } from "../../support/environment.ts";
import { outputOf } from "../../support/guarded.ts";

const MISTAKES = [
  "appendFileSync",
  "writeFileSync",
  "writeSync",
  "writeFile",
  "write",
  "kill",
  "listener",
  "construct",
  "trace",
];

/** Node quotes the line of its own source that threw. */
const NODE_QUOTE = /^node:.*\r\n.*\r\n *\^+\r\n\r\n/;
const RUNTIME_FRAME = /^ +at (.* \()?(node:|ext:|native|unknown).*\r?\n/gm;

async function linesOf(...args) {
  const [how, text] = await outputOf(trustedProgram("errors", ...args));
  return [
    how,
    ...text.replace(NODE_QUOTE, "").replace(RUNTIME_FRAME, "").trim().split(
      "\r\n",
    ),
  ];
}

describe("with ./auto, the message, the quoted line and the program's frames are the same", () => {
  for (const mistake of MISTAKES) {
    it(`for a mistake with ${mistake}`, async () => {
      for (const ending of ["caught", "uncaught"]) {
        const [plain, guarded] = await Promise.all(
          ["plain", "auto"].map((how) => linesOf(how, mistake, ending)),
        );
        assert(plain.join().includes("at descend"), plain.join("\n"));
        // Deno prints more of the program's frames, in the place of its own.
        assertEquals(guarded.slice(0, plain.length), plain);
        const isOurs = (line) => !line.includes("programs/errors");
        assertEquals(guarded.slice(plain.length).filter(isOurs), []);
      }
    });
  }
});

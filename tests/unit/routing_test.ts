// @ts-nocheck: tests need no types
// Which request a reply goes to, and what is left for the readers.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import {
  forgetOverdue,
  giveUp,
  IDLE,
  pass,
  receive,
  send,
} from "../../src/reader/routing.ts";
import { toArray } from "../../src/util/list.ts";

/** What can arrive, by name. The steps never look inside `bytes`, so the name stands for them. */
const ARRIVALS = {
  attributes: { topic: "attributes", form: "reply" },
  outerAttributes: { topic: "attributes", form: "reply" },
  colour: { topic: "]11", form: "reply" },
  clipboard: { topic: "]52", form: "reply" },
  position: { topic: "position", form: "reply" },
  positionOrF3: { topic: "position", form: "input" },
  theme: { topic: "theme", form: "notice", isReport: true },
  mouse: { topic: "M", form: "input", isReport: true },
  arrow: { topic: "A", form: "input" },
};

/**
 * Plays `steps`. An object is a request, a number gives up on that request, and a string is the
 * name of an arrival, or else text. Returns each request's stage and replies, and the readers' input.
 */
function play(...steps) {
  let routing = IDLE;
  const [requests, latest, input] = [[], new Map(), []];
  steps.forEach((step, now) => {
    let outcome;
    if (typeof step === "object") {
      requests.push({ ...step });
      outcome = { routing: send(routing, requests.at(-1), now) };
    } else if (typeof step === "number") {
      outcome = giveUp(routing, requests[step]);
    } else if (step in ARRIVALS) {
      outcome = receive(
        routing,
        { bytes: step, body: step, ...ARRIVALS[step] },
        now,
      );
    } else {
      outcome = pass(routing, step);
    }
    routing = outcome.routing;
    input.push(...outcome.forReaders ?? []);
    for (
      const one of [...routing.ordered, ...routing.lingering, outcome.advanced]
    ) {
      if (one) latest.set(one.request, one);
    }
  });
  const exchanges = requests.map((request) => latest.get(request));
  const summaries = exchanges.map(({ stage, replies }) =>
    [stage.name, ...toArray(replies)].join(", ")
  );
  return { routing, exchanges, summaries, input };
}

const COLOUR = { topics: ["]11"] };
const POSITION = { topics: ["position"] };
const CLIPBOARD = { topics: ["]52"], lateTopic: "]52", lingerFor: () => 250 };
const RELAYED = { topics: [], relayed: ["]11"] };

describe("routing", () => {
  const CASES = {
    "leaves everything to the readers when nothing was asked": [
      ["colour", "a"],
      [],
      ["colour", "a"],
    ],
    "takes a reply out from among keys": [
      [COLOUR, "a", "colour", "arrow", "attributes", "b"],
      ["done, colour"],
      ["a", "arrow", "b"],
    ],
    "ends a request that the terminal does not know": [
      [COLOUR, POSITION, "attributes", "position"],
      ["done", "awaiting attributes, position"],
      [],
    ],
    "still takes the replies of a request that has timed out": [
      [COLOUR, 0, "colour", "attributes"],
      ["done, colour"],
      [],
    ],
    "takes the last of two that look like Shift+F3 for the position": [
      [POSITION, "positionOrF3", "a", "positionOrF3", "attributes"],
      ["done, positionOrF3"],
      ["positionOrF3", "a"],
    ],
    "holds keys back behind such a sequence": [
      [POSITION, "positionOrF3", "a"],
      ["awaiting attributes"],
      [],
    ],
    "lets them go at a timeout": [
      [POSITION, "positionOrF3", "a", 0],
      ["awaiting attributes, positionOrF3"],
      ["a"],
    ],
    "takes a notice only if it was asked for": [
      [COLOUR, "theme", "attributes", { topics: ["theme"] }, "theme"],
      ["done", "awaiting attributes, theme"],
      ["theme"],
    ],
    "lingers for the clipboard": [
      [CLIPBOARD, "attributes"],
      ["lingering"],
      [],
    ],
    "gives a late reply to the request that lingers": [
      [CLIPBOARD, "attributes", COLOUR, "clipboard", "colour", "attributes"],
      ["done, clipboard", "done, colour"],
      [],
    ],
    "ends a relayed request at the outer terminal's attributes": [
      [RELAYED, "attributes", "colour", "outerAttributes"],
      ["done, colour"],
      [],
    ],
    "drops the last reports, and keeps the keys": [
      [{ dropsReports: true }, "mouse", "arrow", "attributes", "mouse"],
      ["done"],
      ["arrow", "mouse"],
    ],
  };
  for (const [name, [steps, summaries, input]] of Object.entries(CASES)) {
    it(name, () => {
      const played = play(...steps);
      assertEquals([played.summaries, played.input], [summaries, input]);
    });
  }

  it("offers the next request the replies of one that may never have been answered", () => {
    const { exchanges: [, { spare }] } = play(
      COLOUR,
      0,
      COLOUR,
      "colour",
      "attributes",
    );
    assertEquals([toArray(spare.replies), spare.validFrom], [
      ["colour"],
      4 + 1.5 * 2,
    ]);
  });

  it("forgets a request long after its timeout, and sooner before a new one", () => {
    const { routing } = play(COLOUR, 0, COLOUR);
    const left = (now, isAsking) =>
      forgetOverdue(routing, now, isAsking).ordered.length;
    assertEquals([left(5000, false), left(5000, true), left(1e6, false)], [
      2,
      1,
      1,
    ]);
  });

  it("gives each request its own replies and the readers every key, in order", () => {
    const keys = fc.array(fc.constantFrom("a", "b", "arrow", "mouse"), {
      maxLength: 3,
    });
    const exchange = fc.record({
      topic: fc.constantFrom("colour", "position", "positionOrF3", "theme"),
      isKnown: fc.boolean(),
      before: keys,
      between: keys,
    });
    fc.assert(
      fc.property(fc.array(exchange, { maxLength: 6 }), (exchanges) => {
        const { routing, summaries, input } = play(
          ...exchanges.map(({ topic }) => ({
            topics: [ARRIVALS[topic].topic],
          })),
          ...exchanges.flatMap(({ topic, isKnown, before, between }) => [
            ...before,
            ...isKnown ? [topic] : [],
            ...between,
            "attributes",
          ]),
        );
        assertEquals(routing, IDLE);
        assertEquals(
          summaries,
          exchanges.map(({ topic, isKnown }) =>
            isKnown ? `done, ${topic}` : "done"
          ),
        );
        assertEquals(
          input,
          exchanges.flatMap(({ before, between }) => [...before, ...between]),
        );
      }),
      { seed: 20261224, numRuns: 500 },
    );
  });
});

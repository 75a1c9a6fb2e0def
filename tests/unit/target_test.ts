// @ts-nocheck: tests need no types
// A terminal's State, and what it says that the terminal should hold.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { decode } from "../../ffi/os/termios_struct.ts";
import {
  initialState,
  isInUse,
  mustWait,
  released,
  retaken,
  withFollowing,
  withLayer,
  withoutLayer,
  withUserSettings,
} from "../../src/terminal/state.ts";
import {
  outputInForce,
  settingsStep,
  switchesInForce,
  targetOf,
} from "../../src/terminal/target.ts";

const blankAttributes = ({ iflag }) => ({
  ...decode(new Int32Array(18)),
  iflag,
});

/** Each test layer sets one bit of `iflag`, so that flag shows which layers have been applied. */
const USER = blankAttributes({ iflag: 1 });

const aSwitch = (kind, name) => ({ kind, on: `+${name}`, off: `-${name}` });
const [SCREEN, CURSOR] = [aSwitch("screen", "s"), aSwitch("setting", "c")];

function layer(bit, options = {}) {
  const edit = (attributes) => attributes.iflag |= bit;
  return { kind: "mode", guard: "hooks", edit, ...options };
}

const pause = () => ({
  kind: "pause",
  guard: "none",
  edit: (attributes) => attributes.iflag = USER.iflag,
});

const add = (state, added, isInBackground = false) =>
  withLayer(state, added, state.attributes, isInBackground);

const stacked = (...layers) =>
  layers.reduce((state, one) => add(state, one), initialState(USER, "held"));

const following = (restores = "ON_FATAL_SIGNAL", guard = "hooks") => ({
  follower: { followed: { name: "the program's output" }, restores },
  guard,
});

const names = (switches) => switches.map(({ on }) => on).join("");

describe("the phase", () => {
  const mode = () => stacked(layer(2));
  const paused = () => stacked(layer(2), pause());
  const waiting = () => add(initialState(USER, "waiting"), layer(2), true);
  const CASES = {
    "a mode": [mode(), "held"],
    "a release": [released(mode()), "released"],
    "a release and a retake": [retaken(released(mode())), "held"],
    "a mode added while released": [
      add(released(mode()), layer(4), true),
      "released",
    ],
    "a pause": [paused(), "paused"],
    "a release in a pause": [released(paused()), "paused"],
    "a retake in a pause": [retaken(paused()), "paused"],
    "a mode above a pause": [add(paused(), layer(4)), "held"],
    "a pause that ends": [withoutLayer(paused(), 1, false), "held"],
    "a pause that ends in the background": [
      withoutLayer(paused(), 1, true),
      "released",
    ],
    "a start in the background": [waiting(), "waiting"],
    "a release after such a start": [released(waiting()), "waiting"],
    "a pause after such a start": [add(waiting(), pause(), true), "waiting"],
    "a retake after such a start": [retaken(waiting()), "held"],
  };
  for (const [name, [state, phase]] of Object.entries(CASES)) {
    it(`after ${name} is ${phase}`, () => assertEquals(state.phase, phase));
  }
});

describe("the target", () => {
  it("has the switches on only while the terminal is held, outermost first", () => {
    const state = stacked(
      layer(2, { switches: [CURSOR] }),
      layer(4, { switches: [SCREEN, CURSOR] }),
    );
    const inForce = (state) => names(switchesInForce(targetOf(state)));
    assertEquals(
      [state, released(state), add(state, pause())].map(inForce),
      ["+s+c", "", ""],
    );
    assertEquals(names(targetOf(released(state)).switches), "+s+c");
  });

  it("has the strongest guard that anything asked for", () => {
    const guardOf = (...guards) =>
      targetOf(stacked(...guards.map((guard) => layer(2, { guard })))).guard;
    assertEquals(guardOf("none"), "none");
    assertEquals(guardOf("none", "hooks", "none"), "hooks");
    assertEquals(guardOf("watchdog", "hooks"), "watchdog");
    const followed = withFollowing(
      stacked(layer(2)),
      following("NEVER", "watchdog"),
    );
    assertEquals(targetOf(followed).guard, "watchdog");
  });

  it("restores as the follower says, but always beside a mode", () => {
    const followed = withFollowing(stacked(), following("NEVER"));
    assertEquals(targetOf(followed).restores, "NEVER");
    assertEquals(targetOf(add(followed, layer(2))).restores, "ALWAYS");
  });

  it("sets the program's output aside in a pause, until the last mode ends", () => {
    const followed = withFollowing(stacked(layer(2)), following());
    const paused = add(followed, pause());
    const states = [
      followed,
      released(followed),
      paused,
      withoutLayer(paused, 0, false),
    ];
    assertEquals(
      states.map((state) => outputInForce(targetOf(state)) !== undefined),
      [true, false, false, true],
    );
  });

  it("applies the layers to settings that are first seen after fg", () => {
    const waiting = add(initialState(USER, "waiting"), layer(2), true);
    const seen = withUserSettings(waiting, blankAttributes({ iflag: 64 }));
    const { user, attributes } = targetOf(retaken(seen));
    assertEquals([user.iflag, attributes.iflag], [64, 66]);
  });

  it("is the user's settings plus the layers above the last pause, whatever was done", () => {
    const step = fc.tuple(
      fc.constantFrom("mode", "mode", "pause", "remove", "release", "retake"),
      fc.nat(9),
    );
    fc.assert(
      fc.property(fc.array(step, { maxLength: 25 }), (steps) => {
        let state = stacked();
        /** The bit of each layer, oldest first, with 0 for a pause. */
        let bits = [];
        steps.forEach(([name, choice], i) => {
          const isAway = state.phase === "released";
          if (name === "release") state = released(state);
          else if (name === "retake") state = retaken(state);
          else if (name === "remove" && bits.length > 0) {
            state = withoutLayer(state, choice % bits.length, isAway);
            bits.splice(choice % bits.length, 1);
            if (bits.every((bit) => bit === 0)) bits = [];
          } else if (name === "mode" || bits.length > 0) {
            bits.push(name === "mode" ? 2 << i : 0);
            state = add(
              state,
              name === "mode" ? layer(2 << i) : pause(),
              isAway,
            );
          }
          const { user, attributes } = targetOf(state);
          const inForce = bits.slice(bits.lastIndexOf(0) + 1);
          assertEquals(
            [
              user.iflag,
              attributes.iflag,
              isInUse(state),
              state.phase === "paused",
            ],
            [
              1,
              inForce.reduce((all, bit) => all | bit, 1),
              bits.length > 0,
              bits.at(-1) === 0,
            ],
          );
        });
      }),
      { seed: 20261224, numRuns: 500 },
    );
  });
});

describe("a reader", () => {
  it("waits beneath a pause and while released, but not above a pause", () => {
    const [below, above] = [2, 4].map((bit) => layer(bit, { kind: "reader" }));
    const state = stacked(below, pause(), above);
    assertEquals(
      [
        mustWait(state, below),
        mustWait(state, above),
        mustWait(released(state), above),
      ],
      [true, false, true],
    );
  });
});

describe("the step for the settings", () => {
  const [plain, changed] = [stacked(layer(0)), stacked(layer(2))].map(targetOf);
  const onlyFollowed = targetOf(withFollowing(stacked(), following()));
  const enter = (kind) => ({ type: "enter", kind, live: USER });
  const leave = (kind, wasOnTop) => ({ type: "leave", kind, wasOnTop });
  const CASES = [
    [{ type: "note" }, plain, changed, "keep"],
    [enter("mode"), plain, plain, "verify"],
    [enter("reader"), plain, plain, "keep"],
    [enter("reader"), plain, changed, "verify"],
    [leave("mode", true), plain, plain, "undo"],
    [leave("mode", false), plain, plain, "keep"],
    [leave("mode", false), changed, plain, "undo"],
    [leave("reader", true), plain, plain, "keep"],
    [leave("reader", true), changed, plain, "undo"],
    [leave("pause", true), plain, plain, "set"],
    [{ type: "release" }, changed, changed, "give back"],
    [{ type: "release" }, onlyFollowed, onlyFollowed, "keep"],
    [{ type: "retake" }, changed, changed, "set"],
    [{ type: "retake" }, onlyFollowed, onlyFollowed, "keep"],
  ];
  CASES.forEach(([cause, before, after, step], i) => {
    it(`is "${step}" for ${cause.type} ${cause.kind ?? ""} (case ${i + 1})`, () => {
      assertEquals(settingsStep(cause, before, after), step);
    });
  });
});

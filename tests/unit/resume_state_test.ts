// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { nextResumeState } from "../../src/guard/resume_state.ts";

const after = (...events) => events.reduce(nextResumeState, "settled");

describe("a redraw", () => {
  it("is due when the job is back from the background", () => {
    assertEquals(after("in background", "all retaken"), "due");
    assertEquals(after("in background", "all retaken", "told"), "settled");
  });

  it("is not due after a release that left the screen alone", () => {
    assertEquals(after("all retaken"), "settled");
    assertEquals(after("screen blanked", "all retaken"), "due");
  });

  it("waits for as long as the job is in the background", () => {
    assertEquals(after("in background", "screen blanked"), "away");
    assertEquals(after("screen blanked", "in background"), "away");
  });
});

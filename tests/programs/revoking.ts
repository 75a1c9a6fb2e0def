// @ts-nocheck: tests need no types
// Gives up Deno's permission for FFI, after it has imported ./auto, entered a mode, or done neither.

const [guarding, scenario] = Deno.args;
const sleep = (milliseconds) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
const nothing = () => {};

const SCENARIOS = {
  ends: nothing,
  exits: () => Deno.exit(3),
  hidesCursor: () => console.log("\x1b[?25l", { hidden: true }),
  drawsAndCleansUp() {
    console.log("\x1b[?1049h\x1b[?1002hdrawn");
    console.log("\x1b[?1002l\x1b[?1049l");
  },
  setsRaw() {
    Deno.stdin.setRaw(true);
    Deno.stdin.setRaw(false);
  },
  listens() {
    Deno.addSignalListener("SIGTERM", nothing);
    Deno.removeSignalListener("SIGTERM", nothing);
  },
  throws() {
    throw new RangeError("the program's own");
  },
  rejects: () => void Promise.reject(new RangeError("the program's own")),
};

if (guarding === "auto") await import("@ttykit/termios/auto");
const library = guarding.endsWith("mode") && await import("@ttykit/termios");
const guard = guarding === "watched mode" ? "watchdog" : "hooks";
const mode = library && library.cbreakMode({ hideCursor: true, guard });
if (scenario === "exits") await Deno.permissions.revoke({ name: "ffi" });
else Deno.permissions.revokeSync({ name: "ffi" });
SCENARIOS[scenario]();
// Deno runs a timer that is due before it reports a rejection, but not a second one.
await sleep(1);
await sleep(1);
if (guarding === "ended mode") mode.restore();
console.log(
  "ran to the end",
  Deno.permissions.querySync({ name: "ffi" }).state,
);

// @ts-nocheck: tests need no types
// Runs on a libc given by path.

import { onResize, rawMode, readEvents, windowSize } from "@ttykit/termios";
import {
  ctermid,
  isatty,
  tcdrain,
  tcgetattr,
  useLibc,
} from "@ttykit/termios/posix";
import { libc, openDescriptors } from "../support/libc.ts";
import { exit, linger, main, pid, say, spin } from "./common.ts";

function attempt(action) {
  try {
    action();
  } catch (error) {
    say(error.message);
  }
}

await main({
  async watchdog(library) {
    useLibc(library);
    const before = openDescriptors().length;
    attempt(() => rawMode({ guard: "watchdog" }));
    say("leaked", openDescriptors().length - before);
    await linger();
  },
  sizeless(library) {
    useLibc(library);
    const before = openDescriptors().length;
    attempt(() => windowSize());
    attempt(() => onResize(() => {}));
    say("leaked", openDescriptors().length - before);
  },
  guarded(library) {
    useLibc(library);
    rawMode({ hideCursor: true });
    say("waiting");
    spin();
  },
  stoppable(library) {
    useLibc(library);
    rawMode({ opost: true });
    say("ready", pid);
    spin();
  },
  slowLine(library, ending) {
    useLibc(library);
    const mode = rawMode({ altScreen: true });
    readEvents({ mouse: true }).next();
    mode.write("x".repeat(80 * 24));
    if (ending === "exit") exit(3);
    libc.kill(pid, 15);
    spin();
  },
  interrupted(library) {
    attempt(() => useLibc("/no/such/library.so"));
    useLibc(library);
    using _mode = rawMode();
    tcdrain(0);
    say(ctermid(), isatty(0), "canonical", tcgetattr(0).settings().icanon);
  },
});

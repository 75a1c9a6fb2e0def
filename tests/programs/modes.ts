// @ts-nocheck: tests need no types
import {
  cbreakMode,
  hasTerminal,
  noEcho,
  onResize,
  openTty,
  rawMode,
  windowSize,
} from "@ttykit/termios";
import * as posix from "@ttykit/termios/posix";
import { readOnce, readText } from "../support/libc.ts";
import { linger, main, pid, say, setRaw } from "./common.ts";

const isCanonical = () => posix.tcgetattr(0).settings().icanon;

function echoBytes(fd) {
  say("ready");
  for (let byte; (byte = readOnce(fd, 1)[0]) !== 0x71;) say("byte", byte);
}

await main({
  keys() {
    using mode = rawMode();
    echoBytes(mode.fd);
  },
  plainRestore() {
    const mode = rawMode({ guard: "none" });
    echoBytes(mode.fd);
    mode.restore();
  },
  piped() {
    {
      using mode = rawMode({ guard: "none" });
      echoBytes(mode.fd);
    }
    say("stdin:", readText(0).trim(), windowSize().columns);
  },
  acrossDescriptors() {
    using tty = openTty();
    const modes = [
      rawMode({ guard: "none" }),
      noEcho({ fd: tty.fd, guard: "none" }),
    ];
    modes[0].restore();
    say("canonical", isCanonical());
    readOnce(0);
    modes[1].restore();
  },
  noTerminal() {
    say("has", hasTerminal());
    for (const call of [rawMode, openTty, windowSize]) {
      try {
        call();
      } catch ({ message, code }) {
        say(code, message);
      }
    }
  },
  identity() {
    posix.tcsetpgrp(0, pid);
    say(posix.ttyname(0), posix.tcgetpgrp(0), posix.tcgetsid(0));
  },
  async resize() {
    using _mode = cbreakMode();
    using _resize = onResize(({ rows, columns }) => say("size", rows, columns));
    say("ready");
    await linger();
  },
  runtimeOutside() {
    setRaw(true);
    const runtimeRaw = posix.tcgetattr(0);
    rawMode().restore();
    say("back to theirs", posix.tcgetattr(0).equals(runtimeRaw));
    setRaw(false);
    say("canonical", isCanonical());
  },
  runtimeInside() {
    {
      using _mode = rawMode();
      const ours = posix.tcgetattr(0);
      setRaw(true);
      setRaw(false);
      say("back to ours", posix.tcgetattr(0).equals(ours));
    }
    say("canonical", isCanonical());
  },
  overlapTheirsFirst() {
    setRaw(true);
    const mode = rawMode();
    setRaw(false);
    mode.restore();
  },
  overlapOursFirst() {
    const mode = rawMode();
    setRaw(true);
    mode.restore();
    setRaw(false);
  },
  runtimeLeftOn() {
    using _mode = cbreakMode();
    setRaw(true);
  },
});

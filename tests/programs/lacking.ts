// @ts-nocheck: tests need no types
// Runs on a libc that lacks something.

import { noEcho, rawMode } from "@ttykit/termios";
import { tcgetattr, useLibc } from "@ttykit/termios/posix";
import { openPty, spawnPty } from "@ttykit/termios/pty";
import { main, say } from "./common.ts";

await main({
  mode(guard) {
    try {
      rawMode({ guard });
    } catch (error) {
      say(error.message);
    }
  },
  async folder() {
    const options = { args: ["-c", "pwd -P; exec ./bin/true"], cwd: "/usr" };
    await using child = spawnPty("sh", options);
    say((await child.expect("\n")).trim(), (await child.status).code);
  },
  bothSides(library) {
    useLibc(library);
    using pty = openPty();
    const before = tcgetattr(pty.slave);
    const modes = [rawMode({ fd: pty.master }), noEcho({ fd: pty.slave })];
    modes.forEach((mode) => mode.restore());
    say("restored", tcgetattr(pty.slave).equals(before));
  },
});

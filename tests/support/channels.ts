// @ts-nocheck: tests need no types
// The three things that have a channel.

import { openPty, spawnPty } from "@ttykit/termios/pty";
import { openSerial } from "@ttykit/termios/serial";
import { libc, open } from "./libc.ts";

export const settings = { icanon: false, echo: false, opost: false };

/** Each gives a `channel`, and the descriptor of its `other` end. */
export const KINDS = {
  "a child"() {
    const channel = spawnPty("sleep", { args: ["100"], settings });
    const other = open(channel.path);
    return {
      channel,
      other,
      [Symbol.asyncDispose]: () => (libc.close(other), channel.close()),
    };
  },
  "a bare pty"() {
    const channel = openPty({ settings });
    return { channel, other: channel.slave, [Symbol.dispose]: channel.close };
  },
  "a port"() {
    const pty = openPty();
    const channel = openSerial(pty.path, { baudRate: 9600 });
    return {
      channel,
      other: pty.master,
      [Symbol.asyncDispose]: () => channel.close().finally(pty.close),
    };
  },
};

// @ts-nocheck: tests need no types
import { spawnPty } from "@ttykit/termios/pty";
import { within } from "./session.ts";

export const sh = (script, options = {}) =>
  spawnPty("sh", { args: ["-c", script], ...options });

/** All that is left of a child's output. */
export const rest = async (child) =>
  new Uint8Array(await within(new Response(child.readable).arrayBuffer()));

export const textOf = async (child) =>
  new TextDecoder().decode(await rest(child));

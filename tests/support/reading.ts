// @ts-nocheck: tests need no types
import { readKey } from "@ttykit/termios";
import { brief } from "./events.ts";
import { DEADLINE } from "./session.ts";

export const RAW = { settings: { icanon: false, echo: false, isig: false } };

export const key = async (fd, options = {}) =>
  brief(await readKey({ fd, timeout: DEADLINE, ...options }));

export async function collect(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

// The backend of the kind "native": the main entry point, with its state. It is loaded on demand.

import { close } from "../../ffi/libc/descriptors.ts";
import { libc } from "../../ffi/libc/libc.ts";
import { writeAll } from "../io/write.ts";
import { cbreakMode, rawMode } from "../modes/enter.ts";
import { onResize, windowSize } from "../modes/resize.ts";
import { hasTerminal } from "../modes/tty.ts";
import { DescriptorSource } from "../sources/descriptor.ts";
import { Device } from "../terminal/device.ts";
import { findTerminal } from "../terminal/find_terminal.ts";
import { Terminal } from "../terminal/terminal.ts";
import type { Backend } from "./backend.ts";

const ACTION = "write to the terminal";

function write(bytes: Uint8Array): void {
  const { fd, ownsFd } = findTerminal(undefined, ACTION);
  let ownDevice: Device | undefined;
  try {
    const terminal = Terminal.find(fd);
    const { io } = terminal?.device ?? (ownDevice = new Device(fd, ACTION));
    if (terminal) terminal.follow(bytes, () => void writeAll(io, bytes));
    else writeAll(io, bytes);
  } finally {
    ownDevice?.close();
    if (ownsFd) close(fd);
  }
}

function canCallLibc(): boolean {
  try {
    libc();
    return true;
  } catch {
    // There is no koffi, no permission to load it, or no table for this system.
    return false;
  }
}

/** Returns `null` if there is no terminal, and `undefined` if native calls do not work here. */
export function nativeBackend(): Backend | null | undefined {
  if (!canCallLibc()) return undefined;
  if (!hasTerminal()) return null;
  return {
    kind: "native",
    sourceFor: (scope) =>
      Object.assign(new DescriptorSource(), { scope, optionNames: [] }),
    // The runtimes' raw mode leaves output alone, and a library must not behave otherwise here.
    enter: (kind, options) =>
      kind === "raw"
        ? rawMode({ ...options, opost: true })
        : cbreakMode(options),
    write,
    windowSize: () => windowSize(),
    onResize: (listener) => onResize(listener).close,
  };
}

// The calls that a serial driver may sleep in, for as long as its device takes. Each runs on another
// thread, so its descriptor must stay open until it settles.

import type { DriverCall } from "../../ffi/libc/driver_call.ts";
import { failure } from "../../ffi/libc/errors.ts";
import { SET_BREAK, SET_LINES } from "../../ffi/libc/line.ts";
import { callsToSet } from "../../ffi/libc/termios_calls.ts";
import { C } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { callAllOffThread, callOffThread, isInCall } from "../io/off_thread.ts";

async function call(
  action: string,
  driverCall: DriverCall,
  signal?: AbortSignal,
): Promise<void> {
  const code = await callOffThread(driverCall, signal);
  const { name: syscall, fd } = driverCall;
  if (code !== 0) throw failure(action, { syscall, fd, code });
}

function ioctl(
  action: string,
  fd: number,
  request: number,
  value?: Int32Array,
): Promise<void> {
  const data = value ? new Uint8Array(value.buffer) : null;
  return call(action, { name: "ioctl", fd, option: request, data });
}

/** The last close of a device waits up to 30 s for its output. The descriptor goes in any case. */
export async function closeOffThread(fd: number): Promise<void> {
  await callOffThread({ name: "close", fd });
}

/** Waits for the bytes that are already in the hardware. After an abort, the process may exit. */
export function drainOffThread(
  fd: number,
  signal?: AbortSignal,
): Promise<void> {
  return call("drain the output", { name: "tcdrain", fd }, signal);
}

/** Whether a {@linkcode drainOffThread} on `fd` has yet to return from the driver. */
export function isDraining(fd: number): boolean {
  return isInCall("tcdrain", fd);
}

/** Sets the attributes without waiting for output. */
export function setAttributesOffThread(
  fd: number,
  attributes: Attributes,
  action: string,
): Promise<void> {
  return callAllOffThread(callsToSet(fd, attributes, action));
}

/** Returns the TIOCM_* bits of the lines that are asserted. */
export async function getModemLines(fd: number): Promise<number> {
  const lines = new Int32Array(1);
  await ioctl("get the modem signals", fd, C.TIOCMGET, lines);
  return lines[0];
}

export function setModemLineOffThread(
  fd: number,
  line: number,
  isOn: boolean,
): Promise<void> {
  const request = isOn ? C.TIOCMBIS : C.TIOCMBIC;
  return ioctl(SET_LINES, fd, request, Int32Array.of(line));
}

/** To begin a break, the kernel first waits for all queued output. */
export function setBreakOffThread(fd: number, isOn: boolean): Promise<void> {
  return ioctl(SET_BREAK, fd, isOn ? C.TIOCSBRK : C.TIOCCBRK);
}

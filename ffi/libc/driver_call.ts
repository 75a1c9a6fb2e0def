// A call that a serial driver may sleep in, described as a value. So one sequence of such calls can
// be made on this thread or on another.

import { errno, interrupted, lazySymbols, libc } from "./libc.ts";

export type DriverCall =
  | { readonly name: "close" | "tcdrain"; readonly fd: number }
  | { readonly name: "tcflow"; readonly fd: number; readonly option: number }
  | {
    readonly name: "tcsetattr" | "ioctl";
    readonly fd: number;
    /** When to set, or the request. */
    readonly option: number;
    /** The struct that the call reads or fills in. */
    readonly data: Uint8Array | null;
  };

/** Yields each call to make, and is given its errno, or 0 for success. */
export type DriverCalls = Generator<DriverCall, void, number>;

const ON_FD = {
  parameters: ["i32"],
  result: "i32",
  nonblocking: true,
} as const;

const onPool = lazySymbols({
  close: ON_FD,
  tcdrain: ON_FD,
  tcflow: { ...ON_FD, parameters: ["i32", "i32"] },
  tcsetattr: { ...ON_FD, parameters: ["i32", "i32", "buffer"] },
  ioctl: { ...ON_FD, parameters: ["i32", "u64", "buffer"], variadic: true },
});

interface Functions<Result> {
  close(fd: number): Result;
  tcdrain(fd: number): Result;
  tcflow(fd: number, action: number): Result;
  tcsetattr(fd: number, when: number, termios: Uint8Array | null): Result;
  ioctl(fd: number, request: bigint, data: Uint8Array | null): Result;
}

function invoke<Result>(c: Functions<Result>, call: DriverCall): Result {
  switch (call.name) {
    case "close":
    case "tcdrain":
      return c[call.name](call.fd);
    case "tcflow":
      return c.tcflow(call.fd, call.option);
    case "tcsetattr":
      return c.tcsetattr(call.fd, call.option, call.data);
    case "ioctl":
      return c.ioctl(call.fd, BigInt(call.option), call.data);
  }
}

/** Makes `call` on this thread, and returns its errno or 0. */
export function callHere(call: DriverCall): number {
  let result: number;
  do result = invoke(libc(), call); while (interrupted(result));
  return result < 0 ? errno() : 0;
}

/** Makes `calls` on this thread. */
export function callAllHere(calls: DriverCalls): void {
  let step = calls.next();
  while (!step.done) step = calls.next(callHere(step.value));
}

/** Makes `call` on a thread of the runtime's pool, and says whether it succeeded. */
export async function succeedsOnPool(call: DriverCall): Promise<boolean> {
  return await invoke(onPool(), call) >= 0;
}

// Where no runtime has a hook for something, its own function is wrapped.

import type { Call, Cleanup, RawModeWrapper } from "./contract.ts";

/**
 * Has `around` stand in for `owner[name]`, and gives the function that undoes
 * this. If other code has wrapped it in turn, ours stays and does nothing. A missing
 * method is left so, unless it `isLate`: `owner` has yet to inherit it.
 */
export function wrap(
  owner: object,
  name: string,
  around: (call: Call, args: unknown[], self: unknown) => unknown,
  { isLate = false } = {},
): () => void {
  const methods = owner as Record<string, Call>;
  const original = methods[name];
  if (!original && !isLate) return () => {};
  const wasOwn = Object.keys(owner).includes(name);
  const isInherited = !wasOwn &&
    Object.getPrototypeOf(owner)?.[name] === original;
  let active = true;
  const wrapper = methods[name] = function (this: unknown, ...args) {
    // An inherited method may have been replaced since.
    const current: Call = isInherited
      ? Object.getPrototypeOf(owner)[name]
      : original;
    const call = current.bind(this ?? owner);
    return active ? around(call, args, this) : call(...args);
  };
  return () => {
    active = false;
    if (methods[name] !== wrapper) return;
    if (wasOwn) methods[name] = original;
    else delete methods[name];
  };
}

/** One method for raw mode may be built on another, and a call must count once. */
const busy = new Set<RawModeWrapper>();

/** Has `around` make each call of these methods for raw mode, until the result is called. */
export function wrapRawMode(
  methods: [owner: object, name: string][],
  around: RawModeWrapper,
): () => void {
  const undo = methods.map(([owner, name]) =>
    wrap(owner, name, (call, args) => {
      if (busy.has(around)) return call(...args);
      let result: unknown;
      busy.add(around);
      try {
        around(() => void (result = call(...args)), Boolean(args[0]));
      } finally {
        busy.delete(around);
      }
      return result;
    })
  );
  return () => undo.forEach((step) => step());
}

/**
 * On Windows `kill`, and on Deno `abort`, end a process with no exit at all. This
 * releases the terminals first where the process is our own, as with the signal-exit
 * package after Ctrl-C.
 */
export function releaseBeforeOwnKill(
  owner: object,
  pid: number,
  cleanup: () => Cleanup | undefined,
): () => void {
  const undo = ["kill", "abort"].map((name) =>
    wrap(owner, name, (end, args) => {
      // There pid 0 is this process too, and other signals only throw.
      const isOwn = name === "abort" || [pid, 0].includes(Number(args[0])) &&
          /^(SIG(INT|QUIT|KILL|TERM)|2|3|9|15)$/.test(String(args[1] ?? 15));
      if (isOwn) cleanup()?.release();
      try {
        return end(...args);
      } finally {
        if (isOwn) cleanup()?.retake();
      }
    })
  );
  return () => undo.forEach((step) => step());
}

let isEmitWrapped = false;

/**
 * An "uncaughtException" listener that throws ends the process with no further
 * event. For the rest of this turn, that releases the terminals first.
 */
export function releaseIfListenerThrows(
  process: object,
  cleanup: Cleanup,
): void {
  if (isEmitWrapped) return;
  isEmitWrapped = true;
  const unwrap = wrap(process, "emit", (emit, args) => {
    // Not a catch and a throw, which would change where the error seems to be from.
    let threw = true;
    try {
      const result = emit(...args);
      threw = false;
      return result;
    } finally {
      if (threw) {
        cleanup.releaseModes();
        setTimeout(cleanup.retake, 0);
      }
    }
  });
  queueMicrotask(() => {
    isEmitWrapped = false;
    unwrap();
  });
}

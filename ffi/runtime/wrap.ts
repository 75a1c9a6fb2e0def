// Where no runtime has a hook for something, its own function is wrapped.

import type { Call, Cleanup, RawModeWrapper } from "./contract.ts";

/** Returns one function that calls each of `steps`, the last first. */
export function all(steps: (() => void)[]): () => void {
  return () => [...steps].reverse().forEach((step) => step());
}

type Name = string | symbol;

/** For each wrapper that has been undone, the property that it replaced, if there was one. */
const replacedByUndone = new WeakMap<object, PropertyDescriptor | undefined>();

/** Removes undone wrappers from `owner[name]`. They can be undone in any order. */
function removeUndone(owner: object, name: Name): void {
  for (;;) {
    const current = Object.getOwnPropertyDescriptor(owner, name)?.value;
    if (!replacedByUndone.has(current)) return;
    const replaced = replacedByUndone.get(current);
    const isRemoved = replaced
      ? Reflect.defineProperty(owner, name, replaced)
      : Reflect.deleteProperty(owner, name);
    // The program has frozen the owner meanwhile.
    if (!isRemoved) return;
  }
}

/** Gives `wrapper` the name, the length and any other property of `original`. */
function copyProperties(original: Call, wrapper: Call): void {
  for (const key of Reflect.ownKeys(original)) {
    const property = Object.getOwnPropertyDescriptor(original, key)!;
    Reflect.defineProperty(wrapper, key, property);
  }
}

/**
 * Has `around` stand in for `owner[name]`, and returns the function that puts the property back
 * exactly as it was. If other code has wrapped it in turn, ours stays and does nothing.
 *
 * A frozen owner is left as it is. So is one that lacks the method, unless that `isLate`: the
 * owner has yet to inherit it.
 */
export function wrap(
  owner: object,
  name: Name,
  around: (call: Call, args: unknown[], self: unknown) => unknown,
  { isLate = false } = {},
): () => void {
  const original = (owner as Record<Name, Call>)[name];
  if (typeof original !== "function" && !isLate) return () => {};
  const own = Object.getOwnPropertyDescriptor(owner, name);
  const isInherited = !own && Object.getPrototypeOf(owner)?.[name] === original;
  let isActive = true;
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    // An inherited method may have been replaced since.
    const current: Call = isInherited
      ? Object.getPrototypeOf(owner)[name]
      : original;
    const call = current.bind(this ?? owner);
    return isActive ? around(call, args, this) : call(...args);
  };
  if (original) copyProperties(original, wrapper);
  Reflect.defineProperty(owner, name, {
    value: wrapper,
    writable: own?.writable ?? true,
    enumerable: own?.enumerable ?? false,
    configurable: own?.configurable ?? true,
  });
  return () => {
    isActive = false;
    replacedByUndone.set(wrapper, own);
    removeUndone(owner, name);
  };
}

/** One method for raw mode may be built on another, and a call must count once. */
const busy = new Set<RawModeWrapper>();

/** Has `around` make each call of these methods for raw mode, until the result is called. */
export function wrapRawMode(
  methods: [owner: object, name: string][],
  around: RawModeWrapper,
): () => void {
  return all(methods.map(([owner, name]) =>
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
  ));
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
  return all(["kill", "abort"].map((name) =>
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
  ));
}

let isEmitWrapped = false;

/**
 * Call it when an uncaught error is about to be dispatched through `process`. For the rest of
 * this turn, it releases the terminals just before the runtime prints an error:
 *
 * - An "uncaughtException" listener that throws ends the process with no further event.
 * - If the error `isFatal`, Node prints it after the "exit" listeners, which may clean up first.
 */
export function releaseBeforePrinting(
  process: object,
  cleanup: Cleanup,
  isFatal: boolean,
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
      if (threw || isFatal && args[0] === "exit") cleanup.release();
      if (threw) setTimeout(cleanup.retake, 0);
    }
  });
  queueMicrotask(() => {
    isEmitWrapped = false;
    unwrap();
  });
}

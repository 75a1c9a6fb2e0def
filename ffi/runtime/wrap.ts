// Where no runtime has a hook for something, its own function is wrapped.

import type { Call, RawModeWrapper } from "./contract.ts";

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

/**
 * Puts a proxy with `handler` in the place of `owner[name]`, and returns the function that puts the
 * property back exactly as it was. If other code has wrapped it in turn, ours stays, so `handler`
 * must by then do nothing. A proxy has the function's name and properties, and is a constructor
 * only if that is.
 */
function replace(
  owner: object,
  name: Name,
  original: Call,
  handler: ProxyHandler<Call>,
): () => void {
  const own = Object.getOwnPropertyDescriptor(owner, name);
  const proxy = new Proxy(original, handler);
  Reflect.defineProperty(owner, name, {
    value: proxy,
    writable: own?.writable ?? true,
    enumerable: own?.enumerable ?? false,
    configurable: own?.configurable ?? true,
  });
  return () => {
    replacedByUndone.set(proxy, own);
    removeUndone(owner, name);
  };
}

const FRAME = /^ +at /;
const RUNTIME_FRAME = /[( ](node:|ext:|<anonymous>\))/;

/**
 * If the runtime has made `error` in a call from {@linkcode callOriginal}, takes the library's
 * frames out of its stack. They would push the program's frames past the limit, and Deno
 * would quote our line as the fault. An error that the program's own code has made is left alone.
 */
function hideOurFrames(error: unknown, wrapper: object): void {
  if (!(error instanceof Error) || typeof error.stack !== "string") return;
  const lines = error.stack.split("\n");
  const firstFrame = lines.findIndex((line) => FRAME.test(line));
  const ourFrame = lines.findIndex((line) =>
    FRAME.test(line) && !RUNTIME_FRAME.test(line)
  );
  if (!lines[ourFrame]?.includes(callOriginal.name)) return;

  Error.captureStackTrace(error, wrapper as Call);
  const programFrames = error.stack.split("\n").filter((one) =>
    FRAME.test(one)
  );
  error.stack = [...lines.slice(0, ourFrame), ...programFrames]
    .slice(0, firstFrame + Error.stackTraceLimit).join("\n");
}

/** Above an uncaught error, Node quotes the line that threw it last, unless that line has this text. */
const UNQUOTED = "node-do-not-add-exception-line";

function callOriginal(
  original: Call,
  self: unknown,
  args: unknown[],
  wrapper: object,
): unknown {
  try {
    return Reflect.apply(original, self, args);
  } catch (error) {
    hideOurFrames(error, wrapper);
    const thrown = { [UNQUOTED]: error };
    //! A bundler keeps this comment, and so does not break the next line.
    throw thrown["node-do-not-add-exception-line"];
  }
}

interface WrapOptions {
  /** The owner has yet to inherit the method. */
  isLate?: boolean;
  /**
   * The method calls the program's listeners. Their errors are not caught on the way, since Node
   * would then no longer quote the program's line.
   */
  callsListeners?: boolean;
}

/**
 * Has `around` stand in for `owner[name]`, until the result is called. An owner that is frozen, or
 * lacks the method, is left as it is. Where `around` has nothing to do afterwards, it should end
 * with `return call(...args)`.
 */
export function wrap(
  owner: object,
  name: Name,
  around: (call: Call, args: unknown[], self: unknown) => unknown,
  { isLate = false, callsListeners = false }: WrapOptions = {},
): () => void {
  const original = (owner as Record<Name, Call | undefined>)[name];
  if (typeof original !== "function" && !isLate) return () => {};
  const isInherited = !Object.getOwnPropertyDescriptor(owner, name) &&
    Object.getPrototypeOf(owner)?.[name] === original;
  // Bun would quote the line of a second throw. It drops the frame of a tail call by itself.
  const hidesFrames = !callsListeners && !("Bun" in globalThis);
  let isActive = true;
  const apply = (_: Call, self: unknown, args: unknown[]): unknown => {
    // An inherited method may have been replaced since.
    const current: Call = isInherited
      ? Object.getPrototypeOf(owner)[name]
      : original;
    const call: Call = hidesFrames
      ? (...given) => callOriginal(current, self ?? owner, given, apply)
      : current.bind(self ?? owner);
    return isActive ? around(call, args, self) : call(...args);
  };
  const undo = replace(owner, name, original ?? (() => {}), { apply });
  return () => {
    isActive = false;
    undo();
  };
}

/**
 * Calls `listener` before each call of `owner[name]`, until the result is called. Unlike with
 * {@linkcode wrap}, no frame of ours is on the stack during that call, for `console.trace` to show.
 */
export function beforeEachCall(
  owner: object,
  name: Name,
  listener: () => void,
): () => void {
  const original = (owner as Record<Name, Call | undefined>)[name];
  if (typeof original !== "function") return () => {};
  let isActive = true;
  const undo = replace(owner, name, original, {
    // A proxy looks its trap up at each call, and calls the original itself if it finds none.
    get apply(): undefined {
      if (isActive) listener();
      return undefined;
    },
  });
  return () => {
    isActive = false;
    undo();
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

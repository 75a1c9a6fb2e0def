// The consoles of Deno and Bun write to the terminal by themselves, and never show the text. So
// it is worked out here a second time, with the runtime's own formatter.

import type { Call, OutputListener } from "./contract.ts";
import { type NodeOutput, observed } from "./output.ts";
import { all, beforeEachCall, wrap } from "./wrap.ts";

/** Returns the text that the console prints for `value`. */
export type Inspect = (value: unknown) => string;

interface Util {
  format(...values: unknown[]): string;
  types: { isProxy(value: unknown): boolean };
}

const METHODS: Record<number, string[]> = {
  1: ["log", "info", "debug"],
  2: ["error", "warn"],
};

/** These print too, in layouts of their own. */
const OTHER_METHODS = [
  "clear",
  "count",
  "dir",
  "dirxml",
  "group",
  "groupCollapsed",
  "table",
  "timeEnd",
  "timeLog",
  "trace",
];

const NODE_INSPECT = Symbol.for("nodejs.util.inspect.custom");
const CUSTOM_INSPECTS = [NODE_INSPECT, Symbol.for("Deno.customInspect")];
/** The consoles print no deeper than this, and no more items of one collection. */
const [DEEPEST, MOST_ITEMS] = [5, 100];

/**
 * Returns `undefined` if `action` throws. Looking at the program's values can throw where the
 * console would not, and must never make its call fail.
 */
export function unlessThrown<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** dnt would add a polyfill to every entry point for `Object.hasOwn`, which is a side effect. */
function hasOwn(object: object, key: symbol): boolean {
  return Object.getOwnPropertyDescriptor(object, key) !== undefined;
}

function isObject(value: unknown): value is object {
  return Object(value) === value;
}

/** Returns what the console would print inside `value`. It calls no getter. */
function contentsOf(value: object): unknown[] {
  if (ArrayBuffer.isView(value)) return [];
  const contents: unknown[] = [];
  if (value instanceof Map || value instanceof Set) {
    const { entries } = value instanceof Map ? Map.prototype : Set.prototype;
    for (const entry of entries.call(value)) {
      if (contents.push(...entry) > 2 * MOST_ITEMS) break;
    }
  }
  const keys = Array.isArray(value)
    ? Array.from({ length: Math.min(value.length, MOST_ITEMS) }, (_, i) => i)
    : Reflect.ownKeys(value);
  for (const key of keys) {
    contents.push(Object.getOwnPropertyDescriptor(value, key)?.value);
  }
  return contents;
}

/** Returns the objects and prototypes that hold a custom inspect method for any of `values`. */
function findInspectOwners(values: unknown[], util: Util): Set<object> {
  const seen = new Set<object>();
  const owners = new Set<object>();
  const isNew = (value: unknown): value is object =>
    isObject(value) && !seen.has(value) && !util.types.isProxy(value);
  for (let depth = 0; depth <= DEEPEST; depth++) {
    const objects = [...new Set(values.filter(isNew))];
    for (const object of objects) {
      for (let at = object; isNew(at); at = Object.getPrototypeOf(at)) {
        seen.add(at);
        if (CUSTOM_INSPECTS.some((key) => hasOwn(at, key))) {
          owners.add(at);
        }
      }
    }
    values = objects.flatMap(contentsOf);
  }
  return owners;
}

/**
 * Until the result is called, each custom inspect method in `values` runs once for an object and
 * then repeats its answer. The program's code must not run more often than without the library.
 */
function rememberInspects(values: unknown[], util: Util): () => void {
  const owners = [...findInspectOwners(values, util)];
  return all(
    owners.flatMap((owner) =>
      CUSTOM_INSPECTS.filter((key) => hasOwn(owner, key)).map((key) => {
        const answers = new Map<unknown, unknown>();
        return wrap(owner, key, (inspect, args, self) => {
          if (!answers.has(self)) answers.set(self, inspect(...args));
          return answers.get(self);
        });
      })
    ),
  );
}

/** Returns the line that the console prints for `args`, with each object shown by `inspect`. */
function lineOf(args: unknown[], util: Util, inspect: Inspect): string {
  const [first] = args;
  if (typeof first !== "string" || !first.includes("%")) {
    const texts = args.map((one) => isObject(one) ? inspect(one) : String(one));
    return `${texts.join(" ")}\n`;
  }
  // `%s` and `%j` would run an object's `toString` or `toJSON` again, so they get little.
  const standInFor = (object: object): object => ({
    [NODE_INSPECT]: () => inspect(object),
    toString: () =>
      object.toString === Error.prototype.toString ? String(object) : "",
  });
  const values = args.map((one) => isObject(one) ? standInFor(one) : one);
  return `${util.format(...values)}\n`;
}

/** Tells `listener` what the console writes to `fds`, until the result is called. */
export function aroundConsole(
  process: NodeOutput | undefined,
  fds: number[],
  listener: OutputListener,
  inspect: Inspect,
): () => void {
  const util = process?.getBuiltinModule("node:util") as Util | undefined;
  if (!util || Object.isFrozen(console)) {
    listener.noteBlindSpot();
    return () => {};
  }

  const printUnknown = (print: Call, args: unknown[]): unknown => {
    try {
      return print(...args);
    } finally {
      listener.noteUnknownOutput();
    }
  };

  const follow = (fd: number, print: Call, args: unknown[]): unknown => {
    // Objects switch nothing, so they are formatted only where the text matters too.
    const line = unlessThrown(() => lineOf(args, util, () => ""));
    if (line === undefined) return printUnknown(print, args);
    if (!args.some(isObject)) return observed(fd, line, listener, print, args);
    const afterWrite = listener.beforeWrite(line, fd);
    if (!afterWrite) return print(...args);

    const forgetInspects = unlessThrown(() => rememberInspects(args, util));
    let printed: string | undefined;
    try {
      const result = print(...args);
      printed = forgetInspects &&
        unlessThrown(() => lineOf(args, util, inspect));
      return result;
    } finally {
      forgetInspects?.();
      afterWrite(undefined, printed);
      if (printed === undefined) listener.noteUnknownOutput();
    }
  };

  return all([
    ...fds.flatMap((fd) =>
      METHODS[fd].map((name) =>
        wrap(console, name, (print, args) => follow(fd, print, args))
      )
    ),
    ...OTHER_METHODS.map((name) =>
      beforeEachCall(console, name, () => listener.noteUnknownOutput())
    ),
    wrap(
      console,
      "assert",
      (print, args) => args[0] ? print(...args) : printUnknown(print, args),
    ),
  ]);
}

// Argument checks. Nothing that fails one ever reaches C.

export const INT_MAX = 2 ** 31 - 1;

/** `value` as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value ? "an object" : String(value);
}

/** The error for a `value` that is not what `name` takes. */
export function invalid(
  kind: TypeErrorConstructor | RangeErrorConstructor,
  name: string,
  value: unknown,
  expected: string,
): Error {
  return new kind(`Cannot use ${show(value)} as ${name}: expected ${expected}`);
}

export function checkInteger(
  name: string,
  value: unknown,
  min: number,
  max: number,
): number {
  if (
    typeof value === "number" && Number.isInteger(value) && value >= min &&
    value <= max
  ) {
    return value;
  }
  const kind = typeof value === "number" ? RangeError : TypeError;
  throw invalid(kind, name, value, `an integer from ${min} to ${max}`);
}

export function checkFd(fd: unknown): number {
  return checkInteger("fd", fd, 0, INT_MAX);
}

export function checkSpeed(name: string, value: unknown): number {
  return checkInteger(name, value, 0, 2 ** 32 - 1);
}

export function checkMilliseconds(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0) return value;
  const kind = typeof value === "number" ? RangeError : TypeError;
  throw invalid(kind, name, value, "a number of milliseconds from 0 up");
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw invalid(TypeError, name, value, "true or false");
}

/** `expected` describes the choices where their values would say little. */
export function checkChoice<T>(
  name: string,
  value: unknown,
  choices: readonly T[],
  expected?: string,
): T {
  if (choices.includes(value as T)) return value as T;
  const sameType = choices.some((choice) => typeof choice === typeof value);
  expected ??= `one of ${choices.map(show).join(", ")}`;
  throw invalid(sameType ? RangeError : TypeError, name, value, expected);
}

/** C would take a NUL for the end of the string. */
export function checkCString(name: string, value: unknown): string {
  if (typeof value === "string" && !value.includes("\0")) return value;
  throw invalid(TypeError, name, value, "a string without NUL characters");
}

export function checkListener(listener: unknown, name = "listener"): void {
  if (typeof listener !== "function") {
    throw invalid(TypeError, name, listener, "a function");
  }
}

/** With `known`, also refuses any other key. */
export function checkObject(
  name: string,
  value: unknown,
  known?: readonly string[],
): void {
  if (typeof value !== "object" || value === null || Symbol.iterator in value) {
    throw invalid(TypeError, name, value, "a plain object");
  }
  if (!known) return;
  for (const key in value) {
    if (known.includes(key)) continue;
    throw new TypeError(
      `Cannot use ${show(key)} in ${name}: expected only ${known.join(", ")}`,
    );
  }
}

/** Text as UTF-8, or bytes as they are. */
export function checkData(name: string, value: unknown): Uint8Array {
  if (typeof value === "string") return new TextEncoder().encode(value);
  if (value instanceof Uint8Array) return value;
  throw invalid(TypeError, name, value, "a string or a Uint8Array");
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal instanceof AbortSignal) return signal;
  throw invalid(TypeError, "signal", signal, "an AbortSignal");
}

/** It knows one from another realm too, as under Jest. */
export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === "[object RegExp]";
}

export function hasMethods(
  value: unknown,
  ...names: PropertyKey[]
): value is object {
  return names.every((name) => typeof Object(value)[name] === "function");
}

/** A view of the bytes of `value`, if that is a BufferSource. */
export function bytesIn(value: unknown): Uint8Array | undefined {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (!ArrayBuffer.isView(value)) return undefined;
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

/** {@linkcode checkData}, for any view of memory too. It makes no copy. */
export function checkBufferSource(name: string, value: unknown): Uint8Array {
  if (typeof value === "string") return new TextEncoder().encode(value);
  const bytes = bytesIn(value);
  if (bytes) return bytes;
  throw invalid(
    TypeError,
    name,
    value,
    "a string or a Uint8Array, or another BufferSource",
  );
}

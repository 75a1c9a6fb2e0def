const made = new Map<string, Promise<string>>();

/** Several targets ask for the same thing at once, and share it. */
export function once(
  key: string,
  make: () => Promise<string>,
): Promise<string> {
  if (!made.has(key)) made.set(key, make());
  return made.get(key)!;
}

// A list that is never changed. Appending to it takes constant time, unlike copying an array.

/** The empty list is `undefined`. */
export type List<T> =
  | { readonly last: T; readonly before: List<T>; readonly length: number }
  | undefined;

export function append<T>(list: List<T>, last: T): List<T> {
  return { last, before: list, length: (list?.length ?? 0) + 1 };
}

export function toList<T>(items: readonly T[]): List<T> {
  return items.reduce<List<T>>(append, undefined);
}

export function toArray<T>(list: List<T>): T[] {
  const items: T[] = [];
  for (let rest = list; rest; rest = rest.before) items.push(rest.last);
  return items.reverse();
}

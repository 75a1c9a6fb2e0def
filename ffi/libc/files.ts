// Small reads of the file system through libc, which need no permission of their own.

import { close, read } from "./descriptors.ts";
import {
  bytesAt,
  cString,
  errno,
  lazySymbols,
  retry,
  stringAt,
  stringIn,
} from "./libc.ts";
import { C, platform } from "../os/platform.ts";

const symbols = lazySymbols({
  access: { parameters: ["buffer", "i32"], result: "i32" },
  realpath: { parameters: ["buffer", "buffer"], result: "u64" },
  glob: { parameters: ["buffer", "i32", "u64", "buffer"], result: "i32" },
  globfree: { parameters: ["buffer"], result: "void" },
});

const [F_OK, X_OK] = [0, 1];

export function exists(path: string): boolean {
  return symbols().access(cString(path), F_OK) === 0;
}

/** 0 if `path` may be run or, for a directory, entered. Else the errno. */
export function executeError(path: string): number {
  return symbols().access(cString(path), X_OK) === 0 ? 0 : errno();
}

/** Linux's PATH_MAX, which is the largest. */
const LONGEST_PATH = 4096;

/** Returns the absolute path of a file, with no links in it, if it can be found. */
export function realPath(path: string): string | undefined {
  const buffer = new Uint8Array(LONGEST_PATH);
  const isFound = symbols().realpath(cString(path), buffer) !== 0n;
  return isFound ? stringIn(buffer) : undefined;
}

/** The text of a file, or `undefined` if it cannot be opened. */
export function readText(path: string): string | undefined {
  const fd = retry((c) => c.open(cString(path), C.O_RDONLY | C.O_CLOEXEC));
  if (fd < 0) return undefined;
  const [buffer, decoder] = [new Uint8Array(4096), new TextDecoder()];
  let text = "";
  try {
    for (let count; (count = read(fd, buffer)) > 0;) {
      text += decoder.decode(buffer.subarray(0, count), { stream: true });
    }
  } finally {
    close(fd);
  }
  return text;
}

/** The paths that match a shell's pattern. */
export function glob(pattern: string): string[] {
  // A `glob_t` begins with the count. The list is its second word on Linux, else its fifth.
  const words = new BigUint64Array(16);
  const struct = new Uint8Array(words.buffer);
  if (symbols().glob(cString(pattern), 0, 0n, struct) !== 0) return [];
  const list = bytesAt(
    words[platform.os === "linux" ? 1 : 4],
    8 * Number(words[0]),
  );
  const paths = Array.from(
    new BigUint64Array(list.buffer),
    (path) => stringAt(path),
  );
  symbols().globfree(struct);
  return paths;
}

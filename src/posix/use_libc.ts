import { assertPosix } from "../../ffi/libc/errors.ts";
import { openLibc } from "../../ffi/libc/libc.ts";
import { checkCString, invalid } from "../util/check.ts";

/**
 * Binds the library at `path` in place of the system's libc. It must come before
 * any other call on this thread. If it throws, nothing is bound.
 *
 * @example
 * ```ts
 * import { useLibc } from "@ttykit/termios/posix";
 *
 * useLibc("/opt/toolchain/lib/libc.so.6");
 * ```
 */
export function useLibc(path: string): void {
  if (checkCString("path", path) === "") {
    throw invalid(TypeError, "path", path, "a library's name or path");
  }
  assertPosix(`use ${path} as libc`, "dlopen");
  openLibc(path);
}

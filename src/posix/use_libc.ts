import { assertPosix } from "../../ffi/libc/errors.ts";
import { openLibc } from "../../ffi/libc/libc.ts";
import { checkCString, invalid } from "../util/check.ts";

/**
 * Makes this thread use another C library in place of the system's libc.
 *
 * Call it before any other function of this package on the same thread. The library must have this
 * system's ABI. If the call throws, it binds nothing.
 *
 * @param path The name or path of the shared library.
 * @throws {Error} If this thread already uses a libc, or the library cannot be loaded, or it lacks
 * a required function.
 * @throws {TypeError} If `path` is not a string, is empty, or contains a NUL character.
 * @throws {TermiosError} With the code `ENOTSUP` on Windows.
 *
 * @example Use the libc of another toolchain
 * ```ts no-run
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

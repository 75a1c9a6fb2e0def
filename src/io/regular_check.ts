import { unrefTimer } from "../../ffi/runtime/mod.ts";

/**
 * Calls `check` ten times a second, for a change that has no event, until the result is
 * called. It does not keep the process alive.
 */
export function checkRegularly(check: () => void): () => void {
  const timer = setInterval(check, 100);
  unrefTimer(timer);
  return () => clearInterval(timer);
}

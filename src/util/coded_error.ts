/** Returns an error with a `code`, as a `TermiosError` has, for a failure that libc has no part in. */
export function codedError(
  action: string,
  code: string,
  reason: string,
): Error {
  const error = new Error(`Cannot ${action}: ${reason} (${code})`);
  return Object.assign(error, { code });
}

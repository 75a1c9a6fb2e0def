/**
 * Something that stays in effect until you close it, such as a listener or a pause. Declare it with
 * `using`, or call its `close()` method.
 */
export interface Handle extends Disposable {
  /**
   * Ends what the handle stands for. This is the same as disposing of the handle. A second call
   * does nothing.
   *
   * @throws {TermiosError} If closing changes the terminal, as ending a pause does, and the OS
   * refuses for a reason other than a hang-up.
   *
   * @example Stop listening without `using`
   * ```ts
   * import { onResize, readKey } from "@ttykit/termios";
   *
   * const handle = onResize((size) => console.log(size));
   * try {
   *   await readKey();
   * } finally {
   *   handle.close();
   * }
   * ```
   */
  close(): void;
}

/** A handle that runs `undo` once. */
export function handleFor(undo: () => void): Handle {
  let open = true;
  const close = (): void => {
    if (!open) return;
    open = false;
    undo();
  };
  return { close, [Symbol.dispose]: close };
}

/** Something to undo, by `using` or by a plain call. */
export interface Handle extends Disposable {
  /** The same as disposing. Safe to repeat. */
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

// Readers keep the input that they have read and not delivered. Whoever closes or flushes a
// descriptor says so here, without having to load the readers.

export interface InputKeeper {
  /** Called when the descriptor that a reader was given is closed. */
  onClosed(): void;
  /** Called when its unread input is dropped. */
  onFlushed(): void;
}

const keepers = new Map<number, Set<InputKeeper>>();

/** Has `keeper` told about `fd`, until the result is called. */
export function keepInputOf(fd: number, keeper: InputKeeper): () => void {
  const ofFd = keepers.get(fd) ?? new Set();
  keepers.set(fd, ofFd.add(keeper));
  return () => {
    ofFd.delete(keeper);
    if (ofFd.size === 0 && keepers.get(fd) === ofFd) keepers.delete(fd);
  };
}

export function noteClosed(fd: number): void {
  for (const keeper of [...keepers.get(fd) ?? []]) keeper.onClosed();
}

export function noteFlushed(fd: number): void {
  for (const keeper of [...keepers.get(fd) ?? []]) keeper.onFlushed();
}

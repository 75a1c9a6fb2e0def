// Writes, and the calls that must come between two writes, take turns in the order of their calls.

/** A place in the queue. */
export interface Place {
  /**
   * Resolves when all earlier places have been left, or this one has. It is `undefined` if there were
   * none.
   */
  readonly turn: Promise<void> | undefined;
  /** Gives the place up, whether its turn has come or not. Safe to repeat. */
  leave(): void;
}

interface Link {
  previous?: Link;
  next?: Link;
  start?: () => void;
  hasLeft: boolean;
}

export class WriteQueue {
  #last: Link | undefined;

  join(): Place {
    const link: Link = { previous: this.#last, hasLeft: false };
    if (this.#last) this.#last.next = link;
    this.#last = link;
    return {
      turn: link.previous && new Promise((resolve) => link.start = resolve),
      leave: () => this.#remove(link),
    };
  }

  #remove(link: Link): void {
    if (link.hasLeft) return;
    link.hasLeft = true;
    const { previous, next } = link;
    if (previous) previous.next = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    if (!previous) next?.start?.();
    link.start?.();
  }
}

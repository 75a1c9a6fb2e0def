// A test may hold both sides of a pty on one thread. A blocking call on the slave then has to do the
// master's work meanwhile, since nothing else can run.

export interface LocalMaster {
  /** Whether it is read through the library. If not, another thread or process may be reading it. */
  isRead(): boolean;
  /** Moves output from the kernel to its own queue. Returns false if that can take no more. */
  makeRoom(): boolean;
  /** Answers the queries that have been written, if it was told to answer any. */
  answerNow(): void;
}

/** By the slave's path. */
export const localMasters: Map<string, LocalMaster> = new Map();

// How each runtime treats signals. Portable code reads these facts, and never asks which runtime
// it is on.

export interface SignalPolicy {
  /**
   * The handlers that the runtime installs in order to clean up and die have SA_RESETHAND, and
   * those that serve the program's listeners do not. So that flag tells the two apart.
   */
  readonly fatalHandlersRunOnce: boolean;
  /**
   * A handler that serves listeners may still end the process. It stays installed after the last
   * listener has gone, and then imitates the default action from another thread.
   */
  readonly listenerHandlerOutlivesListeners: boolean;
  /**
   * The runtime installs a handler for a listener that only the library has added, and that
   * handler then swallows the signal.
   */
  readonly leavesIdleHandlers: boolean;
  /** The signals that the runtime uses itself, as if the program listened for them. */
  readonly usedByRuntime: readonly string[];
  /** The signals that it catches from the start, though they should still end the process. */
  readonly caughtFromStart: readonly string[];
  /** The signals that it starts to catch at the first listener for any signal, even if ignored. */
  readonly caughtAtFirstListener: readonly string[];
  /** Any signal listener or timer keeps it from reporting a top-level await that never settles. */
  readonly hooksHideStalledAwait: boolean;
}

export const DENO_SIGNALS: SignalPolicy = {
  fatalHandlersRunOnce: false,
  listenerHandlerOutlivesListeners: true,
  leavesIdleHandlers: false,
  // The inspector takes it half a second into the run.
  usedByRuntime: ["SIGUSR1"],
  caughtFromStart: ["SIGUSR2"],
  caughtAtFirstListener: ["SIGHUP", "SIGINT", "SIGTERM"],
  hooksHideStalledAwait: true,
};

export const NODE_SIGNALS: SignalPolicy = {
  fatalHandlersRunOnce: true,
  listenerHandlerOutlivesListeners: false,
  leavesIdleHandlers: false,
  usedByRuntime: [],
  caughtFromStart: [],
  caughtAtFirstListener: [],
  hooksHideStalledAwait: false,
};

export const BUN_SIGNALS: SignalPolicy = {
  fatalHandlersRunOnce: true,
  listenerHandlerOutlivesListeners: false,
  leavesIdleHandlers: true,
  usedByRuntime: [],
  caughtFromStart: [],
  caughtAtFirstListener: [],
  hooksHideStalledAwait: false,
};

// Where there are no signals, Ctrl-C and Ctrl-Break are events of the console. The native guard
// restores at once for one that will end the process, so it must know what the program listens for.

import type { GuardMemory } from "../../ffi/native/guard_memory.ts";
import { host } from "../../ffi/os/platform.ts";
import { isListenedFor, watchListeners } from "../../ffi/runtime/mod.ts";

/** The runtimes' names for the events, by the events' numbers. */
const EVENT_NAMES = ["SIGINT", "SIGBREAK"];

let isFollowing = false;

/** Keeps the native guard informed until the result is called. Otherwise it assumes a listener. */
export function followConsoleEvents(memory: GuardMemory): () => void {
  // A Worker cannot see the main thread's listeners.
  if (host.isWorker) return () => {};
  const tell = (name: string, isListened: boolean): void => {
    const event = EVENT_NAMES.indexOf(name);
    if (isFollowing && event >= 0) {
      memory.tell(event, "is_listened_for", isListened);
    }
  };
  isFollowing = true;
  const stopWatching = watchListeners(tell);
  for (const name of EVENT_NAMES) tell(name, isListenedFor(name));
  return () => {
    stopWatching();
    for (const name of EVENT_NAMES) tell(name, true);
    isFollowing = false;
  };
}

// The runtime adapter takes one set of exit hooks. The guard and the runtime's own raw mode may
// both need them, so they share that set.

import { type Cleanup, guardExit } from "../../ffi/runtime/mod.ts";

interface Owner extends Cleanup {
  end(): void;
}

/** Oldest first. */
const owners = new Set<Owner>();
let removeHooks: (() => void) | undefined;

function undoing(step: "end" | "release" | "releaseModes"): () => void {
  return () => {
    for (const owner of [...owners].reverse()) owner[step]();
  };
}

function installHooks(): () => void {
  return guardExit(undoing("end"), {
    release: undoing("release"),
    releaseModes: undoing("releaseModes"),
    retake: () => [...owners].forEach((owner) => owner.retake()),
    isVisible: () => [...owners].some((owner) => owner.isVisible()),
  });
}

/** Calls `end` when the program exits, and `cleanup` before an uncaught error is printed. */
export function addExitHooks(end: () => void, cleanup: Cleanup): () => void {
  const owner = { ...cleanup, end };
  owners.add(owner);
  removeHooks ??= installHooks();
  return () => {
    owners.delete(owner);
    if (owners.size > 0) return;
    removeHooks?.();
    removeHooks = undefined;
  };
}

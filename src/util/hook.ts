/** Something that is installed only while it is needed. A bundler can drop such a plain object. */
export interface Hook {
  /** Returns the function that uninstalls it. */
  install(): () => void;
  uninstall?: () => void;
}

/** Makes sure that `hook` is installed, or that it is not. */
export function setHook(hook: Hook, isWanted: boolean): void {
  if (isWanted) {
    hook.uninstall ??= hook.install();
    return;
  }
  const { uninstall } = hook;
  hook.uninstall = undefined;
  uninstall?.();
}

/** Returns a function that makes sure that a hook is installed, or that it is not. */
export function hook(install: () => () => void): (isWanted: boolean) => void {
  let uninstall: (() => void) | undefined;
  return (isWanted) => {
    if (isWanted) {
      uninstall ??= install();
      return;
    }
    const undo = uninstall;
    uninstall = undefined;
    undo?.();
  };
}

// Lets `guardTerminal` tell the settings that the program changes through `./posix` from those
// that another process has changed.

/** Calls `change`, which sets the attributes of `fd`. */
type ChangeWrapper = (change: () => void, fd: number) => void;

let wrapper: ChangeWrapper | undefined;

/** Has `around` make each of the program's changes, until the result is called. */
export function aroundProgramChanges(around: ChangeWrapper): () => void {
  wrapper = around;
  return () => wrapper = undefined;
}

/** Calls `change`, by which the program sets the attributes of `fd`. */
export function makeProgramChange(fd: number, change: () => void): void {
  if (wrapper) wrapper(change, fd);
  else change();
}

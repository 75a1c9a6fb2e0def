// What a portable terminal needs of each of its three kinds.

import type { WindowSize } from "../../ffi/libc/tty.ts";
import type { ReaderScope, Source } from "../reader/source.ts";
import type { Handle } from "../util/handle.ts";
import type { PortableModeOptions } from "./mode_types.ts";
import type { TerminalKind } from "./types.ts";

/** A write has either finished, or returns a promise that is never an unhandled rejection. */
export type Written = Promise<void> | void;

export interface BackendMode {
  readonly ownsTerminal: boolean;
  write(bytes: Uint8Array): Written;
  pause(): Handle;
  restore(): void;
}

export interface Backend {
  readonly kind: TerminalKind;
  sourceFor(scope: ReaderScope): Source;
  /** The options have been checked for unknown names. */
  enter(kind: "raw" | "cbreak", options: PortableModeOptions): BackendMode;
  write(bytes: Uint8Array): Written;
  windowSize(): WindowSize;
  onResize(listener: (size: WindowSize) => void): () => void;
  resize?(size: WindowSize): void;
  close?(): Promise<void>;
}

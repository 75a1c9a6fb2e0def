// The runtime adapter of the npm builds. Those run on Deno too, so it picks one at run time.

import type { RuntimeAdapter } from "../ffi/runtime/contract.ts";
import * as denoExits from "../ffi/runtime/exit_hooks.ts";
import * as denoForeign from "../ffi/runtime/foreign.ts";
import * as denoTerminal from "../ffi/runtime/own_terminal.ts";
import * as denoSignals from "../ffi/runtime/signal_hooks.ts";
import * as denoStreams from "../ffi/runtime/streams.ts";
import * as watch from "./descriptor_watch.ts";
import * as exits from "./exit_hooks.ts";
import * as foreign from "./foreign.ts";
import * as terminal from "./own_terminal.ts";
import * as process from "./process.ts";
import * as signals from "./signal_hooks.ts";
import * as stdin from "./stdin.ts";
import * as streams from "./streams.ts";

export type * from "../ffi/runtime/contract.ts";

const adapter: RuntimeAdapter = "Deno" in globalThis
  ? {
    ...denoExits,
    ...denoForeign,
    ...denoSignals,
    ...denoStreams,
    ...denoTerminal,
  }
  : {
    ...exits,
    ...foreign,
    ...process,
    ...signals,
    ...stdin,
    ...streams,
    ...terminal,
    ...watch,
  };

export const {
  addressesIn,
  afterDelay,
  aroundOutput,
  aroundRawMode,
  aroundResize,
  beforeJoiningThreads,
  beforeRevoking,
  compiledFunction,
  describeHost,
  environment,
  errnoReader,
  exitCode,
  findOwnTerminal,
  functionAt,
  guardExit,
  holdStdin,
  interceptSignals,
  isExiting,
  isListenedFor,
  listen,
  mayCallAddresses,
  mayLoadNativeCode,
  nextTurn,
  now,
  permittedVariable,
  returnToStdin,
  runLastListeners,
  terminalStreams,
  unrefTimer,
  view,
  watchDescriptor,
  watchListeners,
}: RuntimeAdapter = adapter;

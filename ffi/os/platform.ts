import { describeHost, type Host } from "../runtime/mod.ts";
import { darwin } from "./darwin.ts";
import { freebsd } from "./freebsd.ts";
import { linux } from "./linux.ts";

type Tables = typeof linux | ReturnType<typeof darwin | typeof freebsd>;
type KeysOfAny<T> = T extends unknown ? keyof T : never;

/** A name that at least one supported OS defines. */
export type ConstantName = KeysOfAny<Tables["constants"]>;

/**
 * What portable code may ask about.
 *
 * - `"signals"` includes job control.
 * - `"ordered replies"`: the device attributes come after the replies to earlier requests.
 * - `"reads that follow the mode"`: a change of settings also acts on a read that is waiting.
 */
export type Capability =
  | "signals"
  | "spawning"
  | "ordered replies"
  | "reads that follow the mode";

/** What an OS's data file provides. */
export interface Platform {
  os: string;
  library: string;
  errnoAccessor: string;
  selectSymbol: string;
  /** The function that sets the calling thread's signal mask. */
  sigmaskSymbol: string;
  /** The variable that holds C's `stdin`. */
  stdinSymbol: string;
  /** Where pthread_create is if libc lacks it. */
  threadLibrary: string;
  /** Byte offsets in `struct sigaction`, whose handler comes first. */
  sigaction: { mask: number; maskSize: number; flags: number };
  /** The first and last real-time signal, if there are any. */
  realtimeSignals: readonly number[];
  /** Size and byte offsets of `struct termios`. */
  termios: Record<keyof Tables["termios"], number>;
  /** The bits that this libc's cfmakeraw changes, where libcs differ. */
  cfmakeraw: Record<keyof Tables["cfmakeraw"], number>;
  /** Bits that the kernel changes by itself, which comparisons ignore. */
  kernelOwnedLflags: number;
  /** Whether a Ctrl-D that was typed in canonical mode is read as NUL outside it. */
  queuesEofAsNul?: boolean;
  /**
   * Whether a kernel thread refills a terminal's input queue. A read that finds the queue empty
   * then sleeps until that thread is done, even on a non-blocking descriptor.
   */
  refillsOnThread?: boolean;
  /** Whether a pty's master reports the queues of its slave, so that its own input is "output". */
  masterReportsSlaveQueues?: boolean;
  /** Whether every ioctl on a serial port blocks while another thread is in tcdrain on it. */
  drainBlocksIoctls?: boolean;
  /** How a child of posix_spawn gets a controlling terminal. */
  controllingTerminal: "open" | "reopen" | "unavailable";
  lastSignal: number;
  lacks?: readonly Capability[];
  /** The bit of `c_iflag` without which control sequences do not reach a reader. */
  sequencesIflag?: number;
  /** The bit of `c_iflag` that has win32-input-mode decoded into the keys of modifyOtherKeys. */
  extendedKeysIflag?: number;
  constants:
    & Record<keyof Tables["constants"], number>
    & Partial<Record<ConstantName, number>>;
  errno: Record<keyof Tables["errno"], number>;
  signals:
    & Record<keyof Tables["signals"], number>
    & Partial<Record<string, number>>;
}

/** The runtime, and the OS and CPU that it reports. */
export const host: Host = describeHost();
const { os, arch } = host;

/** ffi/windows/ presents the console as a device of Linux's. */
function windows(): Platform {
  const sequencesIflag = 0x10000;
  return {
    ...linux,
    os: "windows",
    lacks: [
      "signals",
      "spawning",
      "ordered replies",
      "reads that follow the mode",
    ],
    queuesEofAsNul: false,
    sequencesIflag,
    extendedKeysIflag: 0x20000,
    cfmakeraw: { ...linux.cfmakeraw, setIflag: sequencesIflag },
  };
}

/** Functions, so that the npm package can leave the other systems' tables unloaded. */
const SYSTEMS: Partial<Record<string, () => Platform>> = {
  linux: () => linux,
  darwin,
  freebsd,
  windows,
};

const known = ["x86_64", "aarch64"].includes(arch)
  ? SYSTEMS[os]?.()
  : undefined;

/**
 * This OS's tables. An unsupported one borrows Linux's so that importing works;
 * {@linkcode assertSupported} keeps them from reaching C.
 */
export const platform: Platform = known ?? linux;

/** This OS's constants. */
export const C: Platform["constants"] = platform.constants;

export const isSupported: boolean = known !== undefined && !host.refusal;

/** For ffi/ alone. Portable code asks whether the OS {@linkcode has} something. */
export const isWindows: boolean = platform.os === "windows";

export function has(capability: Capability): boolean {
  return !platform.lacks?.includes(capability);
}

/** Throws if the runtime is too old, or if another build of the library is the one for it. */
export function assertRightRuntime(): void {
  if (host.refusal) throw new Error(host.refusal);
}

export function assertSupported(): void {
  if (isSupported) return;
  assertRightRuntime();
  throw new Error(
    `Cannot use termios on ${os} ${arch}: only Linux, macOS, FreeBSD and Windows on x86_64 and aarch64 are supported`,
  );
}

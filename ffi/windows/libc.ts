// The console, presented as the libc calls that modes and readers make. It is a termios
// device with Linux's structs and errno numbers. Any other call fails with ENOTSUP.

import { C, platform } from "../os/platform.ts";
import type { Call } from "../runtime/mod.ts";
import { decode, encode } from "../os/termios_struct.ts";
import { now } from "../runtime/mod.ts";
import { attributesFor, modesFor } from "./attributes.ts";
import {
  close,
  entryOf,
  fail,
  fcntl,
  lseek,
  onConsole,
  open,
  pipe,
  read,
  theConsole,
  wordsOf,
  write,
} from "./descriptors.ts";
import { kernel32, wide } from "./kernel32.ts";

const E = platform.errno;

export function describeErrno(code: number): string {
  if (code === E.ENOTSUP) return "it is not supported on Windows";
  return code === E.EIO ? "the console has gone" : "the console refused";
}

/** Of a long value, it gives only that there is one. */
export function getVariable(name: string): string | undefined {
  const units = new Uint16Array(256);
  const length = kernel32()
    .GetEnvironmentVariableW(
      wide(name),
      new Uint8Array(units.buffer),
      units.length,
    );
  return length ? String.fromCharCode(...units.subarray(0, length)) : undefined;
}

function ioctl(fd: number, request: bigint, argument: Uint8Array): number {
  return onConsole(fd, (console) => {
    if (Number(request) === C.TIOCGWINSZ) {
      const size = console.size();
      if (size) wordsOf(argument).set([size.rows | size.columns << 16, 0]);
      return size && 0;
    }
    if (Number(request) !== C.FIONREAD) return fail(E.ENOTSUP);
    wordsOf(argument)[0] = Number(console.hasInput() ?? 0);
    return 0;
  });
}

// ---- Waiting

function eventsOf(fd: number, wanted: number): number {
  const wakeUpPipe = entryOf(fd)?.wakeUpPipe;
  if (wakeUpPipe) return wakeUpPipe.count > 0 ? C.POLLIN : 0;
  const events = onConsole(fd, (console) => {
    if (wanted & C.POLLOUT) return C.POLLOUT;
    const hasInput = console.hasInput();
    return hasInput === undefined ? hasInput : Number(hasInput) && C.POLLIN;
  });
  return events < 0 ? C.POLLHUP : events;
}

type Wait = Parameters<ReturnType<typeof kernel32>["WaitForMultipleObjects"]>;

/** A poll, which yields each wait that it needs and returns how many are ready. */
function* polling(
  fds: Uint8Array,
  count: bigint,
  timeout: number,
): Generator<Wait, number> {
  const words = wordsOf(fds);
  const deadline = now() + timeout;
  for (;;) {
    const handles = new Set<bigint>();
    let ready = 0;
    for (let i = 0; i < 2 * Number(count); i += 2) {
      const [fd, wanted] = [words[i], words[i + 1] & 0xffff];
      const events = fd < 0 ? 0 : eventsOf(fd, wanted);
      words[i + 1] = wanted | events << 16;
      if (events) ready++;
      else if (fd >= 0) {
        handles.add(entryOf(fd)?.wakeUpPipe?.event ?? theConsole()!.input);
      }
    }
    const left = timeout < 0 ? -1 : Math.ceil(deadline - now());
    if (ready > 0 || timeout >= 0 && left <= 0) return ready;
    const list = new Uint8Array(BigUint64Array.from([...handles]).buffer);
    yield [handles.size, list, 0, left];
  }
}

function poll(...args: Parameters<typeof polling>): number {
  for (const steps = polling(...args);;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (value[0] === 0) kernel32().Sleep(value[3]);
    else kernel32().WaitForMultipleObjects(...value);
  }
}

/** It may return 0 early, since a second wait might have to queue for a thread of the pool. */
async function pollOffThread(
  fds: Uint8Array,
  count: bigint,
  timeout: number,
): Promise<number> {
  const { done, value } = polling(fds, count, timeout).next();
  // Even a poll that is ready at once must give the event loop a turn.
  const wait: Wait = done ? [0, null, 0, 0] : value;
  await kernel32().waitOffThread(...wait);
  return poll(fds, count, 0);
}

// ---- The table

function tcgetattr(fd: number, struct: Uint8Array): number {
  return onConsole(fd, (console) => {
    const modes = console.getModes();
    if (modes) encode(attributesFor(modes), wordsOf(struct));
    return modes && 0;
  });
}

function tcsetattr(fd: number, when: number, struct: Uint8Array): number {
  return onConsole(fd, (console) => {
    if (when === C.TCSAFLUSH) console.flushInput();
    const modes = modesFor(decode(wordsOf(struct).slice()));
    return console.setModes(modes) ? 0 : undefined;
  });
}

function tcflush(fd: number, queue: number): number {
  return onConsole(fd, (console) => {
    if (queue !== C.TCOFLUSH) console.flushInput();
    return 0;
  });
}

/** Gives the function for each key of a table of libc's symbols. */
export function consoleFunctions(keys: string[]): Record<string, Call> {
  kernel32();
  const known = {
    ...{ tcgetattr, tcsetattr, tcflush, ioctl, poll, pollOffThread },
    ...{ open, close, fcntl, pipe, read, write, lseek },
    isatty: (fd: number) => Number(onConsole(fd, () => 0) === 0),
    // Its one use is Ctrl-C for the whole console. A runtime's `kill` would end us at once.
    kill: () => kernel32().GenerateConsoleCtrlEvent(0, 0) ? 0 : fail(E.EIO),
    malloc: () => 0n,
    // Its one use is to visit the pool.
    getpidOffThread: () => kernel32().waitOffThread(0, null, 0, 0),
  } as Record<string, unknown>;
  const unsupported = (): number => fail(E.ENOTSUP);
  return Object.fromEntries(
    keys.map((key) => [key, known[key] as Call ?? unsupported]),
  );
}

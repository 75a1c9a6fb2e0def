import { failure } from "./errors.ts";
import { interrupted, libc } from "./libc.ts";
import { C } from "../os/platform.ts";
import { now } from "../runtime/mod.ts";
import { lastingMemory } from "./lasting_memory.ts";

/** A descriptor to wait for. An error or a hang-up counts as ready. */
export interface Interest {
  /** A negative one is never ready. */
  readonly fd: number;
  readonly write: boolean;
  /** Filled in by the wait. */
  ready: boolean;
}

type Outcome = "ready" | "idle" | "closed" | "refused";

/** The two system calls, made on another thread. Their bytes lie in lasting memory. */
export interface OffThread {
  poll(fds: Uint8Array, count: bigint, timeout: number): Promise<number>;
  select(
    limit: number,
    readers: Uint8Array,
    writers: Uint8Array,
    errors: null,
    timeout: Uint8Array | null,
  ): Promise<number>;
}

const ON_POOL: OffThread = {
  poll: (...args) => libc().pollOffThread(...args),
  select: (...args) => libc().selectOffThread(...args),
};

/** One system call. */
interface Wait {
  blocking(): number;
  offThread(calls: OffThread): Promise<number>;
  outcome(index: number): Outcome;
}

const POLLFD_SIZE = 8;
const MAX_TIMEOUT = 2 ** 31 - 1;

/** What one wait at a time hands to the kernel, kept between waits. */
class WaitMemory {
  readonly #allocate: (size: number) => ArrayBuffer;
  words: Int32Array = new Int32Array(0);
  bytes: Uint8Array = new Uint8Array(0);

  constructor(allocate: (size: number) => ArrayBuffer) {
    this.#allocate = allocate;
  }

  #reserve(size: number): void {
    if (this.bytes.length >= size) return;
    this.bytes = new Uint8Array(this.#allocate(2 * size));
    this.words = new Int32Array(this.bytes.buffer);
  }

  /** Two empty `fd_set`s for descriptors below `limit`, and a `struct timeval`. */
  forSelect(limit: number): [Uint8Array, Uint8Array, Uint8Array] {
    const size = 128 + 8 * (limit >> 6);
    this.#reserve(2 * size + 16);
    const part = (start: number, length: number): Uint8Array =>
      this.bytes.subarray(start, start + length).fill(0);
    return [part(0, size), part(size, size), part(2 * size, 16)];
  }

  /** A poll, on an array of `struct pollfd` of two words each. */
  wait(interests: readonly Interest[], timeout: number): Wait {
    this.#reserve(interests.length * POLLFD_SIZE);
    const { words, bytes } = this;
    interests.forEach(({ fd, write }, i) => {
      words[2 * i] = fd;
      words[2 * i + 1] = write ? C.POLLOUT : C.POLLIN;
    });
    const count = BigInt(interests.length);
    return {
      blocking: () => libc().poll(bytes, count, timeout),
      offThread: (calls) => calls.poll(bytes, count, timeout),
      outcome(index): Outcome {
        const revents = words[2 * index + 1] >>> 16;
        if (!(revents & C.POLLNVAL)) return revents ? "ready" : "idle";
        return libc().fcntl(interests[index].fd, C.F_GETFD, 0n) < 0
          ? "closed"
          : "refused";
      },
    };
  }
}

function selectWait(
  memory: WaitMemory,
  interests: readonly Interest[],
  timeout: number,
): Wait {
  const limit = Math.max(...interests.map(({ fd }) => fd)) + 1;
  const [readers, writers, time] = memory.forSelect(limit);
  for (const { fd, write } of interests) {
    if (fd >= 0) (write ? writers : readers)[fd >> 3] |= 1 << (fd & 7);
  }
  new BigInt64Array(time.buffer, time.byteOffset, 2).set([
    BigInt(Math.floor(timeout / 1000)),
    BigInt(timeout % 1000 * 1000),
  ]);
  const timeval = timeout < 0 ? null : time;
  const args = [limit, readers, writers, null, timeval] as const;
  return {
    blocking: () => libc().select(...args),
    offThread: (calls) => calls.select(...args),
    outcome(index): Outcome {
      const { fd, write } = interests[index];
      return fd >= 0 && (write ? writers : readers)[fd >> 3] & 1 << (fd & 7)
        ? "ready"
        : "idle";
    },
  };
}

/**
 * Copies out a wait's outcomes. False if poll refused a device and select should
 * be tried, which a descriptor that was closed meanwhile would make fail.
 */
function collect(
  wait: Wait,
  result: number,
  interests: readonly Interest[],
): boolean {
  let isAnyRefused = false;
  let isAnyClosed = false;
  for (let index = 0; index < interests.length; index++) {
    const outcome = result > 0 ? wait.outcome(index) : "idle";
    interests[index].ready = outcome === "ready" || outcome === "closed";
    isAnyRefused ||= outcome === "refused";
    isAnyClosed ||= outcome === "closed";
  }
  return !isAnyRefused || isAnyClosed;
}

function toTimeout(milliseconds: number): number {
  if (milliseconds === Infinity) return -1;
  return Math.max(0, Math.min(Math.ceil(milliseconds), MAX_TIMEOUT));
}

const blockingFds = new WaitMemory((size) => new ArrayBuffer(size));
const offThreadFds = new WaitMemory(lastingMemory);

/**
 * Blocks until a descriptor is ready, the time is up or a signal arrives.
 * macOS answers POLLNVAL for /dev/tty, which select can wait for.
 */
export function pollSync(
  interests: readonly Interest[],
  milliseconds: number,
): void {
  const timeout = toTimeout(milliseconds);
  const run = (syscall: string, wait: Wait): boolean => {
    const result = wait.blocking();
    if (result < 0 && !interrupted(result)) {
      throw failure("wait for a terminal", { syscall });
    }
    return collect(wait, result, interests);
  };
  if (!run("poll", blockingFds.wait(interests, timeout))) {
    run("select", selectWait(blockingFds, interests, timeout));
  }
}

/** Resolves once a thread of the runtime's pool has been free for us. */
export async function visitPool(): Promise<void> {
  await libc().getpidOffThread();
}

/** {@linkcode pollSync} on another thread, by default one of the pool's. One call at a time. */
export async function poll(
  interests: readonly Interest[],
  milliseconds: number,
  calls: OffThread = ON_POOL,
): Promise<void> {
  const timeout = toTimeout(milliseconds);
  let wait = offThreadFds.wait(interests, timeout);
  let result = await wait.offThread(calls);
  if (!collect(wait, result, interests)) {
    wait = selectWait(offThreadFds, interests, timeout);
    result = await wait.offThread(calls);
    collect(wait, result, interests);
  }
  // That errno belongs to the other thread. A lasting error repeats on this one.
  if (result < 0) pollSync(interests, 0);
}

/** Blocks until `fd` is ready or `milliseconds` have passed, and says which. */
export function isReady(
  fd: number,
  write: boolean,
  milliseconds: number,
): boolean {
  const interest = { fd, write, ready: false };
  const deadline = now() + milliseconds;
  do pollSync([interest], deadline - now()); while (
    !interest.ready && now() < deadline
  );
  return interest.ready;
}

/** The events that `fd` has now, for a reader. */
function eventsOf(fd: number): number {
  blockingFds.wait([{ fd, write: false, ready: false }], 0).blocking();
  return blockingFds.words[1] >>> 16;
}

/** Whether the other side of `fd` is gone. */
export function hasHungUp(fd: number): boolean {
  return (eventsOf(fd) & (C.POLLHUP | C.POLLERR)) !== 0;
}

/** A quicker {@linkcode isReady}, for a system whose poll accepts every terminal. */
export function hasInput(fd: number): boolean {
  return (eventsOf(fd) & C.POLLIN) !== 0;
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Waits for `promise`, but no longer than `milliseconds`, and says whether it resolved. */
export async function resolvesWithin(
  promise: Promise<unknown>,
  milliseconds: number,
): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<boolean>((resolve) =>
    timer = setTimeout(resolve, milliseconds, false)
  );
  try {
    return await Promise.race([late, promise.then(() => true)]);
  } finally {
    clearTimeout(timer);
  }
}

export function sleepSync(milliseconds: number): void {
  isReady(-1, false, milliseconds);
}

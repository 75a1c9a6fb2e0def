// A *job* is a call of libc's that one of the library's own threads makes: the `struct job` of
// threads.c, and the thread that runs it.

import { addressOf, lastingMemory } from "../libc/lasting_memory.ts";
import { requireAddresses } from "../libc/libc.ts";
import { withSignalsBlocked } from "../libc/signals.ts";
import { host, isWindows, platform } from "../os/platform.ts";
import { joinThread, mapCode, startThread } from "./executable.ts";
import { CODE, ENUMS, LAYOUT } from "./threads_code.ts";
import { wordsIn } from "./words.ts";

const JOB = LAYOUT.job;
const machineCode = (): typeof CODE.x86_64 | typeof CODE.aarch64 =>
  CODE[host.arch as keyof typeof CODE];

/** A pointer is given as bytes that lie in lasting memory. */
export type Argument = number | bigint | Uint8Array | null;

/** The standard signals. Their handlers should interrupt the program's threads, and not ours. */
const SIGNALS = Array.from({ length: 31 }, (_, i) => i + 1);

/** Where the code of threads.c is. It is `null` if it cannot run here. */
let codeStart: bigint | null | undefined;

/** Whether the library can have threads of its own. If not, the runtime's pool has to do. */
export function canRunJobs(): boolean {
  if (codeStart === undefined && !isWindows) {
    const words = wordsIn(machineCode().words);
    const code = new Uint8Array(words.buffer);
    codeStart = mapCode(code, code.length, 0) ?? null;
  }
  return Boolean(codeStart);
}

const functionAddresses = new Map<string, bigint>();

function addressOfFunction(name: string): bigint {
  if (!functionAddresses.has(name)) {
    functionAddresses.set(name, requireAddresses([name])[0]);
  }
  return functionAddresses.get(name)!;
}

/** A job's memory is never freed, so it is used again. */
const spareJobs: Job[] = [];

export class Job {
  /** Room for a struct that the call reads or fills in. */
  readonly data: Uint8Array;
  readonly #address: bigint;
  readonly #integers: Int32Array;
  readonly #words: BigUint64Array;
  #thread = 0n;

  /** Returns a job whose thread will write a byte to `fd` after each call. */
  static create(fd: number): Job {
    const job = spareJobs.pop() ?? new Job();
    job.#integers[JOB.fd >> 2] = fd;
    return job;
  }

  private constructor() {
    const memory = lastingMemory(JOB.size);
    this.#address = addressOf(new Uint8Array(memory));
    this.data = new Uint8Array(memory, JOB.data, ENUMS.DATA_SIZE);
    this.#integers = new Int32Array(memory);
    this.#words = new BigUint64Array(memory);
    this.#integers[JOB.EINTR >> 2] = platform.errno.EINTR;
    this.#words[JOB.errno_location >> 3] = addressOfFunction(
      platform.errnoAccessor,
    );
    for (const name of ["read", "write", "close"] as const) {
      this.#words[JOB[name] >> 3] = addressOfFunction(name);
    }
  }

  /** Sets the next call. The last argument fills every later place too, in case it is variadic. */
  setCall(name: string, args: readonly Argument[]): void {
    this.#words[JOB.function >> 3] = addressOfFunction(name);
    const first = JOB.arguments >> 3;
    args.forEach((value, i) => {
      this.#words[first + i] = value instanceof Uint8Array
        ? addressOf(value)
        : BigInt(value ?? 0);
    });
    const last = first + args.length - 1;
    this.#words.fill(this.#words[last], last, first + ENUMS.ARGUMENT_COUNT);
    Atomics.store(this.#integers, JOB.is_done >> 2, 0);
  }

  get isDone(): boolean {
    return Atomics.load(this.#integers, JOB.is_done >> 2) !== 0;
  }

  get result(): number {
    return this.#integers[JOB.result >> 2];
  }

  /** The errno of the thread that made the call. */
  get errno(): number {
    return this.#integers[JOB.error >> 2];
  }

  /** Starts the job's thread in the function `entry` of threads.c. If that throws, the job is over. */
  start(entry: "make_call" | "serve_calls", action: string): void {
    const address = codeStart! + BigInt(machineCode().entries[entry]);
    try {
      // A new thread has the mask of the one that creates it.
      withSignalsBlocked(SIGNALS, () => {
        this.#thread = startThread(address, this.#address, action);
      });
    } catch (error) {
      spareJobs.push(this);
      throw error;
    }
  }

  /** Waits for the job's thread, which must be about to end. The job is then over. */
  end(): void {
    joinThread(this.#thread);
    spareJobs.push(this);
  }
}

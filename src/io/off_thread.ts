// Makes the calls that a serial driver may sleep in, each on a new thread of the library's own. One
// pipe brings word that some call has returned.

import {
  close,
  pipe,
  read,
  setNonblocking,
} from "../../ffi/libc/descriptors.ts";
import {
  callHere,
  type DriverCall,
  type DriverCalls,
  succeedsOnPool,
} from "../../ffi/libc/driver_call.ts";
import { TermiosError } from "../../ffi/libc/errors.ts";
import { sleep } from "../../ffi/libc/poll.ts";
import { type Argument, canRunJobs, Job } from "../../ffi/native/job.ts";
import { platform } from "../../ffi/os/platform.ts";
import { now } from "../../ffi/runtime/mod.ts";
import { checkRegularly } from "./regular_check.ts";
import { Waits } from "./waiting.ts";

const ACTION = "call the driver";
const RETRY_MILLISECONDS = 5;
const { EINTR, ETIMEDOUT } = platform.errno;

interface Running {
  readonly job: Job;
  readonly call: DriverCall;
  /** Once this has aborted, the call no longer keeps the process alive. */
  readonly signal: AbortSignal | undefined;
  resolve(errno: number): void;
}

const running = new Set<Running>();
const waits = new Waits();
const notices = new Uint8Array(4096);
/** It is open while any call runs. */
let noticePipe: { reader: number; writer: number } | undefined;
let isCollecting = false;
let stopChecking: (() => void) | undefined;

function interruptWait(): void {
  waits.interrupt();
}

function closePipeIfUnused(): void {
  if (!noticePipe || running.size > 0 || isCollecting) return;
  close(noticePipe.reader);
  close(noticePipe.writer);
  noticePipe = undefined;
  stopChecking?.();
  stopChecking = undefined;
}

/** Resolves the calls that have returned. */
function collect(): void {
  // While `collectWhileAwaited` waits on the pipe, a notice that was taken here would be lost to it.
  if (!isCollecting) read(noticePipe!.reader, notices);
  for (const one of running) {
    const { job, call, signal } = one;
    if (!job.isDone) continue;
    running.delete(one);
    signal?.removeEventListener("abort", interruptWait);
    if ("data" in call) call.data?.set(job.data.subarray(0, call.data.length));
    one.resolve(job.result < 0 ? job.errno : 0);
    job.end();
  }
  closePipeIfUnused();
}

function isAnyAwaited(): boolean {
  for (const { signal } of running) if (!signal?.aborted) return true;
  return false;
}

async function collectWhileAwaited(
  { reader }: { reader: number },
): Promise<void> {
  isCollecting = true;
  while (isAnyAwaited()) {
    // If no wait is possible, as when the process is out of descriptors, a timer has to do.
    await waits.for(reader, "read").catch(() => sleep(RETRY_MILLISECONDS));
    read(reader, notices);
    collect();
  }
  isCollecting = false;
  waits.close();
  if (running.size > 0) stopChecking ??= checkRegularly(collect);
  closePipeIfUnused();
}

function argumentsOf(call: DriverCall, job: Job): Argument[] {
  if (!("option" in call)) return [call.fd];
  if (!("data" in call)) return [call.fd, call.option];
  if (call.data) job.data.set(call.data);
  return [call.fd, call.option, call.data && job.data];
}

/** Returns `undefined` if the process can have no further thread or descriptor. */
function callOnOwnThread(
  call: DriverCall,
  signal: AbortSignal | undefined,
): Promise<number> | undefined {
  let job: Job;
  try {
    if (!noticePipe) {
      noticePipe = pipe(ACTION);
      setNonblocking(noticePipe.reader);
    }
    job = Job.create(noticePipe.writer);
    job.setCall(call.name, argumentsOf(call, job));
    job.start("make_call", ACTION);
  } catch (error) {
    closePipeIfUnused();
    if (error instanceof TermiosError) return undefined;
    throw error;
  }
  return new Promise((resolve) => {
    running.add({ job, call, signal, resolve });
    signal?.addEventListener("abort", interruptWait);
    if (!isCollecting) collectWhileAwaited(noticePipe!);
  });
}

/** koffi refuses more than 256 calls at once. */
const MOST_POOL_CALLS = 64;
/** A call that took longer to fail had waited for its device. */
const PROMPT_MILLISECONDS = 500;

/** The calls that run on the pool, or wait for their turn there. */
const onPool = new Set<DriverCall>();
const waitingForPool: (() => void)[] = [];

async function callOnPool(call: DriverCall): Promise<number> {
  onPool.add(call);
  if (onPool.size > MOST_POOL_CALLS) {
    await new Promise<void>((resolve) => waitingForPool.push(resolve));
  }
  try {
    // The descriptor is gone even after a close that failed.
    if (await succeedsOnPool(call) || call.name === "close") return 0;
    // One more try covers a call that a signal has cut short.
    const startedAt = now();
    if (await succeedsOnPool(call)) return 0;
    // That thread's errno is out of reach, so a prompt failure is repeated here.
    const wasPrompt = now() - startedAt <= PROMPT_MILLISECONDS;
    return wasPrompt ? callHere(call) : ETIMEDOUT;
  } finally {
    onPool.delete(call);
    const startNext = waitingForPool.shift();
    startNext?.();
  }
}

/**
 * Makes `call` on another thread, and returns its errno or 0. Its descriptor must stay open till
 * then. Aborting `signal` does not end the call, but lets the process exit without it.
 */
export async function callOffThread(
  call: DriverCall,
  signal?: AbortSignal,
): Promise<number> {
  for (;;) {
    const onOwnThread = canRunJobs() && callOnOwnThread(call, signal);
    const errno = await (onOwnThread || callOnPool(call));
    if (errno !== EINTR || call.name === "close") return errno;
  }
}

/**
 * Whether another thread may still be inside the call `name` on `fd`. For a thread of our own the
 * answer needs no turn of the event loop, so code that blocks can wait for it to change.
 */
export function isInCall(name: DriverCall["name"], fd: number): boolean {
  const matches = (call: DriverCall): boolean =>
    call.name === name && call.fd === fd;
  return [...onPool].some(matches) ||
    [...running].some(({ call, job }) => matches(call) && !job.isDone);
}

/** Makes `calls` one after the other, as {@linkcode callOffThread} does. */
export async function callAllOffThread(calls: DriverCalls): Promise<void> {
  let step = calls.next();
  while (!step.done) step = calls.next(await callOffThread(step.value));
}

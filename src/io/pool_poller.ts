// Polls on a thread of the runtime's pool. This serves Deno, whose event loop can watch no
// descriptor of ours, and any system on which the library can have no thread of its own.
//
// The pool may be busy with the program's work. So if a poll lasts, a second call is sent after it
// as a probe. The pool starts calls in order: once the probe has returned, the poll has a thread.
// While the probe is overdue, a timer looks at the descriptors from the JavaScript thread.

import { close, pipe, read, write } from "../../ffi/libc/descriptors.ts";
import {
  type Interest,
  poll,
  pollSync,
  visitPool,
} from "../../ffi/libc/poll.ts";
import { host } from "../../ffi/os/platform.ts";
import { beforeJoiningThreads, now } from "../../ffi/runtime/mod.ts";
import { INT_MAX } from "../util/check.ts";
import { type Poller, WORKER_POLL_MILLISECONDS } from "./poller.ts";

const LONGEST_POLL = host.isWorker ? WORKER_POLL_MILLISECONDS : Infinity;

/** When the probe is sent at the latest, when it is overdue after that, and how often the timer then looks. */
const MILLISECONDS = { toProbe: 10, toOverdue: 20, toLook: 2 };

/** What the caller of `poll` waits for. */
interface Request {
  readonly interests: readonly Interest[];
  readonly deadline: number;
  isWoken: boolean;
  resolve(): void;
  reject(error: unknown): void;
}

/** A call that the pool has been given. It outlasts its request if the timer is first. */
interface PoolCall {
  readonly request: Request;
  probe?: Promise<void>;
  isWoken: boolean;
}

const oneByte = new Uint8Array(1);

/** The pipe whose byte makes the pool's call return. */
let wakeUpPipe: { reader: number; writer: number; unhook(): void } | undefined;
let request: Request | undefined;
let call: PoolCall | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let probeDelay: AbortSignal | undefined;
let isOpen = false;

function wakeCall(): void {
  if (!call || call.isWoken) return;
  call.isWoken = true;
  write(wakeUpPipe!.writer, oneByte);
}

function closePipeIfUnused(): void {
  if (!wakeUpPipe || isOpen || call) return;
  close(wakeUpPipe.reader);
  close(wakeUpPipe.writer);
  wakeUpPipe.unhook();
  wakeUpPipe = undefined;
}

/** Ends the request, and returns it so that the caller can settle it. */
function takeRequest(): Request | undefined {
  const taken = request;
  request = undefined;
  clearTimer();
  wakeCall();
  return taken;
}

async function callPool(own: Request): Promise<void> {
  const wakeUp = { fd: wakeUpPipe!.reader, write: false, ready: false };
  const started: PoolCall = { request: own, isWoken: false };
  call = started;
  const milliseconds = Math.min(own.deadline - now(), LONGEST_POLL);
  let failure: { error: unknown } | undefined;
  try {
    await poll([wakeUp, ...own.interests], milliseconds);
    // Nothing may be left with the pool when a wait ends, since Deno's test runner reports that.
    if (started.probe) await started.probe;
  } catch (error) {
    failure = { error };
  }
  if (started.isWoken) read(wakeUp.fd, oneByte);
  call = undefined;
  // A later request is resolved too, so that its caller polls again and now gets the pool. A
  // failure that lasts is repeated then.
  const taken = takeRequest();
  if (failure && taken === own) own.reject(failure.error);
  else taken?.resolve();
  closePipeIfUnused();
}

function clearTimer(): void {
  if (timer !== undefined) clearTimeout(timer);
  timer = undefined;
}

function setTimer(action: () => void, milliseconds: number): void {
  clearTimer();
  if (milliseconds <= INT_MAX) timer = setTimeout(action, milliseconds);
}

function sendProbe(): void {
  const sent = call!;
  setTimer(look, MILLISECONDS.toOverdue);
  sent.probe = visitPool().then(() => {
    if (sent.request !== request) return;
    // A call that had to queue has started its own timeout late, so the timer keeps the deadline.
    setTimer(wakeCall, Math.max(request.deadline - now(), 0));
  });
}

/**
 * Setting and clearing a timer for each wait would slow every key down on Deno, so waits
 * share one delay and let it run out. It is a signal's, since that neither keeps the process alive
 * nor counts as a leak in `deno test`.
 */
function scheduleProbe(): void {
  if (probeDelay) return;
  probeDelay = AbortSignal.timeout(MILLISECONDS.toProbe);
  probeDelay.addEventListener("abort", () => {
    probeDelay = undefined;
    if (call && call.request === request && !call.probe) sendProbe();
  });
}

function look(): void {
  // Deno 2.2 still runs a timer that is cleared in the turn in which it is due.
  if (!request) return;
  const { interests, deadline, isWoken } = request;
  try {
    pollSync(interests, 0);
  } catch (error) {
    return takeRequest()!.reject(error);
  }
  const isOver = isWoken || now() >= deadline ||
    interests.some(({ ready }) => ready);
  if (isOver) takeRequest()!.resolve();
  else setTimer(look, MILLISECONDS.toLook);
}

const poller: Poller = {
  poll(interests, milliseconds): Promise<void> {
    return new Promise((resolve, reject) => {
      const deadline = now() + milliseconds;
      request = { interests, deadline, isWoken: false, resolve, reject };
      // An earlier call is still queued, so the pool is known to be busy.
      if (call) return setTimer(look, MILLISECONDS.toLook);
      callPool(request);
      scheduleProbe();
    });
  },
  wake(): void {
    if (request) request.isWoken = true;
    wakeCall();
  },
  close(): void {
    isOpen = false;
    closePipeIfUnused();
  },
};

/** There is one for each JavaScript thread, since a call may outlast a close. */
export function openPoolPoller(): Poller {
  wakeUpPipe ??= {
    ...pipe("wait for a terminal"),
    unhook: beforeJoiningThreads(wakeCall),
  };
  isOpen = true;
  return poller;
}

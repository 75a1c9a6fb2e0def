// One reader's use of a terminal through libc: a lease, a descriptor, and a hold on stdin.

import { textForCtrlV } from "../../ffi/libc/console.ts";
import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import { unlessHungUp } from "../../ffi/libc/errors.ts";
import { getVariable } from "../../ffi/libc/libc.ts";
import { isReady, pollSync } from "../../ffi/libc/poll.ts";
import { tryGetAttributes } from "../../ffi/libc/termios_calls.ts";
import {
  awaitForeground,
  CONTROLLING_TERMINAL,
  getWindowSize,
  isMaster,
  outputOf,
  type Reopened,
  type WindowSize,
} from "../../ffi/libc/tty.ts";
import { C, host } from "../../ffi/os/platform.ts";
import { now, type StdinHold } from "../../ffi/runtime/mod.ts";
import {
  addResumeListener,
  catchUp,
  everyTerminal,
  releaseIfInBackground,
} from "../guard/guard.ts";
import { signalFromKey } from "../guard/job_control.ts";
import { Waits } from "../io/waiting.ts";
import { writeText } from "../io/write.ts";
import { MODIFY_OTHER_KEYS } from "../reader/reports.ts";
import type {
  Access,
  Connection,
  KeySignal,
  Needs,
  SpecialKey,
} from "../reader/source.ts";
import { takeMissedSize, watchSize } from "../terminal/known_size.ts";
import { Lease } from "../terminal/lease.ts";
import { holdStdinOf } from "../terminal/stdin.ts";
import { DescriptorInput } from "./descriptor_input.ts";
import { layerFor, specialKeyIn } from "./reader_layer.ts";
import { noteUnreadKeys } from "./records/queued_eof.ts";
import { recordKey } from "./records/record.ts";

/** No child starts and takes the terminal in less time than this. */
const CHILD_MILLISECONDS = 1;

/** What a connection has acquired before it is constructed. */
interface Acquired {
  readonly lease: Lease;
  readonly io: Reopened;
  readonly waits: Waits;
  readonly isOnMaster: boolean;
}

function acquire(fd: number | undefined, needs: Needs): Acquired {
  const { action } = needs;
  const isOnMaster = fd !== undefined && isMaster(fd);
  const waits = new Waits();
  const layer = layerFor(needs, isOnMaster, () => waits.interrupt());
  const lease = Lease.acquire(layer, { fd, action });
  try {
    const io = isOnMaster
      ? { fd: duplicate(lease.fd, action), blocking: true }
      : lease.terminal.device.io;
    return { lease, io, waits, isOnMaster };
  } catch (error) {
    lease.end();
    throw error;
  }
}

function terminalName(): string | undefined {
  return getVariable("TERM");
}

export class DescriptorConnection extends DescriptorInput
  implements Connection {
  readonly #lease: Lease;
  readonly #waits: Waits;
  readonly #isOnMaster: boolean;
  readonly #isForSecret: boolean;
  readonly #stdin: StdinHold | undefined;
  readonly #stopListening: (() => void)[] = [];
  /** When the job was last known to be in the foreground. */
  #checkedAt = now();

  constructor(givenFd: number | undefined, needs: Needs) {
    const { lease, io, waits, isOnMaster } = acquire(givenFd, needs);
    const { device } = lease.terminal;
    super(recordKey(device.key, isOnMaster), io, givenFd);
    this.#lease = lease;
    this.#waits = waits;
    this.#isOnMaster = isOnMaster;
    this.#isForSecret = needs.purpose === "password";
    if (isOnMaster) return;

    const { inbox } = this;
    inbox.parser.terminalName = terminalName;
    const receive = (bytes: Uint8Array): void => {
      inbox.add(bytes);
      inbox.wakeUsers();
    };
    this.#stdin = holdStdinOf(device, receive, this.#isForSecret);
  }

  /** The descriptor that the caller named, or the default that was found. */
  get fd(): number {
    return this.#lease.fd;
  }

  get isUsersTerminal(): boolean {
    return this.#lease.terminal.device.key === CONTROLLING_TERMINAL;
  }

  get isNewest(): boolean {
    return this.#lease.isOnTop;
  }

  get turnsReturnIntoLineFeed(): boolean {
    const { iflag } = this.#lease.terminal.state.attributes;
    return !this.#isOnMaster && (iflag & C.ICRNL) !== 0;
  }

  get hasExtendedKeys(): boolean {
    const { switches } = this.#lease.terminal.state;
    return !this.#isOnMaster && switches.includes(MODIFY_OTHER_KEYS);
  }

  get hadSignalKeys(): boolean {
    return (this.#lease.saved.lflag & C.ISIG) !== 0;
  }

  get newline(): string {
    const { oflag } = this.#lease.saved;
    return oflag & C.OPOST && oflag & C.ONLCR ? "\n" : "\r\n";
  }

  override catchUp(): void {
    catchUp(this.#lease.terminal);
  }

  access(): Access {
    const lease = this.#lease;
    if (!lease.terminal.isOpen) return "lost";
    catchUp(lease.terminal);
    if (!lease.mustWait && this.isUsersTerminal) this.#checkForeground();
    return lease.mustWait ? "must wait" : "ours";
  }

  /** A child may have taken the terminal since the last read. A read would then stop the job. */
  #checkForeground(): void {
    const time = now();
    if (time - this.#checkedAt < CHILD_MILLISECONDS) return;
    this.#checkedAt = time;
    releaseIfInBackground(this.#lease.terminal);
  }

  wait(until: number): Promise<void> {
    const fd = this.#lease.mustWait ? -1 : this.io.fd;
    return this.#waits.for(fd, "read", until);
  }

  waitSync(until: number): boolean {
    const { fd } = this.io;
    const { terminal } = this.#lease;
    if (!terminal.awaitsRetake) {
      pollSync([{ fd, write: false, ready: false }], until - now());
      return true;
    }
    if (terminal.isInBackground) awaitForeground(fd);
    if (terminal.isInBackground) return false;
    everyTerminal().retake();
    return true;
  }

  wake(): void {
    this.#waits.interrupt();
  }

  setWaiting(isWaiting: boolean): void {
    // A password keeps its hold until it is closed, also while a signal's listeners run.
    if (isWaiting || !this.#isForSecret) this.#stdin?.setWaiting(isWaiting);
  }

  hasRoom(): boolean {
    return isReady(outputOf(this.io).fd, true, 0);
  }

  write(text: string): void {
    writeText(this.io, text);
  }

  isEchoing(): boolean {
    const lflag = tryGetAttributes(this.io.fd)?.lflag ?? 0;
    return !this.#isOnMaster && (lflag & C.ECHO) !== 0;
  }

  size(): WindowSize | undefined {
    let size: WindowSize | undefined;
    unlessHungUp(() => size = getWindowSize(this.io.fd));
    return size;
  }

  specialKeyOf(byte: number): SpecialKey | undefined {
    return specialKeyIn(this.#lease.saved, byte);
  }

  raise(signal: KeySignal): Promise<void> | undefined {
    return signalFromKey(signal, this.isUsersTerminal ? "job" : "process");
  }

  textForCtrlV(): string {
    return textForCtrlV();
  }

  onResume(listener: () => void): void {
    if (!host.isWorker) this.#stopListening.push(addResumeListener(listener));
  }

  onResize(listener: (size: WindowSize) => void): void {
    const { fd } = this.#lease.terminal.device;
    // After a hang-up there is no size to watch, and the next read ends the stream.
    unlessHungUp(() => this.#stopListening.push(watchSize(fd, listener)));
    const missed = takeMissedSize(fd);
    if (missed) listener(missed);
  }

  close(): void {
    const lease = this.#lease;
    const { isOpen, device } = lease.terminal;
    this.#waits.close();
    try {
      if (isOpen && !this.#isOnMaster && !lease.mustWait) {
        noteUnreadKeys(device);
      }
      this.leaveRecord(isOpen);
      for (const stop of this.#stopListening) stop();
    } finally {
      if (this.#isOnMaster) close(this.io.fd);
      this.#endLeaseAndHold();
    }
  }

  /** The hold may change stdin's raw mode as it closes, so it comes after the restoring. */
  #endLeaseAndHold(): void {
    try {
      this.#lease.end();
    } finally {
      this.#stdin?.close();
    }
  }
}

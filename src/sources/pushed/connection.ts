// One reader's use of a terminal whose input is pushed to us.

import type { WindowSize } from "../../../ffi/libc/tty.ts";
import { afterDelay, now } from "../../../ffi/runtime/mod.ts";
import { noteWait } from "../../io/turns.ts";
import type { Inbox } from "../../reader/inbox.ts";
import { MODIFY_OTHER_KEYS } from "../../reader/reports.ts";
import type {
  Access,
  Connection,
  Needs,
  SpecialKey,
} from "../../reader/source.ts";
import { INT_MAX } from "../../util/check.ts";
import type { Layer } from "./layers.ts";
import type { PushedTerminal } from "./terminal.ts";

/** The settings cannot be read, so these are the usual ones. */
const SPECIAL_KEYS: Partial<Record<number, SpecialKey>> = {
  0x03: "SIGINT",
  0x04: "end of file",
  0x15: "erase line",
  0x16: "quote",
  0x17: "erase word",
  0x7f: "erase",
};

/** A query reads past keys to reach its reply, but not past more bytes than this. */
const MOST_BEFORE_REPLY = 1_048_576;

export class PushedConnection implements Connection {
  readonly isInProcess = true;
  readonly isUsersTerminal = true;
  readonly turnsReturnIntoLineFeed = false;
  readonly hadSignalKeys = false;
  readonly newline = "\r\n";
  readonly inbox: Inbox;
  mayLag = true;
  readonly #terminal: PushedTerminal;
  readonly #layer: Layer;
  readonly #takesKeys: boolean;
  readonly #stopListening: (() => void)[] = [];
  #endWait: (() => void) | undefined;

  constructor(terminal: PushedTerminal, needs: Needs) {
    const { purpose, switches, guard } = needs;
    const kind = purpose === "password" ? purpose : "reader";
    this.#terminal = terminal;
    this.#layer = { kind, switches, guard };
    this.#takesKeys = purpose !== "replies";
    this.inbox = terminal.intake.inbox;
    this.inbox.parser.terminalName = () =>
      terminal.variable("TERM") ?? undefined;
    terminal.add(this.#layer);
  }

  get isNewest(): boolean {
    return this.#terminal.isNewest(this.#layer);
  }

  get hasExtendedKeys(): boolean {
    return this.#terminal.switchesOn.includes(MODIFY_OTHER_KEYS);
  }

  access(): Access {
    return this.#terminal.accessOf(this.#layer);
  }

  read(into: Uint8Array): number | "none" | "ended" {
    return this.#terminal.intake.read(into);
  }

  queued(): number {
    return this.#terminal.intake.queued();
  }

  sharingMark(): number {
    return 0;
  }

  wait(until: number): Promise<void> {
    const terminal = this.#terminal;
    const startedAt = now();
    this.mayLag = true;
    return new Promise((resolve) => {
      let cancelTimer: (() => void) | undefined;
      this.#endWait = () => {
        cancelTimer?.();
        noteWait(now() - startedAt);
        resolve();
      };
      // Timers run before the event loop looks for input, so the wait lasts one more turn.
      const lookOnceMore = (): void => {
        cancelTimer = afterDelay(0, () => {
          this.mayLag = false;
          this.wake();
        });
      };
      const hasRoom = this.#takesKeys ||
        this.inbox.parser.size < MOST_BEFORE_REPLY;
      if (hasRoom && this.access() === "ours") terminal.request();
      const isOver = this.#endWait === undefined;
      if (!isOver && (until !== Infinity || terminal.holdsProcess)) {
        const delay = Math.min(Math.max(until - startedAt, 0), INT_MAX);
        cancelTimer = afterDelay(delay, lookOnceMore);
      }
    });
  }

  wake(): void {
    const endWait = this.#endWait;
    this.#endWait = undefined;
    endWait?.();
  }

  setWaiting(isWaiting: boolean): void {
    this.mayLag = true;
    this.#terminal.setWaiting(this.#layer, isWaiting);
  }

  hasRoom(): boolean {
    return true;
  }

  write(text: string): void {
    this.#terminal.writeText(text);
  }

  /** There is no way to ask. Raw mode has been set with no error, or the terminal is remote. */
  isEchoing(): boolean {
    return false;
  }

  size(): WindowSize | undefined {
    return this.#terminal.size();
  }

  specialKeyOf(byte: number): SpecialKey | undefined {
    return SPECIAL_KEYS[byte];
  }

  /** A Ctrl-C that gets this far has no process to end, or the program has handled its signal. */
  raise(): Promise<void> {
    return Promise.resolve();
  }

  onResume(listener: () => void): void {
    this.#stopListening.push(this.#terminal.onResume(listener));
  }

  onResize(listener: (size: WindowSize) => void): void {
    this.#stopListening.push(this.#terminal.onResize(listener));
    const missed = this.#terminal.takeMissedSize();
    if (missed) listener(missed);
  }

  close(): void {
    for (const stop of this.#stopListening) stop();
    this.setWaiting(false);
    this.wake();
    this.#terminal.remove(this.#layer);
  }
}

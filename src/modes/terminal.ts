import type { Attributes } from "../../ffi/termios_struct.ts";
import { close, duplicate } from "../../ffi/descriptors.ts";
import { unlessHungUp } from "../../ffi/errors.ts";
import { C } from "../../ffi/platform.ts";
import { setAttributes } from "../../ffi/termios_calls.ts";
import { identify, reopen, type Reopened } from "../../ffi/tty.ts";
import { writeText } from "../io/write_text.ts";
import { sttyArguments } from "../posix/convert.ts";
import { NO_REPORTS, type Report } from "./layer.ts";
import { Watchdog } from "../guard/watchdog.ts";

/**
 * The library's own hold on a terminal, which outlasts the caller's descriptor.
 * Every change goes through here, so that the watchdog always knows of it.
 */
export class Terminal {
  readonly fd: number;
  #key: string | undefined;
  #io: Reopened | undefined;
  #watchdog: Watchdog | undefined;
  #reports = NO_REPORTS;

  constructor(fd: number, action: string) {
    this.fd = duplicate(fd, action);
  }

  /** Found only on request: a lone mode never needs it. */
  get key(): string {
    return this.#key ??= identify(this.fd);
  }

  /** A descriptor for reading and writing. */
  get io(): Reopened {
    return this.#io ??= reopen(this.fd, this.key, "open the terminal");
  }

  get isWatched(): boolean {
    return this.#watchdog !== undefined;
  }

  /** Starts a watchdog that will restore `base`. The terminal holds `current`. */
  watch(shownFd: number, base: Attributes, current: Attributes): void {
    this.#watchdog = new Watchdog(
      this.io.fd,
      shownFd,
      sttyArguments(base, current),
    );
  }

  unwatch(): void {
    this.#watchdog?.stop();
    this.#watchdog = undefined;
  }

  /** Announces a change to the reports `next`, and perhaps of settings. */
  begin(next: Report, ofSettings: boolean): void {
    if (!ofSettings && next.on === this.#reports.on) return;
    this.#watchdog?.tell("changing", this.#reports.off || next.off);
  }

  /** A terminal that has hung up has no settings left to get wrong. */
  set(attributes: Attributes, when: number = C.TCSANOW): void {
    unlessHungUp(() =>
      setAttributes(this.fd, when, attributes, "restore the terminal")
    );
  }

  report(next: Report): void {
    if (next.on === this.#reports.on) return;
    writeText(this.io, this.#reports.off + next.on);
    this.#reports = next;
  }

  /** Ends a change. `ours` says whether the settings now in place are. */
  commit(ours: boolean): void {
    this.#watchdog?.tell(ours ? "holding" : "released", this.#reports.off);
  }

  close(): void {
    this.unwatch();
    if (this.#io) close(this.#io.fd);
    close(this.fd);
  }
}

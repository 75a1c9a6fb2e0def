import { close, duplicate } from "../../ffi/libc/descriptors.ts";
import { tryGetAttributes } from "../../ffi/libc/termios_calls.ts";
import {
  closeReopened,
  identify,
  isControlling,
  reopen,
  type Reopened,
} from "../../ffi/libc/tty.ts";
import { C } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { isInBackground } from "../guard/foreground.ts";

/** The library's own descriptors for a terminal. They outlast the one that the caller gave. */
export class Device {
  /** The descriptor for settings. */
  readonly fd: number;
  #key: string | undefined;
  #io: Reopened | undefined;

  constructor(fd: number, action: string) {
    this.fd = duplicate(fd, action);
  }

  /** A name that is the same for every descriptor of this terminal. A lone mode never needs it. */
  get key(): string {
    return this.#key ??= identify(this.fd);
  }

  /** A descriptor for reading and writing. */
  get io(): Reopened {
    return this.#io ??= reopen(this.fd, this.key, "open the terminal");
  }

  get isInBackground(): boolean {
    return isInBackground(this.fd);
  }

  /**
   * What we take for the `user`'s settings may be the mode of an outer program, such as our
   * parent. Returns the bits of `c_lflag` that both that mode and `ours` have turned off.
   */
  outerModeBits(user: Attributes, ours: Attributes): number {
    const bits = (C.ICANON | C.ECHO) & ~user.lflag & ~ours.lflag;
    return bits && isControlling(this.fd) ? bits : 0;
  }

  /** Whether such an outer program has ended its mode, which must then not come back. */
  hasOuterModeEnded(user: Attributes, ours: Attributes): boolean {
    const bits = this.outerModeBits(user, ours);
    if (bits === 0) return false;
    const live = tryGetAttributes(this.fd)?.lflag ?? 0;
    return (live & C.ICANON) !== 0 && (live & bits) !== 0;
  }

  close(): void {
    if (this.#io) closeReopened(this.#io);
    close(this.fd);
  }
}

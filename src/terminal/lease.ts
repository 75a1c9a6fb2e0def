// How modes, readers and followers get at a terminal. Each holds a *lease* until it ends.

import { close } from "../../ffi/libc/descriptors.ts";
import { getAttributes } from "../../ffi/libc/termios_calls.ts";
import { awaitForeground } from "../../ffi/libc/tty.ts";
import { C } from "../../ffi/os/platform.ts";
import type { Attributes } from "../../ffi/os/termios_struct.ts";
import { checkRoom } from "../ansi/switches.ts";
import { isInBackground } from "../guard/foreground.ts";
import { armGuard, guardMemory, updateHooks } from "../guard/guard.ts";
import { findTerminal, type Found } from "./find_terminal.ts";
import type { Layer, PlacedLayer } from "./layer.ts";
import { type Following, mustWait } from "./state.ts";
import { Terminal } from "./terminal.ts";

/** What the caller asked for. */
export interface LeaseRequest {
  /** The terminal, or `undefined` for the default one. */
  readonly fd: number | undefined;
  /** TCSANOW, which is the default, TCSADRAIN or TCSAFLUSH. */
  readonly when?: number;
  /** What the caller is doing, for an error message. */
  readonly action: string;
}

/** What a lease puts on its terminal. */
type Holder = Layer | Following;

function isLayer(holder: Holder): holder is Layer {
  return "kind" in holder;
}

/** A terminal that is ready for a new layer or follower, and the attributes that it has now. */
interface Prepared {
  terminal: Terminal;
  live: Attributes;
  /** If so, the layer takes effect only when the job is in the foreground. */
  isDeferred: boolean;
}

/** Finds or opens the terminal, and takes it back first if it was released. */
function prepare(found: Found, holder: Holder, action: string): Prepared {
  const { fd } = found;
  const known = Terminal.find(fd);
  known?.sync();
  if (!isInBackground(fd) && !known?.awaitsRetake) {
    const live = found.attributes;
    const terminal = known ?? new Terminal(fd, live, "held", action);
    return { terminal, live, isDeferred: false };
  }

  // From the background, a first mode would save the settings of the shell's line editor.
  const changesSettings = isLayer(holder) && !holder.isOnlyScreen;
  if (changesSettings && (!known || known.isOnlyFollowed)) awaitForeground(fd);
  known?.retake();
  const live = getAttributes(fd, action);
  if (known) {
    const isDeferred = known.awaitsRetake || known.isInBackground;
    return { terminal: known, live, isDeferred };
  }
  const phase = changesSettings ? "held" : "waiting";
  const terminal = new Terminal(fd, live, phase, action);
  return { terminal, live, isDeferred: terminal.awaitsRetake };
}

/** A layer or a follower on a terminal, from {@linkcode acquire} until {@linkcode end}. */
export class Lease {
  /** The descriptor that the caller named, or the default that was found. */
  readonly fd: number;
  readonly terminal: Terminal;
  readonly #holder: Holder;
  /** Whether `fd` was opened for this lease. */
  readonly #ownsFd: boolean;
  readonly #savedAtStart: Attributes;

  /** Puts `holder` on a terminal or, if that throws, changes nothing. */
  static acquire(holder: Holder, request: LeaseRequest): Lease {
    const { when = C.TCSANOW, action } = request;
    if (holder.guard !== "none") armGuard();
    const memory = guardMemory();
    let found: Found | undefined;
    let opened: Terminal | undefined;
    // Even the settings are read under the lock, since a signal handler may be restoring them.
    memory?.lock();
    try {
      found = findTerminal(request.fd, action);
      const { terminal, live, isDeferred } = prepare(found, holder, action);
      opened = terminal;
      if (isLayer(holder)) {
        checkRoom(terminal.state.layers.map(({ layer }) => layer), holder);
        const { kind } = holder;
        terminal.addLayer(
          holder,
          { type: "enter", kind, fd: found.fd, live, when, action },
          isDeferred,
        );
      } else {
        terminal.addFollowing(holder);
      }
      return new Lease(found, terminal, holder);
    } catch (error) {
      opened?.closeIfUnused();
      if (found?.ownsFd) close(found.fd);
      throw error;
    } finally {
      memory?.unlock();
      updateHooks();
    }
  }

  private constructor(found: Found, terminal: Terminal, holder: Holder) {
    this.fd = found.fd;
    this.terminal = terminal;
    this.#holder = holder;
    this.#ownsFd = found.ownsFd;
    this.#savedAtStart = this.#placed?.saved ?? terminal.state.user;
  }

  get #placed(): PlacedLayer | undefined {
    return this.terminal.state.layers.find((one) => one.layer === this.#holder);
  }

  /** Whether its layer is still on the terminal. An exit ends every layer. */
  get hasLayer(): boolean {
    return this.#placed !== undefined;
  }

  /** Whether its layer is the newest on the terminal. */
  get isOnTop(): boolean {
    return this.terminal.state.layers.at(-1)?.layer === this.#holder;
  }

  /** The attributes that lie beneath its layer. */
  get saved(): Attributes {
    return this.#placed?.saved ?? this.#savedAtStart;
  }

  /** Whether reading now would take keys that are meant for another program. */
  get mustWait(): boolean {
    return mustWait(this.terminal.state, this.#holder as Layer);
  }

  /** Takes the layer or follower off the terminal. Call it once. */
  end(when?: number): void {
    const { terminal } = this;
    const holder = this.#holder;
    const memory = guardMemory();
    memory?.lock();
    try {
      terminal.sync();
      if (isLayer(holder)) terminal.removeLayer(holder, when);
      else terminal.removeFollowing(holder);
    } finally {
      terminal.closeIfUnused();
      if (this.#ownsFd) close(this.fd);
      memory?.unlock();
      updateHooks();
    }
  }
}

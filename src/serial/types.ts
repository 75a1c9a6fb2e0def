import type { Channel } from "../channel/channel.ts";
import type { WaitOptions } from "../channel/time_limit.ts";
import type { SerialFraming } from "./framing.ts";

/** The modem lines that the other end drives. */
export interface SerialInputSignals {
  /** DCD. */
  dataCarrierDetect: boolean;
  /** CTS. */
  clearToSend: boolean;
  /** RI. */
  ringIndicator: boolean;
  /** DSR. */
  dataSetReady: boolean;
}

/** The lines that this end drives. One left out stays as it is. */
export interface SerialOutputSignals {
  /** DTR. */
  dataTerminalReady?: boolean;
  /** RTS. */
  requestToSend?: boolean;
  /** Holds the data line in the break condition, once what was written has been sent. */
  break?: boolean;
}

/** What {@linkcode openSerial} takes. */
export interface SerialOptions extends SerialFraming {
  /** Keep the port from other programs, and fail with EBUSY if one has locked it. */
  lock?: boolean;
  /** Whether closing drops DTR and RTS. If given, it outlasts the close. */
  hupcl?: boolean;
  /** Whether closing puts the earlier settings back, as it does by default. */
  restore?: boolean;
  /** DTR and RTS, to be set as soon as the port is open. */
  signals?: Omit<SerialOutputSignals, "break">;
}

/**
 * An open serial line, in Web Serial's words. `readable` fails if the device is unplugged,
 * and ends on closing. Once it has been cancelled, a new one reads on.
 */
export interface SerialPort extends Channel, Disposable, AsyncDisposable {
  /** Its descriptor, which is non-blocking and close-on-exec. */
  readonly fd: number;
  /** Reads the modem lines. */
  getSignals(): Promise<SerialInputSignals>;
  /** Sets the modem lines and the break condition. */
  setSignals(signals: SerialOutputSignals): Promise<void>;
  /** Changes the rate or the framing, once what was written has been sent. */
  update(changes: Partial<SerialFraming>): Promise<void>;
  /** Drops the input that has not been read, here and in the kernel. */
  flush(): void;
  /**
   * Resolves once everything written so far has been sent, with no time limit by default. Later
   * writes wait for it.
   */
  drain(options?: WaitOptions): Promise<void>;
  /**
   * Lets the driver send what it has, restores the settings and closes. Pending
   * writes fail, and stalled output is dropped. Safe to repeat. `await using`
   * does the same, and `using` does it blocking the thread.
   */
  close(): Promise<void>;
}

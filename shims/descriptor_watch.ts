// The runtime adapter for Node and Bun: having the event loop watch a socket of ours.

import type { DescriptorWatch } from "../ffi/runtime/contract.ts";
import { isBun, nextTurn, realProcess } from "./process.ts";

declare const Bun: { file(fd: number): { stream(): ReadableStream } };

type OnError = (error: unknown) => void;

function watchOnNode(
  fd: number,
  onBytes: () => void,
  onError: OnError,
): DescriptorWatch | undefined {
  const { Socket } = realProcess().getBuiltinModule("node:net");
  const callback = (): boolean => {
    onBytes();
    return true;
  };
  const onread = { buffer: new Uint8Array(64), callback };
  const options = { fd, readable: true, writable: false, onread };
  let socket: InstanceType<typeof Socket>;
  try {
    socket = new Socket(options).on("error", onError);
  } catch (error) {
    // Under --permission, some versions of Node want --allow-net for any socket.
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ERR_ACCESS_DENIED") return undefined;
    throw error;
  }
  return {
    setExpecting(isExpecting): void {
      if (isExpecting) socket.ref();
      else socket.unref();
    },
    close(): "closed" {
      socket.destroy();
      return "closed";
    },
  };
}

/** Bun's `node:net` is slow to load, and its older versions do not read a socket given by `fd`. */
function watchOnBun(
  fd: number,
  onBytes: () => void,
  onError: OnError,
): DescriptorWatch {
  let reader: ReadableStreamDefaultReader | undefined;
  let isExpectingNow = false;
  let isStopQueued = false;

  const readAll = async (from: ReadableStreamDefaultReader): Promise<void> => {
    while (!(await from.read()).done) onBytes();
  };
  const stop = (): void => {
    reader?.cancel().catch(onError);
    reader = undefined;
  };
  // A stream keeps the process alive until it is cancelled. The next wait usually follows at once.
  const stopUnlessExpecting = async (): Promise<void> => {
    isStopQueued = true;
    await nextTurn();
    isStopQueued = false;
    if (!isExpectingNow) stop();
  };
  return {
    setExpecting(isExpecting): void {
      isExpectingNow = isExpecting;
      if (isExpecting && !reader) {
        reader = Bun.file(fd).stream().getReader();
        readAll(reader).catch(onError);
      } else if (!isExpecting && !isStopQueued) {
        stopUnlessExpecting();
      }
    },
    close(): "left open" {
      // The stream reads from a duplicate, which it closes itself.
      stop();
      return "left open";
    },
  };
}

export function watchDescriptor(
  fd: number,
  onBytes: () => void,
  onError: OnError,
): DescriptorWatch | undefined {
  return (isBun() ? watchOnBun : watchOnNode)(fd, onBytes, onError);
}

// @ts-nocheck: tests need no types
// Waits of the library beside the runtime's thread pool.

import { readKey } from "@ttykit/termios";
import { useLibc } from "@ttykit/termios/posix";
import { openPty } from "@ttykit/termios/pty";
import { openSerial } from "@ttykit/termios/serial";
import { readdirSync } from "node:fs";
import { open, stat } from "node:fs/promises";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { main, say, sleep } from "./common.ts";

/** More than any runtime's pool has threads. */
const MANY = 70;

/** The pool is free if this returns. */
const usePool = () => stat("/");

if (!isMainThread) {
  const pty = openPty();
  readKey({ fd: pty.slave });
  setTimeout(() => parentPort.postMessage("waiting"), 20);
} else {
  await main({
    /** Each read of a FIFO that nobody writes to holds a thread for good. */
    async blocked(fifo) {
      const files = await Promise.all(
        Array.from({ length: MANY }, () => open(fifo, "r+")),
      );
      for (const file of files) file.read(new Uint8Array(1), 0, 1, null);
      await sleep(100);
      say("timed out:", await readKey({ timeout: 100 }));
      setTimeout(() => say("reading"), 20);
      say("got", (await readKey()).key);

      using pty = openPty();
      const port = openSerial(pty.path, { baudRate: 9600 });
      await port.write("ping");
      say("got", await pty.expect("ping"));
      await port.drain();
      await port.update({ baudRate: 19200 });
      await port.close();
      say("closed");
    },
    async waiting() {
      const reading = readKey();
      await sleep(50);
      await usePool();
      say("pool used");
      say("got", (await reading).key);
    },
    async workers() {
      const workers = Array.from(
        { length: 8 },
        () => new Worker(new URL(import.meta.url)),
      );
      await Promise.all(
        workers.map((one) => new Promise((done) => one.once("message", done))),
      );
      await usePool();
      say("pool used");
      await Promise.all(workers.map((one) => one.terminate()));
    },
    async terminates() {
      const threadCount = () => readdirSync("/proc/self/task").length;
      const startAndTerminate = async () => {
        const worker = new Worker(new URL(import.meta.url));
        await new Promise((done) => worker.once("message", done));
        await worker.terminate();
      };
      await startAndTerminate();
      // The runtimes start and end a few threads of their own meanwhile.
      const limit = threadCount() + 4;
      for (let i = 0; i < 10; i++) await startAndTerminate();
      for (let i = 0; i < 200 && threadCount() > limit; i++) await sleep(50);
      say("threads too many:", Math.max(threadCount() - limit, 0));
    },
    async drains(library) {
      useLibc(library);
      const { path } = openPty();
      const drains = Array.from(
        { length: MANY },
        () => openSerial(path, { baudRate: 9600 }).drain({ timeout: 1500 }),
      );
      const codes = drains.map((one) => one.catch(({ code }) => code));
      await sleep(100);
      await usePool();
      say("pool used");
      say("codes", [...new Set(await Promise.all(codes))]);
    },
  });
}

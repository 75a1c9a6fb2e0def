// @ts-nocheck: tests need no types
// What a binary protocol needs of a port. A bare pty plays the device.

import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { openSerial } from "@ttykit/termios/serial";
import {
  block,
  codeOf,
  DEADLINE,
  sleep,
  within,
} from "../../support/session.ts";

const LIMIT = { timeout: DEADLINE };

function openBoth() {
  const device = openPty();
  const port = openSerial(device.path, { baudRate: 9600 });
  const close = () => port.close().then(() => device.close());
  return { device, port, [Symbol.asyncDispose]: close };
}

const bytes = (...values) => Uint8Array.from(values);

describe("readUntilIdle", () => {
  it("waits for a first byte, joins what follows soon, and ends at a silence", async () => {
    await using both = openBoth();
    const { device, port } = both;
    const frame = port.readUntilIdle(300, LIMIT);
    await sleep(350);
    await device.write(bytes(1));
    await sleep(5);
    await device.write(bytes(2, 3));
    assertEquals(await frame, bytes(1, 2, 3));
    await device.write(bytes(4));
    assertEquals(await port.readUntilIdle(0, LIMIT), bytes(4));
  });

  it("does not take a busy thread for a silence", async () => {
    await using both = openBoth();
    const { device, port } = both;
    await device.write(bytes(1));
    const frame = port.readUntilIdle(100, LIMIT);
    await sleep(5);
    device.write(bytes(2));
    block(150);
    assertEquals(await frame, bytes(1, 2));
  });

  it("consumes nothing if it fails", async () => {
    await using both = openBoth();
    const { device, port } = both;
    assertEquals(
      await codeOf(port.readUntilIdle(5, { timeout: 20 })),
      "ETIMEDOUT",
    );
    await device.write(bytes(1, 0xff));
    await assertRejects(
      () => port.readUntilIdle(60_000, { timeout: 100 }),
      Error,
      "2 bytes arrived: 01 ff",
    );
    const signal = AbortSignal.timeout(20);
    assertEquals(
      (await assertRejects(() => port.readUntilIdle(60_000, { signal }))).name,
      "TimeoutError",
    );
    await assertRejects(
      () => port.readUntilIdle(-1),
      RangeError,
      "milliseconds",
    );
    assertEquals(await port.read(2, LIMIT), bytes(1, 0xff));
  });
});

describe("the error of a binary read", () => {
  it("gives the count and the bytes in hex", async () => {
    await using both = openBoth();
    const { device, port } = both;
    const limit = { timeout: 100 };
    await device.write(bytes(0x01, 0x83, 0xc0));
    await assertRejects(
      () => port.read(5, limit),
      Error,
      "3 bytes arrived: 01 83 c0",
    );
    await assertRejects(
      () => port.readUntil(bytes(0xff), limit),
      Error,
      "the bytes ff: 100 ms passed. 3 bytes",
    );
  });
});

describe("a port's writable", () => {
  it("is renewed after a pipe and after a bad chunk, and takes any BufferSource", async () => {
    await using both = openBoth();
    const { device, port } = both;
    const pipe = (...chunks) =>
      within(new ReadableStream({
        start(controller) {
          for (const chunk of chunks) controller.enqueue(chunk);
          controller.close();
        },
      }).pipeTo(port.writable));
    const { buffer } = bytes(0, 1, 2, 3, 4, 5);
    assertEquals(port.writable === port.writable, true);
    await pipe(buffer.slice(0, 1), new DataView(buffer, 1, 1));
    await assertRejects(() => pipe(7), TypeError, "7 as chunk");
    await pipe(new Uint16Array(buffer, 2, 1));
    await port.write(new DataView(buffer, 4));
    assertEquals(await device.read(6, LIMIT), new Uint8Array(buffer));
    await port.close();
    assertEquals(await codeOf(pipe("late")), "EBADF");
  });
});

// @ts-nocheck: tests need no types
// The library and the runtime's thread pool must not starve each other.

import { describe, it } from "@std/testing/bdd";
import {
  itUnless,
  lacks,
  notLinux,
  ownLibc,
  preloaded,
  trustedProgram,
} from "../../support/environment.ts";
import { Session } from "../../support/session.ts";
import { compileLibrary, run, scratch } from "../../support/tools.ts";

const start = (...args) =>
  new Session(trustedProgram("pool", ...args), {
    env: { UV_THREADPOOL_SIZE: "1" },
  });

describe("with every thread of the pool blocked", () => {
  it("keys, timeouts, replies and a port's calls still come", async () => {
    using folder = scratch();
    run(["mkfifo", `${folder.path}/fifo`]);
    await using session = start("blocked", `${folder.path}/fifo`);
    await session.expect("timed out: null");
    await session.expect("reading");
    await session.type("k");
    await session.expect(/got k\s+got ping\s+closed/);
  });
});

describe("the program has the pool", () => {
  it("beside a reader that waits", async () => {
    await using session = start("waiting");
    await session.expect("pool used");
    await session.type("k");
    await session.expect("got k");
    await session.endsRestored();
  });

  it("beside eight Workers that wait, which can then be terminated", async () => {
    await using session = start("workers");
    await session.expect("pool used");
    await session.endsRestored();
  });

  itUnless({ ...lacks("cc"), ...ownLibc, ...preloaded })(
    "beside drains that never return, which do not keep it alive after their timeout",
    async () => {
      await using session = start("drains", compileLibrary("stuck_driver"));
      await session.expect(/pool used\s+codes \["ETIMEDOUT"\]/);
      await session.endsRestored();
    },
  );
});

describe("a Worker that is terminated while it waits", () => {
  itUnless(notLinux)("leaves no thread behind", async () => {
    await using session = start("terminates");
    await session.expect("threads too many: 0");
    await session.endsRestored();
  });
});

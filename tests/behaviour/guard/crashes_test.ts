// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import process from "node:process";
import { copyOfLibrary, noCopies } from "../../support/copies.ts";
import {
  compare,
  noNamespace,
  RULE,
  test,
} from "../../support/differential.ts";
import { noHeapLimit, ownLibc, runtime } from "../../support/environment.ts";
import { compileLibrary } from "../../support/tools.ts";

describe(RULE, () => {
  for (const listening of ["none", "signal-exit before", "added during"]) {
    test()(`on abort, with listeners: ${listening}`, async () => {
      const { ran } = await compare(["abort", listening, "SIGABRT"]);
      assertEquals(ran, null);
    });
  }

  for (const listening of ["none", "signal-exit during"]) {
    test(noHeapLimit)(
      `out of memory, with listeners: ${listening}`,
      async () => {
        assertEquals((await compare(["memory", listening])).ran, null);
      },
    );
  }

  test(ownLibc)("on an abort in native code, with a listener", async () => {
    const env = { CRASH: "aborts", CRASHES: compileLibrary("crashes") };
    const scenario = ["native", "added before", "SIGABRT"];
    assertEquals((await compare(scenario, [], { env })).how, "SIGABRT");
  });

  for (const signal of ["SIGABRT", "SIGILL", "SIGTRAP", "SIGFPE"]) {
    test()(`when it sends itself ${signal}`, async () => {
      await compare(["ownKill", "none", signal]);
    });
  }

  for (const signal of ["SIGABRT", "SIGTRAP"]) {
    test()(`when signal-exit sends ${signal} again`, async () => {
      await compare(["idle", "signal-exit before", signal], [signal]);
    });
  }

  test()(
    "on a SIGABRT that comes after its last listener has gone",
    async () => {
      for (const listening of ["removed during", "added and removed during"]) {
        await compare(["idle", listening, "SIGABRT"], ["SIGABRT"]);
      }
    },
  );

  test()("when it handles a SIGABRT that is only sent", async () => {
    const scenario = ["idle", "added during", "SIGABRT"];
    assertEquals((await compare(scenario, ["SIGABRT", "SIGABRT"])).how, 0);
  });

  test({ "needs process.execve": !process.execve })(
    "when it replaces itself",
    async () => assertEquals((await compare(["execve"])).how, 7),
  );

  test({ "only Deno's Workers get signals": runtime !== "deno" })(
    "when a Worker listens for a signal",
    async () => {
      for (const when of ["before", "during"]) {
        const scenario = ["idle", `a Worker's ${when}`, "SIGINT"];
        const { ran } = await compare(scenario, ["SIGINT"]);
        assertEquals(ran.filter((line) => line.includes("Worker")), [
          "ran in the Worker 1",
        ]);
      }
    },
  );

  test({ "Bun's own flag": runtime !== "bun" })(
    "on rejections that are only warnings",
    async () => {
      const options = {
        flags: ["--unhandled-rejections=warn"],
        showsErrors: true,
      };
      assertEquals((await compare(["rejections"], [], options)).how, 0);
    },
  );

  test(noCopies)("on unhandled rejections, also with two copies", async () => {
    using copy = copyOfLibrary();
    for (const env of [{}, { COPY: copy.url }]) {
      const options = { env, showsErrors: true };
      const { how, ran } = await compare(["rejections"], [], options);
      assertEquals([how, ran[0]], [1, "ran into 1"]);
    }
  });
});

describe(`${RULE}, as the first process of a container`, () => {
  const asInit = true;

  test({ ...noNamespace, ...noHeapLimit })("out of memory", async () => {
    const options = { asInit, variants: ["mode", "ended"] };
    assertEquals((await compare(["memory"], [], options)).ran, null);
  });

  for (const CRASH of ["illegal", "breakpoint", "aborts"]) {
    test({ ...noNamespace, ...ownLibc })(
      `in native code: ${CRASH}`,
      async () => {
        const env = { CRASH, CRASHES: compileLibrary("crashes") };
        const { ran } = await compare(["native"], [], { asInit, env });
        assertEquals(ran, null);
      },
    );
  }

  test(noNamespace)("on signals, which do not end it", async () => {
    const signals = ["SIGTERM", "SIGINT", "SIGHUP", "SIGTSTP", "SIGQUIT"];
    const { ran } = await compare(["idle"], signals, { asInit });
    // Once Deno 2.9 has had a listener of any kind, it aborts at the next SIGINT.
    assertEquals(ran[0], "alive");
  });
});

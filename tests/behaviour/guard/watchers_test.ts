// @ts-nocheck: tests need no types
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  isOldestDeno,
  itUnless,
  notLinux,
  ROOT,
  runtime,
  trustedProgram,
} from "../../support/environment.ts";
import { libc } from "../../support/libc.ts";
import { childrenOf, watchedBy } from "../../support/processes.ts";
import { DETACHED, inShell, Session, until } from "../../support/session.ts";
import { scratch } from "../../support/tools.ts";

const test = (reasons = {}) => itUnless({ ...notLinux, ...reasons });

/** A file that starts tests/programs/watched, and the command that runs it. */
function project() {
  const folder = scratch(join(ROOT, ".cache"));
  const command = trustedProgram("watched");
  const watched = JSON.stringify(command.pop());
  const file = join(folder.path, "main.mjs");
  const save = (version) =>
    writeFileSync(
      file,
      `import { start } from ${watched};\nawait start(${version});\n`,
    );
  save(1);
  return { ...folder, save, runner: command, file };
}

async function restarts(session, { save, file, path }, version) {
  await session.expect("waiting");
  // A watcher learns of its files only after the program has started.
  const inodes = [file, path].map((one) => statSync(one).ino);
  await until(() => watchedBy(session.pid).some((one) => inodes.includes(one)));
  save(version);
  return (await session.expect(
    new RegExp(`version ${version} found (\\S+)\\r`),
  ))[1];
}

const screens = (session) => session.output.match(/(?<=\?1049)[hl]/g).join("");

describe("a restarted program finds the user's settings", () => {
  for (const GUARD of ["hooks", "watchdog"]) {
    test({
      "Deno 2.2 runs no hook before a restart": isOldestDeno,
    })(`under the runtime's own --watch (${GUARD})`, async () => {
      using made = project();
      await using session = new Session(
        inShell(DETACHED, [...made.runner, "--watch", made.file]),
        { env: { GUARD }, led: true },
      );
      for (const version of [2, 3]) {
        assertEquals(
          await restarts(session, made, version),
          session.before,
        );
      }
      await session.expect("waiting");
      await session.type("k");
      await session.expect("key k");
      assertEquals(screens(session), "hlhlh");
      await session.type("\x03");
      await session.ended();
      assertEquals([session.isRestored, screens(session)], [true, "hlhlhl"]);
    });

    test()(`after its whole process tree got SIGUSR2 (${GUARD})`, async () => {
      using made = project();
      await using session = new Session(
        inShell('for run in 1 2; do "$@" </dev/null >/dev/null 2>&1; done', [
          ...made.runner,
          made.file,
        ]),
        { env: { GUARD } },
      );
      await session.expect("waiting");
      const [program] = childrenOf(session.pid);
      for (const pid of [...childrenOf(program), program]) libc.kill(pid, 12);
      assertEquals((await session.expect(/found (\S+)\r/))[1], session.before);
    });
  }

  test()("because the watchdog outlives a signal to the tree", async () => {
    using made = project();
    await using session = new Session(
      inShell(DETACHED, [...made.runner, made.file]),
      {
        env: { GUARD: "watchdog" },
      },
    );
    await session.expect("waiting");
    const [watchdog] = childrenOf(session.pid);
    for (const signal of [1, 2, 10, 12, 14, 15]) libc.kill(watchdog, signal);
    session.kill("SIGKILL");
    await session.endsRestored("SIGKILL");
  });

  test({ "only Deno restarts in the same process": runtime !== "deno" })(
    "at its first mode, if the last run ended with no hook at all",
    async () => {
      using made = project();
      await using session = new Session(
        inShell(DETACHED, [...made.runner, "--watch", made.file]),
        { env: { THEN: "stall" }, led: true },
      );
      await restarts(session, made, 2);
      await session.expect("waiting");
      assertEquals(screens(session), "hlh");
      await session.type("\x03");
      await session.endsRestored("SIGINT");
    },
  );
});

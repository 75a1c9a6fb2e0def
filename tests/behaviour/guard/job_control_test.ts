// @ts-nocheck: tests need no types
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { writeFileSync } from "node:fs";
import { AS_INIT, noNamespace } from "../../support/differential.ts";
import {
  itUnless,
  lacks,
  program,
  runtime,
  trustedProgram,
} from "../../support/environment.ts";
import { snapshot, stty } from "../../support/judges.ts";
import { libc } from "../../support/libc.ts";
import { childrenOf, hasEnded, stateOf } from "../../support/processes.ts";
import { cue, quote, Session, sleep, until } from "../../support/session.ts";
import {
  DETACH,
  Shell,
  SHELLS,
  SIGKILL,
  SIGSTOP,
  SIGTSTP,
} from "../../support/shell.ts";
import { scratch } from "../../support/tools.ts";

const reportsIn = (session) =>
  session.output.match(/(?<=\[)(\?2004[hl]|[<>]\d?u)/g).join("");
const ON_OFF = "?2004h>5u<u?2004l";

for (const name of Object.keys(SHELLS)) {
  const test = itUnless(lacks(name));

  describe(`under ${name}`, () => {
    const STOPS = [
      ["Ctrl-Z", "cbreak", "hooks"],
      ["suspend()", "raw", "hooks"],
      ["SIGTSTP", "raw", "hooks"],
      ["Ctrl-Z", "cbreak", "watchdog"],
    ];
    for (const [how, kind, guard] of STOPS) {
      test(`${how} restores and stops, and fg takes the mode back (${guard})`, async () => {
        await using shell = await Shell.open(name);
        const pid = await shell.start(["keys", kind, guard]);
        const inMode = snapshot(shell.path);
        for (const key of "abc") {
          if (how === "SIGTSTP") libc.kill(pid, SIGTSTP);
          else await shell.type("\x1a");
          await shell.stopped(pid);
          await shell.type("fg\n");
          await shell.expect("resumed");
          assertEquals(snapshot(shell.path), inMode);
          await shell.key(key);
        }
        await shell.type("q");
        await shell.sane();
        assertEquals(
          [reportsIn(shell), shell.output.match(/resumed/g).length],
          [ON_OFF.repeat(4), 3],
        );
      });
    }

    test("fg after a bare SIGSTOP takes the mode back, and tells of a resize", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["keys", "raw"]);
      const inMode = snapshot(shell.path);
      libc.kill(pid, SIGSTOP);
      await shell.expect("prompt> ");
      if (name === "dash") stty(shell.path, "sane");
      shell.child.resize({ rows: 33, columns: 80 });
      await shell.type("fg\n");
      await shell.expect(/resumed\s+rows 33/);
      assertEquals(snapshot(shell.path), inMode);
      await shell.type("q");
      await shell.sane();
      assertEquals(reportsIn(shell), ON_OFF);
    });

    test("after bg the job runs on and leaves the shell's keys and settings alone", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["keys", "raw"]);
      await shell.type("\x1a");
      await shell.stopped(pid);
      await shell.type("bg\n");
      await until(() => stateOf(pid) !== "T");
      await shell.sane();
      await sleep(300);
      assertEquals([
        stateOf(pid) === "T",
        snapshot(shell.path),
        /resumed/.test(shell.output),
      ], [false, shell.atPrompt, false]);
      await shell.type("fg\n");
      await shell.expect("resumed");
      await shell.key("a");
      await shell.type("q");
      await shell.sane();
      assertEquals(reportsIn(shell), ON_OFF.repeat(2));
    });

    test("a mode does not own the terminal between bg and fg", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["owner"]);
      await shell.type("\x1a");
      await shell.stopped(pid);
      await shell.type("bg\n");
      await shell.expect("owns false");
      await shell.type("fg\n");
      await shell.expect("owns true");
      await shell.sane();
    });

    test("after bg and fg, a job that keeps writing is told to redraw", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["keepsWriting"]);
      for (let round = 0; round < 4; round++) {
        await shell.type("\x1a");
        await shell.stopped(pid);
        await shell.type("bg\n");
        await until(() => stateOf(pid) !== "T");
        // The two checks for the foreground start together, and need time to drift apart.
        await sleep(300);
        await shell.type("fg\n");
        await shell.expect("resumed");
      }
      await shell.type("\x03");
      await shell.sane(130);
    });

    for (const how of ["restore", "exit", "watchdog"]) {
      test(`a job that ends in the background touches nothing (${how})`, async () => {
        await using shell = await Shell.open(name);
        const pid = await shell.start(["endsInBackground", how]);
        await shell.stopped(pid);
        stty(shell.path, "eol", "%");
        await shell.type("stty eol %; bg\n");
        await shell.expect("leaving");
        await until(
          () => hasEnded(pid),
          () => `the job to end: it is ${stateOf(pid)}`,
        );
        assertMatch(stty(shell.path, "-a"), /eol = %/);
      });
    }

    test("a job started in the background waits for fg before it saves anything", async () => {
      await using shell = await Shell.open(name);
      await shell.startInBackground("startsLate");
      await shell.noticesStop();
      assertEquals(snapshot(shell.path), shell.atPrompt);
      await shell.type("fg\n");
      await shell.ready();
      await shell.type("x");
      await shell.sane();
    });

    test("a spinner started in the background runs on, and hides the cursor at fg", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.startInBackground("spinner");
      await shell.ready();
      await shell.type("\n");
      await shell.sane();
      assertEquals([stateOf(pid) === "T", shell.output.includes("?25l")], [
        false,
        false,
      ]);
      await shell.type("fg\n");
      await shell.expect("?25l");
      await shell.type("x");
      await shell.expect("?25h");
      await shell.sane();
    });

    test("a full-screen job in the background does not draw on the shell's screen", async () => {
      await using shell = await Shell.open(name);
      await shell.stopped(await shell.start(["draws"]));
      await shell.type("bg\n");
      await shell.expect("went on");
      await shell.type("fg\n");
      await shell.expect("?1049h");
      await shell.type("x");
      await shell.sane();
      assertEquals(shell.output.match(/(back|fore)ground frame/g), [
        "foreground frame",
      ]);
    });

    test("Ctrl-Z and Ctrl-C restore behind a wrapper that reacts first", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["idle"], {
        before: `sh -c '"$@"; exit' sh`,
      });
      await shell.type("\x1a");
      await until(() => stateOf(pid) === "T");
      await shell.stopped(pid);
      await shell.type("fg\n");
      await until(() =>
        stateOf(pid) !== "T" && snapshot(shell.path) !== shell.before
      );
      await shell.type("\x03");
      await until(() => hasEnded(pid));
      await shell.sane(130);
    });

    itUnless({ ...lacks(name), ...noNamespace })(
      "Ctrl-Z stops a job in a PID namespace",
      async () => {
        await using shell = await Shell.open(name);
        const wrapper = `${AS_INIT.join(" ")} sh -c '"$@"; exit' sh`;
        await shell.type(
          `${wrapper} ${
            quote(program("jobs", "busy"))
          } ${DETACH} & echo "job $!"; fg\n`,
        );
        const outer = Number((await shell.expect(/job (\d+)\r[^]*ready/))[1]);
        shell.pids.push(outer);
        await shell.type("\x1a");
        await shell.expect("?1049l");
        const [pid] = childrenOf(childrenOf(outer)[0]);
        await until(() => stateOf(pid) === "T");
      },
    );

    test("Ctrl-Z, fg and bg work while the thread is busy", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["busy"]);
      const inMode = snapshot(shell.path);
      for (const viaBackground of [false, true, false]) {
        await shell.type("\x1a");
        await shell.expect("?1049l");
        await shell.stopped(pid);
        if (viaBackground) {
          await shell.type("bg\n");
          await until(() => stateOf(pid) !== "T");
          await shell.sane();
        }
        await shell.type("fg\n");
        await shell.expect("?1049h");
        assertEquals(snapshot(shell.path), inMode);
      }
      await shell.type("\x03");
      await shell.sane(130);
    });

    itUnless({ ...lacks(name), ...lacks("npm") })(
      "Ctrl-Z, fg and Ctrl-C work under npm run",
      async () => {
        using folder = scratch();
        const scripts = { busy: `${quote(program("jobs", "busy"))} ${DETACH}` };
        writeFileSync(
          `${folder.path}/package.json`,
          JSON.stringify({ scripts }),
        );
        await using shell = await Shell.open(name);
        await shell.type(
          `npm --silent --no-update-notifier --prefix ${folder.path} run busy\n`,
        );
        const pid = await shell.ready();
        const inMode = snapshot(shell.path);
        await shell.type("\x1a");
        await until(() => stateOf(pid) === "T");
        await shell.stopped(pid);
        await shell.type("fg\n");
        await until(() => snapshot(shell.path) === inMode);
        await shell.type("\x03");
        await until(() => hasEnded(pid));
        await shell.sane(130);
      },
    );

    for (const scenario of [["keys", "raw"], ["password"]]) {
      itUnless({ ...lacks(name), "needs Deno": runtime !== "deno" })(
        `Ctrl-Z as a key stops a job under deno task, which catches SIGTSTP (${scenario})`,
        async () => {
          using folder = scratch();
          const tasks = { job: quote(trustedProgram("jobs", ...scenario)) };
          writeFileSync(`${folder.path}/deno.json`, JSON.stringify({ tasks }));
          await using shell = await Shell.open(name);
          await shell.type(
            `${Deno.execPath()} task --quiet --config ${folder.path}/deno.json --cwd . job\n`,
          );
          const pid = await shell.ready();
          await shell.shows("-isig");
          const inMode = snapshot(shell.path);
          await shell.type("\x1a");
          await shell.stopped(pid);
          await shell.type("fg\n");
          await until(() => snapshot(shell.path) === inMode);
          await shell.type(scenario[0] === "keys" ? "q" : "\r");
          await shell.sane();
        },
      );
    }

    test("suspend() lets a wrapper that catches SIGTSTP act on it, and stops that too", async () => {
      await using shell = await Shell.open(name);
      const script =
        `trap "echo wrapper hea""rd >/dev/tty" TSTP; "$@" & while ! wait; do :; done`;
      const pid = await shell.start(["keys", "raw"], {
        before: quote(["sh", "-c", script, "sh"]),
      });
      await shell.type("\x1a");
      await shell.expect("wrapper heard");
      await shell.stopped(pid);
      await shell.type("fg\n");
      await shell.expect("resumed");
      await until(() => childrenOf(pid).length === 0);
      await shell.type("q");
      await shell.sane();
    });

    test("the watchdog restores after SIGKILL", async () => {
      await using shell = await Shell.open(name);
      libc.kill(await shell.start(["keys", "raw", "watchdog"]), SIGKILL);
      await shell.expect("2004l");
      assertEquals(reportsIn(shell), ON_OFF);
      await until(() => snapshot(shell.path) === shell.atPrompt);
    });

    test("fg takes the mode back after a stop that found the thread blocked", async () => {
      await using shell = await Shell.open(name);
      for (const scenario of ["sync", "blocking"]) {
        const pid = await shell.start([scenario]);
        await shell.shows("-icanon");
        await until(() => stateOf(pid) === "S");
        const inMode = snapshot(shell.path);
        libc.kill(pid, SIGSTOP);
        await shell.expect("prompt> ");
        if (name === "dash") stty(shell.path, shell.before);
        await shell.type("fg\n");
        await until(() => snapshot(shell.path) === inMode);
        await shell.type("x");
        await shell.sane();
        await shell.expect("prompt> ");
      }
    });

    test("Ctrl-Z works in readKeySync and readPassword", async () => {
      await using shell = await Shell.open(name);
      for (
        const [scenario, answer] of [["sync", "key x"], ["password", "got x"]]
      ) {
        const pid = await shell.start([scenario]);
        await shell.shows("-isig");
        await shell.type("\x1a");
        await shell.stopped(pid);
        await shell.type("fg\n");
        await shell.shows("-isig");
        if (scenario === "password") await shell.expect("Secret: ");
        await shell.type(scenario === "sync" ? "x" : "x\r");
        await shell.expect(answer);
        await shell.sane();
        await shell.expect("prompt> ");
      }
    });

    test("pause hands over to a child, which can be stopped, and takes the mode back", async () => {
      await using shell = await Shell.open(name);
      const pid = await shell.start(["editor"], { after: "" });
      await shell.expect("2004h");
      const inMode = snapshot(shell.path);
      await shell.type("e");
      await shell.expect("editing");
      assertEquals([snapshot(shell.path), reportsIn(shell)], [
        shell.before,
        "?2004h?2004l",
      ]);
      await shell.type("\x1a");
      await shell.stopped(pid);
      // Until it has stopped too, the child could read what is meant for the shell.
      await until(() =>
        childrenOf(pid).every((child) => stateOf(child) === "T")
      );
      await shell.type("fg\n");
      await until(() => stateOf(pid) !== "T");
      await shell.type("first\n");
      await shell.expect(/child got first[^]*back/);
      assertEquals(snapshot(shell.path), inMode);
      await shell.type("q");
      await shell.sane();
      assertEquals(reportsIn(shell), "?2004h?2004l".repeat(2));
    });
  });
}

describe("with no shell to continue it", () => {
  it("a program is not stopped, in a mode or after one", async () => {
    for (const kind of ["raw", "cbreak"]) {
      await using session = new Session(program("jobs", "keys", kind));
      await session.expect("ready");
      await session.type("\x1a");
      await session.type("a");
      await session.expect("key a");
      assertEquals(reportsIn(session), "?2004h>5u");
      assert(!session.isRestored);
      await session.type("q");
      await session.endsRestored();
    }
    await using session = new Session(program("jobs", "afterMode"));
    await session.expect("ready");
    await session.type("\x1a");
    await session.expect("^Z");
    cue(session.pid);
    await session.expect("finished");
  });
});

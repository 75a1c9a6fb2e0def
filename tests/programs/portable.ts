// @ts-nocheck: tests need no types
// Programs on ./portable. The first argument is the terminal's kind. They need no permission.

import {
  connectTerminal,
  formatKey,
  openTerminal,
} from "@ttykit/termios/portable";

const deno = globalThis.Deno;
const [kind, scenario, ...args] = deno?.args ??
  globalThis.process.argv.slice(2);
const pid = deno?.pid ?? globalThis.process.pid;
const exit = (code) => (deno ?? globalThis.process).exit(code);
const sleep = (milliseconds) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** A stream's terminal is this process's own, which the test has made raw as SSH does. */
function connect() {
  if (deno) {
    const { stdin: { readable }, stdout } = deno;
    const terminal = connectTerminal({ input: readable, output: stdout });
    listen("SIGWINCH", () => terminal.resize(deno.consoleSize()));
    return terminal;
  }
  const { stdin, stdout } = globalThis.process;
  const terminal = connectTerminal({ input: stdin, output: stdout });
  stdout.on("resize", () => {
    terminal.resize({ rows: stdout.rows, columns: stdout.columns });
  });
  return terminal;
}

// On Deno, the kind follows from the flags alone.
const open = () =>
  kind === "stream"
    ? connect()
    : openTerminal(kind === "runtime" && !deno ? { native: false } : {});

let terminal = await open();

function say(...values) {
  const words = values.map((value) =>
    typeof value === "string" ? value : JSON.stringify(value)
  );
  terminal.write(`${words.join(" ")}\r\n`);
}

const codeOf = async (action) => {
  try {
    await action();
  } catch (error) {
    return error.code === undefined || error.name === "AbortError"
      ? error.name
      : error.code;
  }
};

async function readLine(options) {
  const keys = [];
  for await (const event of terminal.readKeys(options)) {
    if (event.key === "Enter") break;
    keys.push(event.text || formatKey(event));
  }
  return keys.join(",");
}

function listen(signal, listener) {
  if (deno) deno.addSignalListener(signal, listener);
  else globalThis.process.on(signal, listener);
}

function fullScreen(options) {
  const mode = terminal.cbreakMode({
    altScreen: true,
    hideCursor: true,
    ...options,
  });
  say("ready", pid);
  return mode;
}

const SCENARIOS = {
  kind() {
    console.log("kind", terminal?.kind ?? null);
  },
  async lines() {
    using _mode = terminal.cbreakMode();
    say("ready", pid);
    say("got", await readLine());
  },
  async twoTerminals() {
    say("ready");
    const first = await readLine();
    terminal.close();
    terminal = await open();
    say("got", first, "and", await readLine());
  },
  async slowProgram() {
    using _mode = terminal.cbreakMode();
    say("ready");
    await terminal.readKey();
    setTimeout(() => {
      say("blocking");
      for (const end = Date.now() + 1000; Date.now() < end;);
    }, 10);
    say("got", await readLine({ escapeTimeout: 500 }));
  },
  async bytes() {
    using _mode = terminal.rawMode();
    say("ready");
    const { bytes } = await terminal.readKey({ bytes: true });
    terminal.write(`key [${bytes}]\n`);
    for await (const chunk of terminal.readBytes()) {
      return say("then", [...chunk]);
    }
  },
  async password() {
    say("got", [await terminal.readPassword("Secret: ", { mask: "*" })]);
  },
  async pastedPassword() {
    const { length } = await terminal.readPassword("Secret: ");
    say("got", length, "then", await readLine());
  },
  async givesUp(how) {
    const options = how === "timeout"
      ? { timeout: 50 }
      : { signal: AbortSignal.timeout(50) };
    say("gave up", await terminal.readKey(options).catch(({ name }) => name));
    if (args[1] !== "and ends") say("got", await readLine());
  },
  async looks() {
    using _mode = terminal.cbreakMode();
    say("first", await terminal.readKey({ timeout: 0 }));
    let event;
    while (!(event = await terminal.readKey({ timeout: 0 }))) await sleep(20);
    say("got", event.key);
  },
  async busy() {
    const first = terminal.readKey();
    say("second", await codeOf(() => terminal.readKey()));
    say("got", (await first).key);
  },
  async events() {
    const options = { paste: true, mouse: true, resize: true };
    setTimeout(() => say("ready"), 20);
    for await (const event of terminal.readEvents(options)) {
      if (event.key === "q") break;
      say(event.type, event.text ?? event.button ?? event.rows);
    }
  },
  async asks() {
    using _mode = terminal.cbreakMode();
    say("at", await terminal.cursorPosition(), "then", await readLine());
  },
  async capabilities() {
    terminal.write("\x1b[3;1Hright of the cursor\x1b[3;1H");
    const found = await terminal.terminalCapabilities();
    const position = await terminal.cursorPosition();
    say("\r\nfound", found?.sixel, position);
  },
  async pauses() {
    const outer = terminal.cbreakMode({ altScreen: true });
    const inner = terminal.rawMode({ hideCursor: true });
    const owned = [inner.ownsTerminal];
    const reading = terminal.readKey();
    const pause = inner.pause();
    owned.push(outer.ownsTerminal, inner.ownsTerminal);
    say("paused");
    say("meanwhile", await readLine().catch(({ code }) => code));
    await sleep(300);
    pause.close();
    outer.restore();
    owned.push(outer.ownsTerminal, inner.ownsTerminal);
    say("back", owned);
    say("got", (await reading).key);
    inner.restore();
  },
  async closes() {
    const closed = terminal;
    const mode = closed.rawMode({ altScreen: true, hideCursor: true });
    const waiting = [closed.readKey(), closed.cursorPosition({ timeout: 9e4 })];
    const unstarted = closed.readKeys();
    await sleep(20);
    closed.close();
    const results = await Promise.all([...waiting, unstarted.next()]);
    const codes = await Promise.all([
      () => closed.readKey(),
      () => closed.rawMode(),
      () => closed.write("x"),
      () => mode.write("x"),
    ].map(codeOf));
    terminal = await open();
    say("closed", results, codes, mode.ownsTerminal);
  },
  async badOptions() {
    for (
      const action of [
        () => terminal.readKey({ fd: 0 }),
        () => terminal.readKeys({ timeout: -1 }),
        () => terminal.rawMode({ opost: true }),
        () => terminal.cbreakMode({ altScreen: true, guard: "all" }),
        () => terminal.query("", { fd: 0 }),
        () => terminal.write(7),
      ]
    ) {
      await Promise.resolve().then(action).catch(({ message }) => say(message));
    }
  },
  async hangsUp() {
    listen("SIGHUP", () => {});
    using _mode = terminal.rawMode({ hideCursor: true });
    say("ready");
    const results = [await terminal.readKey(), await terminal.readPassword()];
    console.error(JSON.stringify(results));
  },

  // What a process has, and a stream has not.
  async ends(how) {
    const mode = fullScreen();
    await terminal.readKey();
    if (how === "scope") mode.restore();
    if (how === "exit") exit(3);
    if (how === "reject") Promise.reject(new Error("the fault"));
    if (how !== "throw") return;
    setTimeout(() => {
      throw new Error("the fault");
    });
  },
  async waits(how) {
    fullScreen(how === "unguarded" ? { guard: "none" } : {});
    if (how === "signal-exit") {
      const { onExit } = await import("signal-exit");
      onExit(() => {});
    }
    say("waiting");
    await (how === "reading" ? terminal.readKey() : sleep(60_000));
  },
  async listens(how, when) {
    let count = 0;
    const listener = () => setTimeout(say, 0, "heard", ++count);
    const add = () =>
      how === "once"
        ? globalThis.process.once("SIGINT", listener)
        : listen("SIGINT", listener);
    if (when === "before") add();
    using _mode = fullScreen();
    if (when === "after") add();
    say("waiting");
    say("got", (await terminal.readKey()).key, count);
  },
  async cancelsPassword() {
    listen("SIGINT", () => say("heard"));
    using _mode = terminal.rawMode();
    say("got", await terminal.readPassword("Secret: "));
  },
  async afterwards() {
    await terminal.readKey({ timeout: 0 });
    terminal.cbreakMode().restore();
    await sleep(20);
    say("waiting");
    for (const end = Date.now() + 60_000; Date.now() < end;);
  },
  async twoCopies(url) {
    const other = await import(url);
    fullScreen();
    (await other.openTerminal({ native: false })).cbreakMode();
    say("waiting");
    await sleep(60_000);
  },
  async job() {
    using _mode = terminal.cbreakMode({ hideCursor: true });
    setTimeout(() => say("ready", pid), 20);
    for await (const event of terminal.readEvents({ resume: true })) {
      if (event.key === "q") break;
      say(event.type, event.key ?? "");
    }
  },
  async stoppedPassword() {
    say("ready", pid);
    say("got", (await terminal.readPassword("Secret: ")).length);
  },
  async thenStdin() {
    setTimeout(() => say("ready"), 20);
    say("got", (await terminal.readKey()).key);
    const { stdin } = globalThis.process;
    stdin.on("data", (data) => {
      say("stdin got", String(data).trim());
      stdin.pause();
    });
  },
  async besideReadline(when) {
    const { createInterface } = await import("node:readline/promises");
    const { stdin, stdout } = globalThis.process;
    let lines = when === "during" ? undefined : createInterface(stdin, stdout);
    await sleep(20);
    const secret = terminal.readPassword("Secret: ");
    await sleep(20);
    if (when === "closed") lines.close();
    if (when === "during") lines = createInterface(stdin, stdout);
    await sleep(20);
    say("go");
    say("got", (await secret).length);
    if (when === "closed") lines = createInterface(stdin, stdout);
    say("lives in", await lines.question("Town? "));
    lines.close();
  },
  async ownStdin() {
    using _mode = terminal.cbreakMode();
    await sleep(20);
    const { stdin } = globalThis.process;
    say("ready");
    await new Promise(() => {
      stdin.on("data", (data) => say("stdin got", String(data)));
    });
  },
  async withMain() {
    const main = await import("@ttykit/termios");
    using _mode = main.cbreakMode();
    const waiting = terminal.readKey();
    say("main", await codeOf(() => main.readKey()));
    const keys = [await waiting];
    await terminal.cursorPosition();
    keys.push(await main.readKey(), await terminal.readKey());
    say("got", keys.map(({ key }) => key).join(""));
  },
};

await SCENARIOS[scenario](...args);
// That stream reads ahead, and would keep the process alive.
if (kind === "stream" && deno) await terminal.close().then(() => exit(0));

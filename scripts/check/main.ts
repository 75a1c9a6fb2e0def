// Tries the library on the user's own terminal, and prints a report. Each check returns what it
// has seen, or throws.

import { openTty, rawMode, readKey } from "@ttykit/termios";
import { tcgetattr, TCSANOW, tcsetattr } from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";
import { cursorPosition } from "@ttykit/termios/query";
import manifest from "../../deno.json" with { type: "json" };

const READ_MILLISECONDS = 200;
/** How long a child or the terminal may take, even on a slow machine or link. */
const PATIENCE_MILLISECONDS = 15_000;
const QUERY_MILLISECONDS = 3000;
const isWindows = Deno.build.os === "windows";

function verify(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

function checkMode(): string {
  using tty = openTty();
  const before = tcgetattr(tty.fd);
  {
    using _mode = rawMode();
    const { echo, icanon } = tcgetattr(tty.fd).settings();
    verify(!echo && !icanon, "raw mode has left echo or line editing on");
  }
  verify(tcgetattr(tty.fd).equals(before), "the settings were not restored");
  return "raw mode went on and off";
}

async function checkTimeout(): Promise<string> {
  const start = performance.now();
  const key = await readKey({ timeout: READ_MILLISECONDS });
  // A key that is typed meanwhile ends the read early, and is no fault.
  if (key) return await checkTimeout();
  const waited = Math.round(performance.now() - start);
  const report = `a read of ${READ_MILLISECONDS} ms ended after ${waited} ms`;
  verify(
    waited > READ_MILLISECONDS * 0.9 && waited < PATIENCE_MILLISECONDS,
    report,
  );
  return report;
}

async function checkQuery(): Promise<string> {
  const position = await cursorPosition({ timeout: QUERY_MILLISECONDS });
  verify(position, "the terminal did not report its cursor's position");
  return `the cursor is in row ${position.row}, column ${position.column}`;
}

async function checkGuard(): Promise<string> {
  using tty = openTty();
  const before = tcgetattr(tty.fd);
  const script = new URL("child.ts", import.meta.url).href;
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "--allow-ffi", "--allow-run", script],
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const deadline = setTimeout(
    () => child.kill("SIGKILL"),
    PATIENCE_MILLISECONDS,
  );
  try {
    const { done } = await child.stdout.getReader().read();
    verify(!done, "the child ended before it had entered its mode");
    const wasChanged = !tcgetattr(tty.fd).equals(before);
    if (isWindows) await child.stdin.close();
    else child.kill("SIGTERM");
    const { signal } = await child.status;
    verify(wasChanged, "the child's mode did not change the terminal");
    verify(isWindows || signal === "SIGTERM", "SIGTERM did not end the child");
    verify(tcgetattr(tty.fd).equals(before), "the child left its mode on");
    return "a child restored the terminal at SIGTERM";
  } finally {
    clearTimeout(deadline);
    tcsetattr(tty.fd, TCSANOW, before);
  }
}

async function checkPty(): Promise<string> {
  await using child = spawnPty("sh", {
    args: ["-c", "read line; stty size"],
    size: { rows: 31, columns: 97 },
  });
  await child.press("Enter");
  const { output } = await child.wait({ timeout: PATIENCE_MILLISECONDS });
  verify(output.includes("31 97"), `stty printed ${JSON.stringify(output)}`);
  return "a child on a pty read a line and saw its size";
}

const { os, arch } = Deno.build;
const canSpawn = os !== "windows" && os !== "freebsd";
const checks = {
  mode: checkMode,
  timeout: checkTimeout,
  query: checkQuery,
  guard: checkGuard,
  pty: canSpawn ? checkPty : undefined,
};

const terminal = ["TERM", "TERM_PROGRAM", "TERM_PROGRAM_VERSION"]
  .map((name) => `${name}=${Deno.env.get(name) ?? ""}`);
console.log(`${manifest.name} ${manifest.version}, Deno ${Deno.version.deno}`);
console.log(`${os} ${Deno.osRelease()}, ${arch}`);
console.log(terminal.join(" "));

for (const [name, check] of Object.entries(checks)) {
  if (!check) {
    console.log(`skip ${name}: spawnPty does not work on ${os}`);
    continue;
  }
  try {
    console.log(`ok   ${name}: ${await check()}`);
  } catch (error) {
    console.log(`FAIL ${name}: ${(error as Error).message}`);
    Deno.exitCode = 1;
  }
}

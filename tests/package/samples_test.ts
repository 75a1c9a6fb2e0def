// @ts-nocheck: tests need no types
// Every sample in the manual and in the API docs is formatted, linted, type-checked and run.
//
// A sample is run on a pty, where a user keeps typing "q" and Enter. In place of /dev/ttyUSB0 it
// gets another pty, where a device answers "OK" to everything. A sample that needs more than that
// is marked "no-run". One that needs another package is marked "ignore", and is not type-checked.

import { assert, assertNotEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { openPty } from "@ttykit/termios/pty";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  DENO_FLAGS,
  itUnless,
  notLinux,
  ROOT,
} from "../support/environment.ts";
import { PAGES, samplesIn, SOURCES } from "../support/samples.ts";
import { Session, sleep } from "../support/session.ts";
import { run, scratch } from "../support/tools.ts";

const SAMPLES = [...PAGES, ...SOURCES].flatMap(samplesIn);
const SAMPLE_DEVICE = "/dev/ttyUSB0";
const SERIAL_DEVICE = /\/dev\/(tty[A-Z.]|cu)|listSerialPorts[^]*openSerial\(/;
const TYPING_MILLISECONDS = 100;

/** Inside the checkout, the package's own name leads to its source. */
const newFolder = () => scratch(join(ROOT, ".cache"));

function save(folder, { place, language, code }) {
  const path = join(folder.path, `${place.replace(/\W/g, "_")}.${language}`);
  writeFileSync(path, code);
  return path;
}

function checkWithDeno(args, samples) {
  assertNotEquals(samples, []);
  using folder = newFolder();
  const paths = samples.map((sample) => save(folder, sample));
  run([Deno.execPath(), ...args, ...paths], { cwd: ROOT });
}

/** Calls `step` again and again until the result is disposed of. */
function repeat(step) {
  let isOver = false;
  const loop = (async () => {
    while (!isOver) {
      await step();
      await sleep(TYPING_MILLISECONDS);
    }
  })();
  return {
    async [Symbol.asyncDispose]() {
      isOver = true;
      await loop;
    },
  };
}

async function answerOk(device) {
  try {
    await device.expect(/[^]+/, { timeout: 0 });
  } catch (error) {
    if (error.code === "ETIMEDOUT") return;
    throw error;
  }
  await device.write("OK\r\n");
}

async function runSample(sample) {
  using folder = newFolder();
  using device = openPty({ settings: { echo: false } });
  const code = sample.code.replaceAll(SAMPLE_DEVICE, device.path);
  assert(!SERIAL_DEVICE.test(code), "The sample would open a real device");

  // `deno test` skips the sample's folder, which deno.json excludes. So another file imports it.
  using outside = scratch();
  const main = join(outside.path, "main.js");
  writeFileSync(
    main,
    `import ${JSON.stringify(save(folder, { ...sample, code }))};`,
  );

  const command = [
    Deno.execPath(),
    code.includes("Deno.test(") ? "test" : "run",
    "--quiet",
    "--no-check",
    "--allow-all",
    ...DENO_FLAGS,
    `--config=${ROOT}/deno.json`,
    main,
  ];
  await using session = new Session(command, {
    answerQueries: true,
    cwd: ROOT,
    env: { CI: undefined },
  });
  await using _device = repeat(() => answerOk(device));
  await using _user = repeat(() => session.type("q\r"));
  await session.endsRestored();
}

describe("the samples", () => {
  it("pass deno fmt", () => {
    checkWithDeno(["fmt", "--check", "--no-config"], SAMPLES);
  });

  it("pass deno lint", () => {
    checkWithDeno(["lint", "--no-config"], SAMPLES);
  });

  it("type-check", () => {
    const check = [Deno.execPath(), "check", ...DENO_FLAGS];
    run([...check, "--doc-only", ...PAGES], { cwd: ROOT });
    run([...check, "--doc", "mod.ts", "src/", "ffi/"], { cwd: ROOT });
  });
});

describe("runs, and leaves the terminal as it was", () => {
  for (const sample of SAMPLES) {
    const reasons = {
      "needs another package": sample.marks.includes("ignore"),
      "needs more than a pty": sample.marks.includes("no-run"),
      ...notLinux,
    };
    itUnless(reasons)(sample.place, () => runSample(sample));
  }
});

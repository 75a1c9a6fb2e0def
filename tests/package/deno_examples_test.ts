// @ts-nocheck: tests need no types
import { assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { copyFileSync } from "node:fs";
import process from "node:process";
import {
  commandFor,
  itUnless,
  lacks,
  notLinux,
  ROOT,
} from "../support/environment.ts";
import { compileLibrary, run, scratch } from "../support/tools.ts";

describe("an example for Deno alone", () => {
  const offline = {
    "plug is on JSR: run `deno task test`": !!process.env.TERMIOS_OFFLINE,
  };
  itUnless({ ...offline, ...notLinux, ...lacks("cc") })(
    "picks a library through plug and uses it",
    () => {
      using folder = scratch();
      const source =
        "#include <unistd.h>\nint isatty(int fd) { return getpid() > 0; }";
      copyFileSync(
        compileLibrary("always_tty", source),
        `${folder.path}/libtermios.${Deno.build.arch}.so`,
      );
      const output = run([
        ...commandFor("examples/plug", ["-A"]),
        `file://${folder.path}/`,
      ]);
      assertMatch(
        output,
        /Using .*plug.*\.so\nstdin is a terminal: true\n$/,
      );
    },
  );

  it("demonstrates the key viewer where there is no terminal", () => {
    const detached = Deno.build.os === "linux" ? ["setsid", "-w"] : [];
    const output = run([
      ...detached,
      Deno.execPath(),
      "run",
      "--allow-ffi",
      `${ROOT}/examples/start.ts`,
    ]);
    assertMatch(
      output,
      /Before:[^]* icanon [^]*During:[^]* -icanon [^]*key Ctrl\+ArrowRight[^]*paste "pasted"[^]*After:[^]* icanon [^]*Restored: true/,
    );
  });
});

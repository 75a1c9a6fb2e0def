// @ts-nocheck: tests need no types
import { assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import {
  commandFor,
  itUnless,
  lacks,
  notLinux,
} from "../support/environment.ts";
import { compileLibrary, run } from "../support/judges.ts";

describe("the example", () => {
  const offline = {
    "plug is on JSR: run `deno task test`": !!process.env.TERMIOS_OFFLINE,
  };
  itUnless({ ...offline, ...notLinux, ...lacks("cc") })(
    "picks a library through plug and uses it",
    () => {
      const folder = mkdtempSync(`${tmpdir()}/termios-`);
      try {
        const source =
          "#include <unistd.h>\nint isatty(int fd) { return getpid() > 0; }";
        copyFileSync(
          compileLibrary("always_tty", source),
          `${folder}/libtermios.${Deno.build.arch}.so`,
        );
        const output = run([
          ...commandFor("examples/plug", ["-A"]),
          `file://${folder}/`,
        ]);
        assertMatch(
          output,
          /Using .*plug.*\.so\nstdin is a terminal: true\n$/,
        );
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  );
});

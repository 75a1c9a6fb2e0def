// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { darwin } from "../../ffi/os/darwin.ts";
import { freebsd } from "../../ffi/os/freebsd.ts";
import { linux } from "../../ffi/os/linux.ts";
import { itUnless, lacks, notLinux } from "../support/environment.ts";
import { figures } from "../support/stand_ins.ts";
import { compile, run } from "../support/tools.ts";

const numbersOf = (tables) => ({
  ...tables.constants,
  ...tables.errno,
  ...tables.signals,
});

function layoutOf({ size, fields }, names) {
  return Object.fromEntries(
    names.map((
      name,
    ) => [name, name === "size" ? size : fields[`c_${name}`].offset]),
  );
}

/** Compiles a program that prints each expression, and gives the values by name. */
function evaluate(name, headers, expressions) {
  const source = [
    "#define _GNU_SOURCE",
    ...["stdio.h", "stddef.h", ...headers].map((header) =>
      `#include <${header}>`
    ),
    "int main(void) {",
    ...Object.values(expressions).map((expression) =>
      `printf("%lu\\n", (unsigned long)(${expression}));`
    ),
    "}",
  ].join("\n");
  const values = run([compile(name, { source })]).split("\n");
  return Object.fromEntries(
    Object.keys(expressions).map((key, i) => [key, Number(values[i])]),
  );
}

const byName = (names) => Object.fromEntries(names.map((name) => [name, name]));

function offsets(struct, layout) {
  return Object.fromEntries(
    Object.keys(layout).map((name) => [
      name,
      name === "size"
        ? `sizeof(struct ${struct})`
        : `offsetof(struct ${struct}, c_${name})`,
    ]),
  );
}

describe("the table", () => {
  for (const tables of [linux, darwin(), freebsd()]) {
    it(`for ${tables.os} equals the figures from its headers`, () => {
      const { termios, termios2, constants, sizes, sigaction } = figures(
        tables.os,
      );
      assertEquals(
        tables.termios,
        layoutOf(termios, Object.keys(tables.termios)),
      );
      assertEquals(tables.sigaction, sigaction);
      if (termios2) {
        assertEquals(
          tables.termios2,
          layoutOf(termios2, Object.keys(tables.termios2)),
        );
      }
      const [ours, theirs] = [
        numbersOf(tables),
        Object.assign({}, ...Object.values(constants)),
      ];
      const shared = Object.keys(ours).filter((name) => name in theirs);
      assertEquals(
        shared.map((name) => [name, ours[name]]),
        shared.map((name) => [name, theirs[name]]),
      );
      const required = [
        "iflag",
        "oflag",
        "cflag",
        "lflag",
        "cc",
        "action",
        "queue",
        "flow",
        "limits",
      ].flatMap((group) => Object.keys(constants[group]));
      assertEquals(required.filter((name) => !(name in ours)), []);
      assertEquals(
        Object.keys(tables.constants).filter((name) => !(name in theirs)),
        tables === linux
          ? ["TCSASOFT", "TIOCGDEV", "TIOCGEXCL", "TIOCGSERIAL"]
          : [],
      );
      // The buffers that hold these are sized for the largest OS.
      assert(
        sizes.sigset_t <= 128 && sizes["struct sigaction"] <= 152 &&
          sizes.posix_spawnattr_t <= 336 &&
          sizes.posix_spawn_file_actions_t <= 336,
      );
    });
  }

  itUnless({ ...notLinux, ...lacks("cc") })(
    "for linux equals what C prints here",
    () => {
      const {
        TCSASOFT: _,
        TCGETS2,
        TCSETS2,
        TCSETSW2,
        TCSETSF2,
        BOTHER,
        IBSHIFT,
        ...inLibc
      } = numbersOf(linux);
      const headers = [
        "termios.h",
        "unistd.h",
        "fcntl.h",
        "poll.h",
        "spawn.h",
        "signal.h",
        "errno.h",
        "sys/ioctl.h",
        "sys/mman.h",
        "sys/wait.h",
      ];
      assertEquals(
        evaluate("libc_constants", headers, byName(Object.keys(inLibc))),
        inLibc,
      );
      assertEquals(
        evaluate("libc_layout", headers, offsets("termios", linux.termios)),
        linux.termios,
      );
      assertEquals(
        evaluate("sigaction_layout", headers, {
          mask: "offsetof(struct sigaction, sa_mask)",
          maskSize: "sizeof(sigset_t)",
          flags: "offsetof(struct sigaction, sa_flags)",
        }),
        linux.sigaction,
      );

      const codes = Object.fromEntries(
        [...linux.speedCodes].map(([rate, code]) => [`B${rate}`, code]),
      );
      const inKernel = {
        TCGETS2,
        TCSETS2,
        TCSETSW2,
        TCSETSF2,
        BOTHER,
        IBSHIFT,
        ...codes,
      };
      const kernelHeaders = ["asm/termbits.h", "asm/ioctls.h"];
      assertEquals(
        evaluate(
          "kernel_constants",
          kernelHeaders,
          byName(Object.keys(inKernel)),
        ),
        inKernel,
      );
      assertEquals(
        evaluate(
          "kernel_layout",
          kernelHeaders,
          offsets("termios2", linux.termios2),
        ),
        linux.termios2,
      );
    },
  );
});

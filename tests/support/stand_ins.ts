// @ts-nocheck: tests need no types
// Builds the C libraries that stand in for another platform's libc.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { spawnSync } from "node:child_process";

const TESTS = fileURLToPath(new URL("..", import.meta.url));
const OUTPUT = join(TESTS, "../.cache/stand-ins");

export const figures = (os) =>
  JSON.parse(readFileSync(join(TESTS, `abi/${os}.json`), "utf8"));

function build(output, inputs, compiler) {
  mkdirSync(OUTPUT, { recursive: true });
  const { status, stderr } = spawnSync(
    compiler,
    ["-Wall", "-Werror", ...inputs, "-o", output],
    { encoding: "utf8", timeout: 120_000 },
  );
  if (status !== 0) throw new Error(`Cannot build ${output}: ${stderr}`);
  return output;
}

export const link = (name, inputs, compiler = "cc") =>
  build(join(OUTPUT, `${name}.so`), [
    "-shared",
    "-fPIC",
    "-Wl,-Bsymbolic",
    ...inputs,
  ], compiler);

// Masks, aliases and bits that Linux holds in another shape stay in the stand-in.
const NOT_SHARED =
  /DLY$|^(NL|CR|BS|VT|FF)\d$|^TAB[012]$|^CS[58]$|^CSIZE$|^PENDIN$|^B0$|^EXT[AB]$|^SIG_|^SA_|^EWOULDBLOCK$|^EOPNOTSUPP$/;

function header({ termios, sizes, constants, sigaction }) {
  const linux = figures("linux").constants;
  const numbers = {
    SIZE: termios.size,
    sa_mask: sigaction.mask,
    sa_flags: sigaction.flags,
    WIDTH: sizes.tcflag_t,
    ...Object.fromEntries(
      Object.entries(termios.fields).map((
        [name, { offset }],
      ) => [name, offset]),
    ),
    ...Object.assign({}, ...Object.values(constants)),
  };
  const lists = {
    IFLAGS: "iflag",
    OFLAGS: "oflag",
    CFLAGS: "cflag",
    LFLAGS: "lflag",
    CHARACTERS: "cc",
    RATES: "speed",
    ERRNOS: "errno",
    SIGNALS: "signal",
  };
  const shared = (group) =>
    Object.keys(constants[group]).filter((name) =>
      name in linux[group] && !NOT_SHARED.test(name)
    );
  return [
    ...Object.entries(numbers).map(([name, value]) =>
      `#define B_${name} ${value}ul`
    ),
    ...Object.entries(lists).map(([list, group]) =>
      `#define ${list}(X) ${
        shared(group).map((name) => `X(${name})`).join(" ")
      }`
    ),
    "",
  ].join("\n");
}

/** The stand-in for macOS or FreeBSD. `change` may alter the figures first. */
export function buildBsd(
  os,
  arch,
  { name = `${os}-${arch}`, compiler = "cc", change = (_) => {} } = {},
) {
  const numbers = figures(os);
  change(numbers);
  const folder = join(OUTPUT, name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "figures.h"), header(numbers));
  const defines = os !== "darwin"
    ? []
    : arch === "aarch64"
    ? ["-DDARWIN", "-DAPPLE_ARM64"]
    : ["-DDARWIN"];
  const inputs = (...files) => [
    `-I${folder}`,
    `-DFOLDER="${folder}"`,
    ...defines,
    ...files.map((file) => join(TESTS, "c", `${file}.c`)),
  ];
  build(join(folder, "stty"), inputs("bsd_stty", "bsd", "bsd_termios"), "cc");
  const library = link(
    name,
    inputs("bsd", "bsd_termios", "bsd_process"),
    compiler,
  );
  return { os, arch, library };
}

/** The flag that has Deno start with the library on `standIn`. */
export function preloadFlag(standIn) {
  const query = encodeURIComponent(JSON.stringify(standIn));
  return `--preload=${new URL("simulate.ts", import.meta.url)}?${query}`;
}

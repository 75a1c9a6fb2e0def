// Compiles the C files of ffi/native into code.ts, windows_code.ts and threads_code.ts there.
//
//   npm run build:native [-- --check]
//
// --check writes nothing, and fails if any is not what the source gives.

import type { Buffer } from "node:buffer";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { BASE, DIGITS, ZERO } from "../ffi/native/words.ts";
import { ROOT, run } from "./shell.ts";

/** Another version gives other bytes. */
const CLANG = "clang-14";
const FLAGS =
  "-Os -Wall -Wextra -Werror -ffreestanding -fPIC -fno-stack-protector -fno-jump-tables -fno-vectorize -fno-slp-vectorize -fno-omit-frame-pointer -fno-asynchronous-unwind-tables"
    .split(" ");
const CPU_FLAGS = {
  // Windows may overwrite what lies below the stack pointer.
  x86_64: ["-mno-red-zone"],
  // Apple and Windows reserve x18.
  aarch64: ["-ffixed-x18", "-mno-outline-atomics"],
};
const ENTRIES = [
  "on_signal",
  "on_exit",
  "on_crash",
  "on_request",
  "catch_defaults",
  "watch_foreground",
  "make_call",
  "serve_calls",
];

/** Other copies find the native guard from the start of the page that its handler is on. */
const PAGE = 4096;

/** The inverse of `wordsIn`. */
function textOf(words: Uint32Array): string {
  let text = "";
  for (const word of words) {
    for (let place = DIGITS - 1; place >= 0; place--) {
      const digit = Math.floor(word / BASE ** place) % BASE;
      text += String.fromCharCode(ZERO + digit);
    }
  }
  return text;
}

/** The code in an ELF object file, and where its entry points are. */
function extract(
  source: string,
  elf: Buffer,
): { words: string; entries: object } {
  const number = (at: number): number => Number(elf.readBigUInt64LE(at));
  const sections = Array.from({ length: elf.readUInt16LE(60) }, (_, i) => {
    const at = number(40) + 64 * i;
    return {
      type: elf.readUInt32LE(at + 4),
      isLoaded: (number(at + 8) & 2) !== 0,
      start: number(at + 24),
      size: number(at + 32),
      link: elf.readUInt32LE(at + 40),
    };
  });
  const [SYMTAB, RELA] = [2, 4];
  const [text, ...data] = sections.filter((s) => s.isLoaded && s.size > 0);
  if (data.length > 0 || sections.some(({ type }) => type === RELA)) {
    throw new Error(`Cannot use ${source}: it has data or imports a symbol`);
  }
  const symbols = sections.find(({ type }) => type === SYMTAB)!;
  const offsets = new Map<string, number>();
  for (let at = symbols.start; at < symbols.start + symbols.size; at += 24) {
    const name = sections[symbols.link].start + elf.readUInt32LE(at);
    offsets.set(
      elf.toString("ascii", name, elf.indexOf(0, name)),
      number(at + 8),
    );
  }
  if (offsets.get("on_signal")! >= PAGE) {
    throw new Error(`Cannot use ${source}: on_signal is not in the first page`);
  }
  const padded = new Uint8Array(4 * Math.ceil(text.size / 4));
  padded.set(elf.subarray(text.start, text.start + text.size));
  return {
    // A string costs little to compile, and only this CPU's is ever parsed.
    words: textOf(new Uint32Array(padded.buffer)),
    entries: Object.fromEntries(
      ENTRIES.filter((name) => offsets.has(name)).map((
        name,
      ) => [name, offsets.get(name)]),
    ),
  };
}

/** Each struct's size and the offsets of its fields, from clang's own account. */
function layouts(dump: string): Record<string, object> {
  const structs = dump.matchAll(/^ +0 \| struct (\w+)\n([^]*?)sizeof=(\d+)/gm);
  return Object.fromEntries([...structs].map(([, name, body, size]) => {
    const fields = [...body.matchAll(/^ +(\d+) \| {3}\S.* (\w+)$/gm)]
      .map(([, offset, field]) => [field, Number(offset)]);
    return [name, { ...Object.fromEntries(fields), size: Number(size) }];
  }));
}

/** Returns the values of the enums in `source`. Each is a plain number, or counts on from 0. */
function enums(source: string): Record<string, number> {
  const lists = source.replace(/\/\/.*/g, "").matchAll(/^enum \{([^}]*)\}/gm);
  return Object.fromEntries(
    [...lists].flatMap(([, list]) =>
      [...list.matchAll(/(\w+)(?: = (\w+))?,/g)]
        .map(([, name, value], index) => [name, Number(value ?? index)])
    ),
  );
}

const show = (value: object): string => JSON.stringify(value, null, 2);

/** The code of ffi/native/`name`.c for each CPU, and the layout of its structs. */
async function build(name: string) {
  const source = `ffi/native/${name}.c`;
  const code: Record<string, object> = {};
  let dump = "";
  for (const [cpu, flags] of Object.entries(CPU_FLAGS)) {
    const object = `${ROOT}/.cache/${name}-${cpu}.o`;
    dump = await run([
      CLANG,
      `--target=${cpu}-linux-gnu`,
      ...FLAGS,
      ...flags,
      ...["-Xclang", "-fdump-record-layouts", "-c", source, "-o", object],
    ]);
    code[cpu] = extract(source, readFileSync(object));
  }
  return { code, layout: layouts(dump) };
}

mkdirSync(`${ROOT}/.cache`, { recursive: true });
const [unix, windows] = [await build("unix"), await build("windows")];
const threads = await build("threads");
const { console, kernel32 } = windows.layout;
const FILES = {
  "code.ts": {
    CODE: unix.code,
    LAYOUT: unix.layout,
    ENUMS: enums(readFileSync(`${ROOT}/ffi/native/guard_memory.h`, "utf8")),
  },
  "windows_code.ts": { CODE: windows.code, LAYOUT: { console, kernel32 } },
  "threads_code.ts": {
    CODE: threads.code,
    LAYOUT: threads.layout,
    ENUMS: enums(readFileSync(`${ROOT}/ffi/native/threads.c`, "utf8")),
  },
};

for (const [file, constants] of Object.entries(FILES)) {
  const path = `ffi/native/${file}`;
  const generated = [
    "// deno-fmt-ignore-file\n// Generated from the C files here by `npm run build:native`.\n",
    ...Object.entries(constants).map(([name, value]) =>
      `export const ${name} = ${show(value)} as const;\n`
    ),
  ].join("\n");
  if (!Deno.args.includes("--check")) {
    writeFileSync(`${ROOT}/${path}`, generated);
  } else if (readFileSync(`${ROOT}/${path}`, "utf8") !== generated) {
    throw new Error(`${path} is stale: run \`npm run build:native\``);
  }
}

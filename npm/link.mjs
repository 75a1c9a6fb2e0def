// Makes one CommonJS file of each chunk of chunks.mjs.
//
// esbuild's own CommonJS goes through a getter for every name that crosses files. So it
// is asked for an ES module, whose few import and export statements are rewritten here.

import { build } from "esbuild";
import { posix, relative, sep } from "node:path";
import { Script } from "node:vm";
import { isDeferred } from "./chunks.mjs";

/** Stands for `require`, which esbuild would replace with a stub that no bundler follows. */
const REQUIRE = "$require";

/** The name under which a chunk exports `name` of `module`. */
const keyOf = (chunk, module, name) =>
  `${name}$${chunk.modules.indexOf(module)}`;

/** How the file `from` requires the file `to`. */
export function specifier(from, to) {
  return JSON.stringify(
    posix.relative(`/${posix.dirname(from)}`, `/${to}`).replace(
      /^(?!\.)/,
      "./",
    ),
  );
}

/** The names that a module exports. */
export async function exportsOf(folder, module) {
  const { metafile } = await build({
    entryPoints: [module],
    absWorkingDir: folder,
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    external: ["koffi"],
  });
  return Object.values(metafile.outputs)[0].exports;
}

export class Linker {
  #folder;
  #chunks;
  /** For each chunk, the statement that exports each key that others have asked for. */
  #wanted = new Map();

  /** @param {string} folder @param {import("./chunks.mjs").Chunk[]} chunks */
  constructor(folder, chunks) {
    this.#folder = folder;
    this.#chunks = chunks;
    for (const chunk of chunks) this.#wanted.set(chunk, new Map());
  }

  #chunkOf(module) {
    return this.#chunks.find(({ modules }) => modules.includes(module));
  }

  /** Has `name` of `module` exported, as `key` or under a name of its own, which it gives. */
  want(module, name, key = keyOf(this.#chunkOf(module), module, name)) {
    this.#wanted.get(this.#chunkOf(module)).set(
      key,
      `export { ${name} as ${key} } from "./${module}";`,
    );
    return key;
  }

  /** A module with the functions of `module`, each of which loads its chunk when called. */
  async #stubOf(module, from) {
    const chunk = this.#chunkOf(module);
    const functions = (await exportsOf(this.#folder, module)).map((name) =>
      `export function ${name}(...values) { return load().${
        this.want(module, name)
      }(...values); }`
    );
    const load = `let chunk; const load = () => chunk ??= require(${
      specifier(from.file, chunk.file)
    });`;
    return [load, ...functions].join("\n");
  }

  /** Leaves out of `chunk` whatever is in another. */
  #plugin(chunk) {
    return {
      name: "chunks",
      setup: (bundler) => {
        bundler.onResolve(
          { filter: /^\./ },
          ({ path, importer, resolveDir, kind }) => {
            if (kind === "require-call") return { path, external: true };
            const inPackage = (file) =>
              relative(this.#folder, file).replaceAll(sep, "/");
            const module = posix.join(inPackage(resolveDir), path);
            const owner = this.#chunkOf(module);
            // dnt's stand-in for globalThis holds no state, and is imported as a namespace.
            const isCopied = chunk.standsAlone || module === "_dnt.shims.js";
            if (owner === chunk || isCopied) return undefined;
            return owner.isOnDemand || isDeferred(inPackage(importer), module)
              ? { path: module, namespace: "stub" }
              : { path: module, external: true };
          },
        );
        bundler.onLoad(
          { filter: /./, namespace: "stub" },
          async ({ path }) => ({
            contents: await this.#stubOf(path, chunk),
          }),
        );
      },
    };
  }

  /** The text of `chunk`. Ask for each in their order, since one tells what it needs of the later. */
  async link(chunk) {
    // These come before the chunks that call them.
    for (const module of chunk.isOnDemand ? chunk.modules : []) {
      for (const name of await exportsOf(this.#folder, module)) {
        this.want(module, name);
      }
    }
    const { outputFiles: [{ text }] } = await build({
      stdin: {
        contents: [...this.#wanted.get(chunk).values()].join("\n"),
        resolveDir: this.#folder,
      },
      absWorkingDir: this.#folder,
      bundle: true,
      write: false,
      format: "esm",
      platform: "node",
      target: "es2022",
      define: { require: REQUIRE },
      plugins: [this.#plugin(chunk)],
      // Less to parse at every start. Names stay, for stack traces.
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 120,
      legalComments: "inline",
    });
    const source = `"use strict";\n${this.#toCommonJs(text, chunk)}`;
    // This throws if a statement of an ES module is left.
    new Script(source, { filename: chunk.file });
    return source;
  }

  #toCommonJs(text, chunk) {
    /** `a, b as c` as pairs of names. */
    const pairsIn = (list) =>
      list.split(",").map((item) => item.trim().split(/\s+as\s+/)).filter((
        [name],
      ) => name)
        .map(([name, alias = name]) => [name, alias]);
    /** What to take from each other chunk. */
    const taken = new Map();
    const body = text
      .replace(
        /\bimport\s*(?:\{([\w$\s,]*)\}\s*from\s*)?"([\w/\\\n]+\.[js\\\n]+)";/g,
        (_, list = "", path) => {
          const module = path.replaceAll("\\\n", "");
          const owner = this.#chunkOf(module);
          const fields = pairsIn(list).map(([name, alias]) =>
            `${this.want(module, name)}:${alias}`
          );
          if (fields.length > 0) {
            taken.set(owner, [...taken.get(owner) ?? [], ...fields]);
          }
          return "";
        },
      )
      .replace(
        /\bexport\s*\{([\w$\s,]*)\};\s*$/,
        (_, list) =>
          `\nmodule.exports={${
            pairsIn(list).map(([name, alias]) => `${alias}:${name}`)
          }};\n`,
      )
      .replaceAll(REQUIRE, "require");
    const requires = [...taken].map(([owner, fields]) =>
      `const{${fields}}=require(${specifier(chunk.file, owner.file)});\n`
    );
    return requires.join("") + body;
  }
}

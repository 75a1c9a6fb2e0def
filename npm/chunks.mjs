// Decides which file of the npm package each module goes into.
//
// Modules that the same entry points reach make one *chunk*. So an entry point compiles
// only what it can reach, and no module, with its state, is there twice.

import { build } from "esbuild";
import { DENO_ADAPTER } from "./layout.mjs";

/**
 * What only one OS or runtime calls is loaded at its first call. Other chunks may take
 * only functions from these. Deno's adapter is called while the others load, so it has its
 * own copy of what it imports, which on Deno nothing else uses.
 */
const ON_DEMAND = [
  {
    name: "windows",
    modules: /^ffi\/(windows\/|native\/windows)/,
    standsAlone: false,
  },
  {
    name: "bsd",
    modules: /^ffi\/os\/(bsd|darwin|freebsd)/,
    standsAlone: false,
  },
  { name: "bun", modules: /^shims\/bun_|console_output/, standsAlone: false },
  {
    name: "deno",
    modules: DENO_ADAPTER,
    standsAlone: true,
  },
];

/**
 * The main entry point loads these at their first call too, so that a program has its
 * mode on and its prompt shown before the decoder of keys is compiled.
 *
 * @param {string} importer
 * @param {string} module
 */
export function isDeferred(importer, module) {
  return importer === "mod.js" && /^src\/(input|keys|auto)\//.test(module);
}

/**
 * @typedef {object} Chunk
 * @property {string} file Its path in the package.
 * @property {string[]} modules In the order in which they run.
 * @property {number} rank A chunk loads only chunks of a higher rank along with it.
 * @property {boolean} [isOnDemand]
 * @property {boolean} [standsAlone]
 */

/**
 * Gives the chunks, each before those that it needs.
 *
 * @param {string} folder
 * @param {[name: string, module: string, ownFile: string][]} entries
 * @returns {Promise<Chunk[]>}
 */
export async function planChunks(folder, entries) {
  const { metafile: { inputs } } = await build({
    entryPoints: entries.map(([, module]) => module),
    absWorkingDir: folder,
    outdir: folder,
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    external: ["koffi"],
  });
  /** @type {Map<string, Set<string>>} The entry points that reach each module. */
  const reach = new Map();
  /** @param {string} entry @param {string} module */
  const visit = (entry, module) => {
    const reachers = reach.get(module) ?? new Set();
    if (reachers.has(entry)) return;
    reach.set(module, reachers.add(entry));
    for (const { path, external } of inputs[module].imports) {
      if (!external) visit(isDeferred(module, path) ? "later" : entry, path);
    }
  };
  for (const [name, module] of entries) visit(name, module);

  /** @type {Map<string, Chunk>} */
  const chunks = new Map();
  for (const module of Object.keys(inputs)) {
    const names = [...reach.get(module) ?? []].sort();
    const special = ON_DEMAND.find(({ modules }) => modules.test(module));
    const owner = names.length === 1 &&
      entries.find(([name]) => name === names[0]);
    const chunk = special
      ? {
        file: `shared/${special.name}.js`,
        rank: 0,
        isOnDemand: true,
        standsAlone: special.standsAlone,
      }
      : {
        file: owner ? owner[2] : `shared/${names.join("-")}.js`,
        rank: names.length,
      };
    if (!chunks.has(chunk.file)) {
      chunks.set(chunk.file, { ...chunk, modules: [] });
    }
    chunks.get(chunk.file)?.modules.push(module);
  }
  return [...chunks.values()].sort((a, b) => a.rank - b.rank);
}

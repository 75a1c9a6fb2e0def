// Makes the README's picture from a recording of menu.ts, killed with and without the library.
//
//   npm run build:picture              writes docs/killed.svg
//   npm run build:picture -- --check   fails if a new recording gives another picture

import { ROOT } from "../shell.ts";
import { record } from "./record.ts";
import { drawSvg } from "./svg.ts";

const OUTPUT = `${ROOT}/docs/killed.svg`;
const PROGRAM = Deno.readTextFileSync(new URL("menu.ts", import.meta.url));

async function recordSource(source: string): ReturnType<typeof record> {
  // Inside the checkout, the package's own name leads to its source.
  const dir = `${ROOT}/.cache`;
  Deno.mkdirSync(dir, { recursive: true });
  const folder = Deno.makeTempDirSync({ dir });
  try {
    Deno.writeTextFileSync(`${folder}/menu.ts`, source);
    return await record(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

const alone = await recordSource(PROGRAM);
const guarded = await recordSource(
  `import "@ttykit/termios/auto";\n${PROGRAM}`,
);
const svg = drawSvg([
  { title: "A program is running", frame: alone.running },
  { title: "Killed, without the library", frame: alone.killed },
  { title: "Killed, with the library", frame: guarded.killed },
]);

if (!Deno.args.includes("--check")) {
  Deno.writeTextFileSync(OUTPUT, svg);
} else if (Deno.readTextFileSync(OUTPUT) !== svg) {
  console.error("docs/killed.svg is out of date: run `npm run build:picture`");
  Deno.exit(1);
}

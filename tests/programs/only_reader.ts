// @ts-nocheck: tests need no types
// A Deno program that has no use for the Node layer, until it asks for `process`.

import { readKey } from "@ttykit/termios";

const isLoaded = () => "_stdout" in console;
await readKey({ timeout: 20 });
const wasLoaded = isLoaded();
globalThis.process.cwd;
console.log(`loaded: ${wasLoaded}, then ${isLoaded()}`);

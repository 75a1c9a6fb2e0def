// @ts-nocheck: tests need no types
// Prints the globals that Deno would have to load for an import and a first mode.

const touched = [];
for (
  const [name, property] of Object.entries(
    Object.getOwnPropertyDescriptors(globalThis),
  )
) {
  if (!property.get || !property.configurable) continue;
  const get = () => (touched.push(name), property.get.call(globalThis));
  Object.defineProperty(globalThis, name, { ...property, get });
}

if (Deno.args[0] === "main") {
  (await import("@ttykit/termios")).rawMode().restore();
} else {
  const { openTerminal } = await import("@ttykit/termios/portable");
  (await openTerminal()).rawMode().restore();
}
const found = touched.join();
// This shows that a use would have been seen.
clearTimeout(0);
console.log(`touched [${found}], then ${touched.at(-1)}`);

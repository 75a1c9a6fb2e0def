// @ts-nocheck: tests need no types
// Imports every entry point with nothing else loaded, if asked as another OS.

const deno = globalThis.Deno;
const [platform, cpu, os, arch] = deno
  ? deno.args
  : globalThis.process.argv.slice(2);
const real = deno?.build;
if (platform && deno) deno.build = { ...real, os, arch };
else if (platform) {
  Object.defineProperties(globalThis.process, {
    platform: { value: platform },
    arch: { value: cpu },
  });
}

const { rawMode } = await import("@ttykit/termios");
await import("@ttykit/termios/posix");
await import("@ttykit/termios/input");
await import("@ttykit/termios/query");
await import("@ttykit/termios/pty");
await import("@ttykit/termios/serial");
if (deno) deno.build = real;
console.log("imported");
rawMode().restore();

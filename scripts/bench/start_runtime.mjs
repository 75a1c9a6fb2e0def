if (globalThis.Deno) Deno.stdin.setRaw(true);
else globalThis.process.stdin.setRawMode(true);

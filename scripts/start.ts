// What `npm start` and `deno task start` run.

if (Deno.args.length === 0) {
  await import("../examples/start.ts");
} else if (Deno.args.join(" ") === "--check") {
  await import("./check/main.ts");
} else {
  console.error(
    `Cannot use "${Deno.args.join(" ")}": the only option is --check`,
  );
  Deno.exitCode = 2;
}

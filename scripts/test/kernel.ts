// The tests of tests/platform/kernel/, each in a virtual machine of its own.

import { ROOT, run } from "../shell.ts";
import { buildImage } from "./guest_image.ts";
import { ADAPTERS_FLAG, type Job } from "./job.ts";
import { prepareSuite } from "./suite.ts";

const FILES = ["uart", "usb", "terminals"];
const CHECKOUT = ["deno.json", "mod.ts", "src", "ffi", "tests"];

/** Unless `whole`, Node runs only the file in which calls on other threads matter most. */
export async function kernelJobs(
  source: string,
  whole: boolean,
): Promise<Job[]> {
  const withDeno = await buildImage("deno", {
    "bin/deno": Deno.execPath(),
    ...Object.fromEntries(
      CHECKOUT.map((name) => [`project/${name}`, `${ROOT}/${name}`]),
    ),
  });
  const withNode = await buildImage("node", {
    "bin/node": (await run(["node", "-p", "process.execPath"])).trim(),
    "project": await prepareSuite(source, "compiled"),
  });
  const job = (name: string, image: string, command: string): Job => ({
    name,
    command: [
      Deno.execPath(),
      "run",
      "-A",
      "scripts/test/guest.ts",
      image,
      command,
    ],
  });
  return [
    ...FILES.map((name) =>
      job(
        `deno ${name}`,
        withDeno,
        `deno test -A --no-check ${ADAPTERS_FLAG} tests/platform/kernel/${name}_check.ts`,
      )
    ),
    ...(whole ? FILES : ["usb"]).map((name) =>
      job(
        `node ${name}`,
        withNode,
        `node --test-reporter=spec tests/platform/kernel/${name}_check.js`,
      )
    ),
  ];
}

// @ts-nocheck: tests need no types
import { describe } from "@std/testing/bdd";
import {
  itUnless,
  lacks,
  notLinux,
  ownLibc,
  program,
} from "../../support/environment.ts";
import { Session } from "../../support/session.ts";
import { compileLibrary } from "../../support/tools.ts";

describe("useLibc", () => {
  itUnless({ ...notLinux, ...lacks("cc"), ...ownLibc })(
    "survives a bad path, binds a good one, and EINTR is retried",
    async () => {
      const library = compileLibrary("faults");
      await using session = new Session(
        program("faults", "interrupted", library),
        { env: { FAULT: "eintr" } },
      );
      await session.expect("Cannot load /no/such/library.so");
      await session.expect("/stand-in true canonical false");
      await session.endsRestored();
    },
  );
});

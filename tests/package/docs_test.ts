// @ts-nocheck: tests need no types
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as everyday from "@ttykit/termios";
import * as posix from "@ttykit/termios/posix";
import * as pty from "@ttykit/termios/pty";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../support/environment.ts";
import { PAGES, read } from "../support/samples.ts";
import { figures } from "../support/stand_ins.ts";
import { run } from "../support/tools.ts";

/** The anchors that GitHub and JSR make of a page's headings. */
function anchorsOf(page) {
  const prose = read(page).replace(/^```[^]*?^```/gm, "");
  return prose.match(/(?<=^#+ ).*/gm).map((heading) =>
    heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
  );
}

describe("the manual", () => {
  it("has no broken link", () => {
    const LINK = /\]\(([^):#]*)(?:#([^)]*))?\)/g;
    for (const page of PAGES) {
      for (const [link, path, anchor] of read(page).matchAll(LINK)) {
        const target = path ? join(dirname(page), path) : page;
        assert(existsSync(join(ROOT, target)), `${page}: ${link}`);
        assert(
          !anchor || anchorsOf(target).includes(anchor),
          `${page}: ${link}`,
        );
      }
    }
  });

  it("has every page listed in the README", () => {
    assertEquals(
      PAGES.slice(1).filter((page) => !read("README.md").includes(`(${page})`)),
      [],
    );
  });
});

describe("the table of C names", () => {
  const names = (cell) =>
    [...cell.matchAll(/`(\w+)`/g)].map(([, name]) => name);
  const rows = read("docs/c-names.md").split("\n").filter((line) =>
    line.startsWith("| `")
  ).map((line) => {
    const [, inC, ours, ...systems] = line.split("|").map((cell) =>
      cell.trim()
    );
    return {
      inC: names(inC),
      ours: ours.startsWith("same") ? names(inC) : names(ours),
      systems: systems.slice(0, 3),
    };
  });

  it("has every name in the three manuals, and every export of ./posix", () => {
    const listed = rows.flatMap(({ inC, ours }) => [...inC, ...ours]);
    const inManuals = read("tests/abi/manual_names.txt").trim().split(/\s+/);
    assertEquals(
      [...inManuals, ...Object.keys(posix)].filter((name) =>
        !listed.includes(name)
      ),
      [],
    );
  });

  it("is true on each OS", () => {
    const exported = { ...everyday, ...posix, ...pty };
    assertEquals(
      rows.flatMap(({ ours }) => ours).filter((name) => !(name in exported)),
      [],
    );
    ["linux", "darwin", "freebsd"].forEach((os, column) => {
      const script =
        `Deno.build = { ...Deno.build, os: "${os}" }; console.log(JSON.stringify({ ...await import("@ttykit/termios/posix") }))`;
      const values = JSON.parse(
        run([Deno.execPath(), "eval", script], { cwd: ROOT }),
      );
      const { speed: _, ...groups } = figures(os).constants;
      const inHeaders = Object.assign({}, ...Object.values(groups));
      for (const { inC, systems } of rows) {
        for (
          const name of inC.filter((name) => /^[A-Z_][A-Z\d_]+$/.test(name))
        ) {
          assertEquals(
            name in values,
            systems[column] !== "no",
            `${name} on ${os}`,
          );
          if (name in inHeaders || systems[column] === "no") {
            assertEquals(values[name], inHeaders[name], `${name} on ${os}`);
          }
        }
      }
    });
  });
});

// @ts-nocheck: tests need no types
// What Linux's /proc says of a process.

import { readdirSync, readFileSync, readlinkSync } from "node:fs";

function fieldsOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "")
      .split(" ");
  } catch {
    return [];
  }
}

/** "S" for sleeping, "T" for stopped, "Z" for a zombie, or undefined if gone. */
export const stateOf = (pid) => fieldsOf(pid)[0];

export const childrenOf = (pid) =>
  readdirSync("/proc").filter((name) => fieldsOf(name)[1] === String(pid)).map(
    Number,
  );

export const filesOf = (pid) =>
  readdirSync(`/proc/${pid}/fd`).map((fd) =>
    readlinkSync(`/proc/${pid}/fd/${fd}`)
  );

export const statusOf = (pid, name) =>
  readFileSync(`/proc/${pid}/status`, "utf8").match(
    new RegExp(`^${name}:\\s*(\\w+)`, "m"),
  )[1];

// @ts-nocheck: tests need no types
// What Linux's /proc says of a process.

import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** A process or a descriptor may go at any moment. */
function readIfThere(path) {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (["ENOENT", "ESRCH"].includes(error.code)) return "";
    throw error;
  }
}

const fieldsOf = (pid) =>
  readIfThere(`/proc/${pid}/stat`).replace(/.*\) /s, "").match(/\S+/g) ?? [];

/** "S" for sleeping, "T" for stopped, "Z" for a zombie, or undefined if gone. */
export const stateOf = (pid) => fieldsOf(pid)[0];

/** Whether the main thread sleeps in a system call whose first argument is `fd`. */
export const isReading = (pid, fd) =>
  Number(readFileSync(`/proc/${pid}/syscall`, "utf8").split(" ")[1]) === fd;

/** The inodes that the process has inotify watching. */
export const watchedBy = (pid) =>
  readdirSync(`/proc/${pid}/fdinfo`).flatMap((fd) =>
    [...readIfThere(`/proc/${pid}/fdinfo/${fd}`).matchAll(/wd:\w+ ino:(\w+)/g)]
      .map(([, inode]) => parseInt(inode, 16))
  );

export const childrenOf = (pid) =>
  readdirSync("/proc").map(Number)
    .filter((other) => other > 0 && fieldsOf(other)[1] === String(pid));

export const filesOf = (pid) =>
  readdirSync(`/proc/${pid}/fd`).map((fd) =>
    readlinkSync(`/proc/${pid}/fd/${fd}`)
  );

export const statusOf = (pid, name) =>
  readFileSync(`/proc/${pid}/status`, "utf8").match(
    new RegExp(`^${name}:\\s*(\\w+)`, "m"),
  )[1];

// @ts-nocheck: tests need no types
// What Linux's /proc says of a process, or `ps` where the programs are on another OS.

import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { programOs } from "./environment.ts";
import { run } from "./tools.ts";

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

const table = () =>
  run(["ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "state=", "-o", "comm="])
    .trim()
    .split("\n").map((line) => line.trim().split(/ +/))
    .filter((fields) => !/(^|\/)ps$/.test(fields[3]));

/** "S" for sleeping, "T" for stopped, "Z" for a zombie, or undefined if gone. */
export const stateOf = (pid) =>
  programOs === "linux"
    ? fieldsOf(pid)[0]
    : table().find(([own]) => own === String(pid))?.[2][0];

export const hasEnded = (pid) => ["Z", undefined].includes(stateOf(pid));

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
  programOs === "linux"
    ? readdirSync("/proc").map(Number)
      .filter((other) => other > 0 && fieldsOf(other)[1] === String(pid))
    : table().filter(([, parent]) => parent === String(pid))
      .map(([own]) => Number(own));

export const filesOf = (pid) =>
  readdirSync(`/proc/${pid}/fd`).map((fd) =>
    readlinkSync(`/proc/${pid}/fd/${fd}`)
  );

export const statusOf = (pid, name) =>
  readFileSync(`/proc/${pid}/status`, "utf8").match(
    new RegExp(`^${name}:\\s*(\\w+)`, "m"),
  )[1];

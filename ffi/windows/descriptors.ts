// Descriptors, which Windows lacks: the standard three, and the library's own for the
// console and for pipes. The calls on them fail as libc's do, with -1 and an errno.

import { C, platform } from "../os/platform.ts";
import { Console, modeOf } from "./console.ts";
import { kernel32 } from "./kernel32.ts";
import { isConsoleHidden } from "./window.ts";

const E = platform.errno;
let lastErrno = 0;

export function errno(): number {
  return lastErrno;
}

export function fail(code: number): -1 {
  lastErrno = code;
  return -1;
}

export function wordsOf(
  { buffer, byteOffset, length }: Uint8Array,
): Int32Array {
  return new Int32Array(buffer, byteOffset, length >> 2);
}

/** What `pipe` gives: an event that is set while `count` bytes are unread. */
interface WakeUpPipe {
  event: bigint;
  count: number;
  ends: number;
}

/** A descriptor for the console keeps the start of a character that a write has cut. */
type Open = {
  decoder?: InstanceType<typeof TextDecoder>;
  wakeUpPipe?: WakeUpPipe;
};

/** The library's own descriptors lie above any that the C runtime gives out. */
const FIRST_FD = 0x10000;
let descriptors: Open[] | undefined;
let opened: Console | undefined;

export function theConsole(): Console | undefined {
  return opened ??= Console.open();
}

function add(open: Open): number {
  descriptors ??= [];
  let index = 0;
  while (descriptors[index]) index++;
  descriptors[index] = open;
  return FIRST_FD + index;
}

export function entryOf(fd: number): Open | undefined {
  return descriptors?.[fd - FIRST_FD];
}

function standardHandle(fd: number): bigint {
  return fd >= 0 && fd <= 2 ? kernel32().GetStdHandle(-10 - fd) : 0n;
}

/** 0 for no file at all. */
function fileType(fd: number): number {
  return kernel32().GetFileType(standardHandle(fd));
}

const FILE_TYPE_PIPE = 3;

/** Calls `action` if `fd` is the console. Its `undefined` is a console that has gone. */
export function onConsole(
  fd: number,
  action: (console: Console) => number | undefined,
): number {
  const isConsole = entryOf(fd) || modeOf(standardHandle(fd)) !== undefined;
  if (!isConsole) return fail(fileType(fd) ? E.ENOTTY : E.EBADF);
  const console = theConsole();
  return (console && action(console)) ?? fail(E.EIO);
}

/** Without ConPTY, Git Bash gives a program pipes, and at most a hidden console. */
function isInMintty(): boolean {
  const FILE_NAME_INFO = 2;
  return [0, 1, 2].some((fd) => {
    if (fileType(fd) !== FILE_TYPE_PIPE) return false;
    const info = new Uint8Array(1024);
    const { GetFileInformationByHandleEx: describe } = kernel32();
    describe(standardHandle(fd), FILE_NAME_INFO, info, info.length);
    const name = String.fromCharCode(...new Uint16Array(info.buffer, 4));
    return /\\(msys|cygwin)-[\da-f]+-pty\d+-(from|to)-master/.test(name);
  });
}

/** Why the console cannot be opened, and what to do about it. */
export function whyNoConsole(): string {
  if (isInMintty()) {
    return "this Git Bash gives programs no Windows console: start it with MSYS=enable_pcon, or put winpty before the command";
  }
  const state = theConsole()
    ? "the process's console is hidden, as with windowsHide"
    : "the process has no Windows console";
  return `${state}: start it from a terminal, such as Windows Terminal`;
}

/** If a standard stream leads to a hidden console, whoever started the process has meant it to. */
function hasUsableConsole(): boolean {
  if (isInMintty() || !theConsole()) return false;
  return !isConsoleHidden() ||
    [0, 1, 2].some((fd) => modeOf(standardHandle(fd)) !== undefined);
}

export function open(path: Uint8Array): number {
  if (new TextDecoder().decode(path) !== "/dev/tty\0") return fail(E.ENOTSUP);
  return hasUsableConsole() ? add({}) : fail(E.ENXIO);
}

export function close(fd: number): number {
  const open = entryOf(fd);
  if (!open) return fail(E.EBADF);
  delete descriptors![fd - FIRST_FD];
  const { wakeUpPipe } = open;
  if (wakeUpPipe && --wakeUpPipe.ends === 0) {
    kernel32().CloseHandle(wakeUpPipe.event);
  }
  return 0;
}

export function fcntl(fd: number, command: number): number {
  if (entryOf(fd)?.wakeUpPipe) return 0;
  return onConsole(fd, () => {
    if (command === C.F_DUPFD_CLOEXEC) return add({});
    return command === C.F_GETFL ? C.O_RDWR | C.O_NONBLOCK : 0;
  });
}

export function pipe(ends: Uint8Array): number {
  const event = kernel32().CreateEventW(0n, 1, 0, 0n);
  if (!event) return fail(E.EMFILE);
  const wakeUpPipe = { event, count: 0, ends: 2 };
  wordsOf(ends).set([add({ wakeUpPipe }), add({ wakeUpPipe })]);
  return 0;
}

export function read(fd: number, buffer: Uint8Array): number {
  const wakeUpPipe = entryOf(fd)?.wakeUpPipe;
  if (!wakeUpPipe) {
    return onConsole(fd, (one) => one.read(buffer)) || fail(E.EAGAIN);
  }
  if (wakeUpPipe.count === 0) return fail(E.EAGAIN);
  if (--wakeUpPipe.count === 0) kernel32().ResetEvent(wakeUpPipe.event);
  return 1;
}

export function write(fd: number, bytes: Uint8Array): number {
  const open = entryOf(fd) ?? {};
  if (open.wakeUpPipe) {
    open.wakeUpPipe.count += bytes.length;
    kernel32().SetEvent(open.wakeUpPipe.event);
    return bytes.length;
  }
  return onConsole(fd, (console) => {
    open.decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
    const text = open.decoder.decode(bytes, { stream: true });
    return console.write(text) ? bytes.length : undefined;
  });
}

export function lseek(fd: number): number {
  const type = fileType(fd);
  return type === FILE_TYPE_PIPE ? fail(E.EPIPE) : type ? 0 : fail(E.EBADF);
}

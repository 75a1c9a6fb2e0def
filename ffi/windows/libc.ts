// The console, presented as the libc calls that modes and readers make. It is a termios
// device with Linux's structs and errno numbers. Any other call fails with ENOTSUP.

import { linux } from "../os/linux.ts";
import { C, platform } from "../platform.ts";
import type { Call } from "../runtime/mod.ts";
import {
  type Attributes,
  decode,
  encode,
  getChar,
  newStruct,
  setChar,
} from "../termios_struct.ts";
import {
  BARE_LINEFEED,
  Console,
  ECHO,
  kernel32,
  LINE,
  modeOf,
  type Modes,
  PROCESSED,
  VT_INPUT,
  wide,
} from "./console.ts";

const E = platform.errno;
let lastErrno = 0;

export function errno(): number {
  return lastErrno;
}

function fail(code: number): -1 {
  lastErrno = code;
  return -1;
}

export function describeErrno(code: number): string {
  if (code === E.ENOTSUP) return "it is not supported on Windows";
  return code === E.EIO ? "the console has gone" : "the console refused";
}

/** Of a long value, it gives only that there is one. */
export function getVariable(name: string): string | undefined {
  const units = new Uint16Array(256);
  const length = kernel32()
    .GetEnvironmentVariableW(
      wide(name),
      new Uint8Array(units.buffer),
      units.length,
    );
  return length ? String.fromCharCode(...units.subarray(0, length)) : undefined;
}

// ---- Attributes

/** An index of `c_cc` with no meaning. It carries the other bits, which are 3 to 8. */
const OTHERS = 20;

export function modesFor(attributes: Attributes): Modes {
  const { iflag, oflag, lflag } = attributes;
  // The console reports an error for ECHO without LINE.
  const line = lflag & C.ICANON && LINE | (lflag & C.ECHO && ECHO);
  return {
    input: line | (lflag & C.ISIG && PROCESSED) |
      (iflag & platform.sequencesIflag! && VT_INPUT),
    output: oflag & C.OPOST ? 0 : BARE_LINEFEED,
    others: getChar(attributes, OTHERS) << 3,
  };
}

function attributesFor({ input, output, others }: Modes): Attributes {
  const attributes = decode(newStruct());
  attributes.iflag = linux.constants.IUTF8 |
    (input & VT_INPUT && platform.sequencesIflag!);
  attributes.oflag = C.ONLCR | (output & BARE_LINEFEED ? 0 : C.OPOST);
  attributes.cflag = C.CS8 | C.CREAD | linux.speedCodes.get(38400)!;
  attributes.lflag = (input & PROCESSED && C.ISIG) |
    (input & LINE && C.ICANON) | (input & ECHO && C.ECHO);
  const indexes = [C.VINTR, C.VERASE, C.VKILL, C.VWERASE, C.VEOF, C.VMIN];
  const bytes = [0x03, 0x7f, 0x15, 0x17, 0x04, 1];
  indexes.forEach((index, i) => setChar(attributes, index, bytes[i]));
  setChar(attributes, OTHERS, others >> 3 & 0x3f);
  return attributes;
}

function wordsOf({ buffer, byteOffset, length }: Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length >> 2);
}

// ---- Descriptors

/** What `pipe` gives: an event that is set while `count` bytes are unread. */
interface Bell {
  event: bigint;
  count: number;
  ends: number;
}

/** A descriptor for the console keeps the start of a character that a write has cut. */
type Open = { decoder?: InstanceType<typeof TextDecoder>; bell?: Bell };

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

function entryOf(fd: number): Open | undefined {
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
function onConsole(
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
  return isInMintty()
    ? "this Git Bash gives programs no Windows console: start it with MSYS=enable_pcon, or put winpty before the command"
    : "the process has no Windows console: start it from a terminal, such as Windows Terminal";
}

function open(path: Uint8Array): number {
  if (new TextDecoder().decode(path) !== "/dev/tty\0") return fail(E.ENOTSUP);
  return !isInMintty() && theConsole() ? add({}) : fail(E.ENXIO);
}

function close(fd: number): number {
  const open = entryOf(fd);
  if (!open) return fail(E.EBADF);
  delete descriptors![fd - FIRST_FD];
  const { bell } = open;
  if (bell && --bell.ends === 0) kernel32().CloseHandle(bell.event);
  return 0;
}

function fcntl(fd: number, command: number): number {
  if (entryOf(fd)?.bell) return 0;
  return onConsole(fd, () => {
    if (command === C.F_DUPFD_CLOEXEC) return add({});
    return command === C.F_GETFL ? C.O_RDWR | C.O_NONBLOCK : 0;
  });
}

function pipe(ends: Uint8Array): number {
  const event = kernel32().CreateEventW(0n, 1, 0, 0n);
  if (!event) return fail(E.EMFILE);
  const bell = { event, count: 0, ends: 2 };
  wordsOf(ends).set([add({ bell }), add({ bell })]);
  return 0;
}

function read(fd: number, buffer: Uint8Array): number {
  const bell = entryOf(fd)?.bell;
  if (!bell) return onConsole(fd, (one) => one.read(buffer)) || fail(E.EAGAIN);
  if (bell.count === 0) return fail(E.EAGAIN);
  if (--bell.count === 0) kernel32().ResetEvent(bell.event);
  return 1;
}

function write(fd: number, bytes: Uint8Array): number {
  const open = entryOf(fd) ?? {};
  if (open.bell) {
    open.bell.count += bytes.length;
    kernel32().SetEvent(open.bell.event);
    return bytes.length;
  }
  return onConsole(fd, (console) => {
    open.decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
    const text = open.decoder.decode(bytes, { stream: true });
    return console.write(text) ? bytes.length : undefined;
  });
}

function ioctl(fd: number, request: bigint, argument: Uint8Array): number {
  return onConsole(fd, (console) => {
    if (Number(request) === C.TIOCGWINSZ) {
      const size = console.size();
      if (size) wordsOf(argument).set([size.rows | size.columns << 16, 0]);
      return size && 0;
    }
    if (Number(request) !== C.FIONREAD) return fail(E.ENOTSUP);
    wordsOf(argument)[0] = Number(console.hasInput() ?? 0);
    return 0;
  });
}

// ---- Waiting

function eventsOf(fd: number, wanted: number): number {
  const bell = entryOf(fd)?.bell;
  if (bell) return bell.count > 0 ? C.POLLIN : 0;
  const events = onConsole(fd, (console) => {
    if (wanted & C.POLLOUT) return C.POLLOUT;
    const hasInput = console.hasInput();
    return hasInput === undefined ? hasInput : Number(hasInput) && C.POLLIN;
  });
  return events < 0 ? C.POLLHUP : events;
}

type Wait = Parameters<ReturnType<typeof kernel32>["WaitForMultipleObjects"]>;

/** A poll, which yields each wait that it needs and returns how many are ready. */
function* polling(
  fds: Uint8Array,
  count: bigint,
  timeout: number,
): Generator<Wait, number> {
  const words = wordsOf(fds);
  const deadline = performance.now() + timeout;
  for (;;) {
    const handles = new Set<bigint>();
    let ready = 0;
    for (let i = 0; i < 2 * Number(count); i += 2) {
      const [fd, wanted] = [words[i], words[i + 1] & 0xffff];
      const events = fd < 0 ? 0 : eventsOf(fd, wanted);
      words[i + 1] = wanted | events << 16;
      if (events) ready++;
      else if (fd >= 0) handles.add(entryOf(fd)?.bell?.event ?? opened!.input);
    }
    const left = timeout < 0 ? -1 : Math.ceil(deadline - performance.now());
    if (ready > 0 || timeout >= 0 && left <= 0) return ready;
    const list = new Uint8Array(BigUint64Array.from([...handles]).buffer);
    yield [handles.size, list, 0, left];
  }
}

function poll(...args: Parameters<typeof polling>): number {
  for (const steps = polling(...args);;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (value[0] === 0) kernel32().Sleep(value[3]);
    else kernel32().WaitForMultipleObjects(...value);
  }
}

async function pollOffThread(
  ...args: Parameters<typeof polling>
): Promise<number> {
  // Even a poll that is ready at once must give the event loop a turn.
  let wait: Wait = [0, null, 0, 0];
  for (const steps = polling(...args);;) {
    await kernel32().waitOffThread(...wait);
    const { done, value } = steps.next();
    if (done) return value;
    wait = value;
  }
}

// ---- The table

function tcgetattr(fd: number, struct: Uint8Array): number {
  return onConsole(fd, (console) => {
    const modes = console.getModes();
    if (modes) encode(attributesFor(modes), wordsOf(struct));
    return modes && 0;
  });
}

function tcsetattr(fd: number, when: number, struct: Uint8Array): number {
  return onConsole(fd, (console) => {
    if (when === C.TCSAFLUSH) console.flushInput();
    const modes = modesFor(decode(wordsOf(struct).slice()));
    return console.setModes(modes) ? 0 : undefined;
  });
}

function tcflush(fd: number, queue: number): number {
  return onConsole(fd, (console) => {
    if (queue !== C.TCOFLUSH) console.flushInput();
    return 0;
  });
}

/** Gives the function for each key of a table of libc's symbols. */
export function consoleFunctions(keys: string[]): Record<string, Call> {
  kernel32();
  const known = {
    ...{ tcgetattr, tcsetattr, tcflush, ioctl, poll, pollOffThread },
    ...{ open, close, fcntl, pipe, read, write },
    isatty: (fd: number) => Number(onConsole(fd, () => 0) === 0),
    lseek: (fd: number) =>
      fileType(fd) === FILE_TYPE_PIPE
        ? fail(E.EPIPE)
        : fileType(fd)
        ? 0
        : fail(E.EBADF),
    // Its one use is Ctrl-C for the whole console. A runtime's `kill` would end us at once.
    kill: () => kernel32().GenerateConsoleCtrlEvent(0, 0) ? 0 : fail(E.EIO),
    malloc: () => 0n,
  } as Record<string, unknown>;
  const unsupported = (): number => fail(E.ENOTSUP);
  return Object.fromEntries(
    keys.map((key) => [key, known[key] as Call ?? unsupported]),
  );
}

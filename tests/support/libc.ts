// @ts-nocheck: tests need no types
// The tests' own way into the real libc, apart from the library under test.

const SYMBOLS = {
  read: ["i32", "buffer", "usize"],
  write: ["i32", "buffer", "usize"],
  open: ["buffer", "i32"],
  close: ["i32"],
  dup2: ["i32", "i32"],
  pipe: ["buffer"],
  poll: ["buffer", "usize", "i32"],
  select: ["i32", "buffer", "buffer", "buffer", "buffer"],
  fcntl: ["i32", "i32"],
  kill: ["i32", "i32"],
  getpid: [],
  isatty: ["i32"],
  unlink: ["buffer"],
  socketpair: ["i32", "i32", "i32", "buffer"],
};
const KOFFI_TYPES = { i32: "int", usize: "size_t", buffer: "void *" };

const isMac = globalThis.Deno
  ? Deno.build.os === "darwin"
  : globalThis.process.platform === "darwin";
const PATH = isMac ? "/usr/lib/libSystem.B.dylib" : "libc.so.6";

/** Bun before 1.4 aborts if it collects one of these. */
const libraries = [];

/** Binds functions that give an int. */
export async function bind(path, symbols) {
  const each = (make) =>
    Object.fromEntries(
      Object.entries(symbols).map(([name, types]) => [name, make(name, types)]),
    );
  if (globalThis.Deno) {
    // By pointer, since Deno before 2.3.2 crashes if it exits while V8 optimizes a direct call.
    const addresses =
      Deno.dlopen(path, each(() => ({ type: "pointer" }))).symbols;
    return each((name, parameters) => {
      const declared = { parameters, result: "i32" };
      const foreign = new Deno.UnsafeFnPointer(addresses[name], declared);
      return (...args) => foreign.call(...args);
    });
  }
  const name = "koffi";
  const library = (await import(name)).default.load(path);
  libraries.push(library);
  return each((name, types) =>
    library.func(name, "int", types.map((type) => KOFFI_TYPES[type]))
  );
}

export const libc = await bind(PATH, SYMBOLS);

export const bytesOf = (data) =>
  typeof data === "string"
    ? new TextEncoder().encode(data)
    : Uint8Array.from(data);

export function write(fd, data) {
  for (let bytes = bytesOf(data); bytes.length > 0;) {
    const count = libc.write(fd, bytes, BigInt(bytes.length));
    if (count < 0) throw new Error(`Cannot write to fd ${fd}`);
    bytes = bytes.subarray(count);
  }
}

const [POLLIN, POLLOUT, POLLNVAL] = [1, 4, 0x20];

export const isReadable = (fd, milliseconds) =>
  isReady(fd, POLLIN, milliseconds);
export const isWritable = (fd) => isReady(fd, POLLOUT, 0);

/** The file whose appearing tells the program `pid` to go on. */
export const cueFile = (pid) => `/tmp/termios-cue-${pid}`;

function select(fd, event, milliseconds) {
  const set = new Uint8Array(128);
  set[fd >> 3] = 1 << (fd & 7);
  const time = BigInt64Array.of(
    BigInt(Math.floor(milliseconds / 1000)),
    BigInt(milliseconds % 1000 * 1000),
  );
  const sets = event === POLLIN ? [set, null] : [null, set];
  return libc.select(fd + 1, ...sets, null, new Uint8Array(time.buffer));
}

function poll(fd, event, milliseconds) {
  const entry = Int32Array.of(fd, event);
  const result = libc.poll(new Uint8Array(entry.buffer), 1n, milliseconds);
  // The poll of macOS refuses /dev/tty.
  const isRefused = isMac && entry[1] >>> 16 & POLLNVAL;
  return isRefused ? select(fd, event, milliseconds) : result;
}

function isReady(fd, event, milliseconds) {
  const deadline = performance.now() + milliseconds;
  for (;;) {
    const left = Math.max(0, Math.ceil(deadline - performance.now()));
    const result = poll(fd, event, left);
    if (result >= 0) return result > 0;
  }
}

/** One read(2), which may block. */
export function readOnce(fd, size = 4096) {
  const buffer = new Uint8Array(size);
  return buffer.slice(0, Math.max(0, libc.read(fd, buffer, BigInt(size))));
}

/**
 * What arrives until there are `count` bytes or, with no count, what was sent. That needs no wait:
 * Linux delivers it at the start of a poll, and the BSDs during the write.
 */
export function readSome(fd, count = Infinity) {
  const bytes = [];
  while (
    bytes.length < count && isReadable(fd, count === Infinity ? 0 : 20_000)
  ) {
    const chunk = readOnce(fd);
    if (chunk.length === 0) break;
    bytes.push(...chunk);
  }
  return Uint8Array.from(bytes);
}

export const readText = (fd, count?) =>
  new TextDecoder().decode(readSome(fd, count));

const O_NOCTTY = isMac ? 0x20000 : 0x100;

export const open = (path, access = 2) =>
  libc.open(bytesOf(path + "\0"), access | O_NOCTTY);

export const isCloseOnExec = (fd) => libc.fcntl(fd, 1) === 1;

export const isNonblocking = (fd) =>
  (libc.fcntl(fd, 3) & (isMac ? 4 : 0x800)) !== 0;

/** Bun closes the sockets of a finished spawnSync whenever it likes. */
function couldBeOurs(fd) {
  if (!globalThis.Bun) return true;
  try {
    const status = globalThis.process.getBuiltinModule("node:fs").fstatSync(fd);
    return status.isFIFO() || status.isCharacterDevice();
  } catch {
    return false;
  }
}

export function openDescriptors() {
  return Array.from({ length: 2048 }, (_, fd) => fd).filter((fd) =>
    libc.fcntl(fd, 1) >= 0 && couldBeOurs(fd)
  );
}

export function pipe() {
  const ends = new Int32Array(2);
  libc.pipe(new Uint8Array(ends.buffer));
  return {
    reader: ends[0],
    writer: ends[1],
    [Symbol.dispose]: () => ends.forEach((fd) => libc.close(fd)),
  };
}

// FreeBSD on 64-bit little-endian CPUs.

import { bsd } from "./bsd.ts";

export function freebsd() {
  return {
    ...bsd,
    os: "freebsd",
    library: "libc.so.7",
    selectSymbol: "select",
    threadLibrary: "libthr.so.3",
    sigaction: { mask: 12, maskSize: 16, flags: 8 },
    realtimeSignals: [65, 126],
    errno: { ...bsd.errno, EILSEQ: 86 },
    termios: {
      size: 44,
      iflag: 0,
      oflag: 4,
      cflag: 8,
      lflag: 12,
      cc: 16,
      ispeed: 36,
      ospeed: 40,
    },
    /** It takes setsid and TIOCSCTTY, and posix_spawn offers neither. */
    controllingTerminal: "unavailable",
    constants: {
      ...bsd.constants,
      // c_oflag
      TABDLY: 0x4,
      // c_cflag
      CNO_RTSDTR: 0x200000,
      // c_cc
      VERASE2: 7,
      // Descriptors
      O_NOCTTY: 0x8000,
      WEXITED: 16,
      WNOWAIT: 0x8,
      O_CLOEXEC: 0x100000,
      F_DUPFD_CLOEXEC: 17,
      // Processes
      POSIX_SPAWN_SETSIGDEF: 16,
      POSIX_SPAWN_SETSIGMASK: 32,
    },
  } as const;
}

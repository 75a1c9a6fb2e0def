// macOS on x86_64 and arm64.

import { bsd } from "./bsd.ts";

export function darwin() {
  return {
    ...bsd,
    os: "darwin",
    library: "/usr/lib/libSystem.B.dylib",
    // The plain symbol refuses descriptors from 1024 up.
    selectSymbol: "select$DARWIN_EXTSN",
    threadLibrary: "/usr/lib/libSystem.B.dylib",
    sigaction: { mask: 8, maskSize: 4, flags: 12 },
    realtimeSignals: [],
    errno: { ...bsd.errno, EILSEQ: 92, EOPNOTSUPP: 102 },
    // Flags and speeds are 64 bits wide. Nothing is defined in the upper halves.
    termios: {
      size: 72,
      iflag: 0,
      oflag: 8,
      cflag: 16,
      lflag: 24,
      cc: 32,
      ispeed: 56,
      ospeed: 64,
    },
    /** IOSerialBSDClient holds one lock for the whole of each ioctl, and tcdrain is one. */
    drainBlocksIoctls: true,
    /** ptyioctl passes FIONREAD and TIOCOUTQ on to the one tty that both sides share. */
    masterReportsSlaveQueues: true,
    /** The file actions run before setsid, so the child must open it again. */
    controllingTerminal: "reopen",
    constants: {
      ...bsd.constants,
      // c_oflag
      OFILL: 0x80,
      OFDEL: 0x20000,
      NLDLY: 0x300,
      NL0: 0x0,
      NL1: 0x100,
      NL2: 0x200,
      NL3: 0x300,
      CRDLY: 0x3000,
      CR0: 0x0,
      CR1: 0x1000,
      CR2: 0x2000,
      CR3: 0x3000,
      TABDLY: 0xc04,
      TAB1: 0x400,
      TAB2: 0x800,
      BSDLY: 0x8000,
      BS0: 0x0,
      BS1: 0x8000,
      VTDLY: 0x10000,
      VT0: 0x0,
      VT1: 0x10000,
      FFDLY: 0x4000,
      FF0: 0x0,
      FF1: 0x4000,
      // ioctl
      IOSSIOSPEED: 0x80085402,
      // Descriptors
      O_NOCTTY: 0x20000,
      WEXITED: 4,
      WNOWAIT: 0x20,
      O_CLOEXEC: 0x1000000,
      F_DUPFD_CLOEXEC: 67,
      // Processes
      POSIX_SPAWN_SETSIGDEF: 4,
      POSIX_SPAWN_SETSIGMASK: 8,
      POSIX_SPAWN_START_SUSPENDED: 128,
      POSIX_SPAWN_SETSID: 1024,
      POSIX_SPAWN_CLOEXEC_DEFAULT: 16384,
    },
  } as const;
}

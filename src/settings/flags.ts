// The bits of the four flag words, with this OS's values.

import { C } from "../../ffi/os/platform.ts";

// iflag

/** Bit of `iflag`: ignores break conditions on input. */
export const IGNBRK: number = C.IGNBRK;
/** Bit of `iflag`: makes a break discard the queued input and output, and send `SIGINT`. */
export const BRKINT: number = C.BRKINT;
/** Bit of `iflag`: discards received bytes that have a framing or parity error. */
export const IGNPAR: number = C.IGNPAR;
/**
 * Bit of `iflag`: inserts the bytes 0xff 0x00 before each received byte that has a framing or
 * parity error.
 */
export const PARMRK: number = C.PARMRK;
/** Bit of `iflag`: enables the parity check of received bytes. */
export const INPCK: number = C.INPCK;
/** Bit of `iflag`: clears the highest bit of each received byte. */
export const ISTRIP: number = C.ISTRIP;
/** Bit of `iflag`: converts LF to CR on input. */
export const INLCR: number = C.INLCR;
/** Bit of `iflag`: discards CR on input. */
export const IGNCR: number = C.IGNCR;
/** Bit of `iflag`: converts CR to LF on input. */
export const ICRNL: number = C.ICRNL;
/** Bit of `iflag`: converts upper-case letters to lower case on input. Linux only. */
export const IUCLC: number | undefined = C.IUCLC;
/** Bit of `iflag`: lets the stop character pause output, and the start character resume it. */
export const IXON: number = C.IXON;
/** Bit of `iflag`: lets any character resume paused output. */
export const IXANY: number = C.IXANY;
/**
 * Bit of `iflag`: sends the stop character when the input queue is nearly full, and the start
 * character when it has room again.
 */
export const IXOFF: number = C.IXOFF;
/** Bit of `iflag`: rings the bell when the input queue is full. */
export const IMAXBEL: number = C.IMAXBEL;
/** Bit of `iflag`: makes the erase character delete a whole UTF-8 character in canonical mode. */
export const IUTF8: number = C.IUTF8;

// oflag

/**
 * Bit of `oflag`: enables the processing of output. The other output flags have no effect without
 * it.
 */
export const OPOST: number = C.OPOST;
/** Bit of `oflag`: converts lower-case letters to upper case on output. Linux only. */
export const OLCUC: number | undefined = C.OLCUC;
/** Bit of `oflag`: converts LF to CR LF on output. */
export const ONLCR: number = C.ONLCR;
/** Bit of `oflag`: converts CR to LF on output. */
export const OCRNL: number = C.OCRNL;
/** Bit of `oflag`: discards a CR that is written in the first column. */
export const ONOCR: number = C.ONOCR;
/** Bit of `oflag`: tells the driver that LF also moves the cursor to the first column. */
export const ONLRET: number = C.ONLRET;
/** Bit of `oflag`: sends fill bytes for a delay, instead of waiting. Linux and macOS only. */
export const OFILL: number | undefined = C.OFILL;
/** Bit of `oflag`: uses DEL as the fill byte, instead of NUL. Linux and macOS only. */
export const OFDEL: number | undefined = C.OFDEL;
/** Bit of `oflag`: converts tabs to spaces on output. macOS and FreeBSD only. */
export const OXTABS: number | undefined = C.OXTABS;
/** Bit of `oflag`: discards Ctrl-D on output. macOS and FreeBSD only. */
export const ONOEOT: number | undefined = C.ONOEOT;
/** Another name for {@linkcode TAB3}. Linux only. */
export const XTABS: number | undefined = C.XTABS;
/** Mask for the bits of `oflag` that select the delay after LF. Linux and macOS only. */
export const NLDLY: number | undefined = C.NLDLY;
/** Value for the `NLDLY` bits of `oflag`: no delay after LF. Linux and macOS only. */
export const NL0: number | undefined = C.NL0;
/** Value for the `NLDLY` bits of `oflag`: delay style 1 after LF. Linux and macOS only. */
export const NL1: number | undefined = C.NL1;
/** Value for the `NLDLY` bits of `oflag`: delay style 2 after LF. macOS only. */
export const NL2: number | undefined = C.NL2;
/** Value for the `NLDLY` bits of `oflag`: delay style 3 after LF. macOS only. */
export const NL3: number | undefined = C.NL3;
/** Mask for the bits of `oflag` that select the delay after CR. Linux and macOS only. */
export const CRDLY: number | undefined = C.CRDLY;
/** Value for the `CRDLY` bits of `oflag`: no delay after CR. Linux and macOS only. */
export const CR0: number | undefined = C.CR0;
/** Value for the `CRDLY` bits of `oflag`: delay style 1 after CR. Linux and macOS only. */
export const CR1: number | undefined = C.CR1;
/** Value for the `CRDLY` bits of `oflag`: delay style 2 after CR. Linux and macOS only. */
export const CR2: number | undefined = C.CR2;
/** Value for the `CRDLY` bits of `oflag`: delay style 3 after CR. Linux and macOS only. */
export const CR3: number | undefined = C.CR3;
/** Mask for the bits of `oflag` that select the delay after a tab. */
export const TABDLY: number = C.TABDLY;
/** Value for the `TABDLY` bits of `oflag`: no delay after a tab. */
export const TAB0: number = C.TAB0;
/** Value for the `TABDLY` bits of `oflag`: delay style 1 after a tab. Linux and macOS only. */
export const TAB1: number | undefined = C.TAB1;
/** Value for the `TABDLY` bits of `oflag`: delay style 2 after a tab. Linux and macOS only. */
export const TAB2: number | undefined = C.TAB2;
/** Value for the `TABDLY` bits of `oflag`: converts tabs to spaces on output. */
export const TAB3: number = C.TAB3;
/** Mask for the bits of `oflag` that select the delay after a backspace. Linux and macOS only. */
export const BSDLY: number | undefined = C.BSDLY;
/** Value for the `BSDLY` bits of `oflag`: no delay after a backspace. Linux and macOS only. */
export const BS0: number | undefined = C.BS0;
/** Value for the `BSDLY` bits of `oflag`: delay style 1 after a backspace. Linux and macOS only. */
export const BS1: number | undefined = C.BS1;
/**
 * Mask for the bits of `oflag` that select the delay after a vertical tab. Linux and macOS only.
 */
export const VTDLY: number | undefined = C.VTDLY;
/** Value for the `VTDLY` bits of `oflag`: no delay after a vertical tab. Linux and macOS only. */
export const VT0: number | undefined = C.VT0;
/**
 * Value for the `VTDLY` bits of `oflag`: delay style 1 after a vertical tab. Linux and macOS only.
 */
export const VT1: number | undefined = C.VT1;
/** Mask for the bits of `oflag` that select the delay after a form feed. Linux and macOS only. */
export const FFDLY: number | undefined = C.FFDLY;
/** Value for the `FFDLY` bits of `oflag`: no delay after a form feed. Linux and macOS only. */
export const FF0: number | undefined = C.FF0;
/** Value for the `FFDLY` bits of `oflag`: delay style 1 after a form feed. Linux and macOS only. */
export const FF1: number | undefined = C.FF1;

// cflag

/** Mask for the bits of `cflag` that select the number of data bits, from `CS5` to `CS8`. */
export const CSIZE: number = C.CSIZE;
/** Value for the `CSIZE` bits of `cflag`: 5 data bits in each character. */
export const CS5: number = C.CS5;
/** Value for the `CSIZE` bits of `cflag`: 6 data bits in each character. */
export const CS6: number = C.CS6;
/** Value for the `CSIZE` bits of `cflag`: 7 data bits in each character. */
export const CS7: number = C.CS7;
/** Value for the `CSIZE` bits of `cflag`: 8 data bits in each character. */
export const CS8: number = C.CS8;
/** Bit of `cflag`: selects two stop bits instead of one. */
export const CSTOPB: number = C.CSTOPB;
/** Bit of `cflag`: enables the receiver. */
export const CREAD: number = C.CREAD;
/**
 * Bit of `cflag`: adds a parity bit to each character that is sent, and expects one in each that is
 * received.
 */
export const PARENB: number = C.PARENB;
/** Bit of `cflag`: selects odd parity instead of even parity. */
export const PARODD: number = C.PARODD;
/** Bit of `cflag`: makes the parity bit constant: 1 with `PARODD`, and 0 without it. Linux only. */
export const CMSPAR: number | undefined = C.CMSPAR;
/** Bit of `cflag`: hangs up the line when its last descriptor is closed. */
export const HUPCL: number = C.HUPCL;
/** Bit of `cflag`: ignores the carrier (DCD) line. */
export const CLOCAL: number = C.CLOCAL;
/** Bit of `cflag`: enables RTS/CTS flow control in both directions. */
export const CRTSCTS: number = C.CRTSCTS;
/** Bit of `cflag`: uses the CTS line for the flow control of output. macOS and FreeBSD only. */
export const CCTS_OFLOW: number | undefined = C.CCTS_OFLOW;
/** Bit of `cflag`: uses the RTS line for the flow control of input. macOS and FreeBSD only. */
export const CRTS_IFLOW: number | undefined = C.CRTS_IFLOW;
/** Bit of `cflag`: uses the DTR line for the flow control of input. macOS and FreeBSD only. */
export const CDTR_IFLOW: number | undefined = C.CDTR_IFLOW;
/** Bit of `cflag`: uses the DSR line for the flow control of output. macOS and FreeBSD only. */
export const CDSR_OFLOW: number | undefined = C.CDSR_OFLOW;
/**
 * Bit of `cflag`: uses the carrier (DCD) line for the flow control of output. macOS and FreeBSD
 * only.
 */
export const MDMBUF: number | undefined = C.MDMBUF;
/** Bit of `cflag`: leaves RTS and DTR unchanged when the device is opened. FreeBSD only. */
export const CNO_RTSDTR: number | undefined = C.CNO_RTSDTR;
/** Another name for {@linkcode MDMBUF}. macOS and FreeBSD only. */
export const CCAR_OFLOW: number | undefined = C.CCAR_OFLOW;
/**
 * Bit of `cflag`: makes `tcsetattr` keep the terminal's current control flags and speeds. macOS and
 * FreeBSD only. For the same effect on Linux too, use `TCSASOFT`.
 */
export const CIGNORE: number | undefined = C.CIGNORE;
/**
 * Mask for the bits of `cflag` that encode the output speed. `tcsetattr` ignores these bits and
 * uses `ospeed`. Linux only.
 */
export const CBAUD: number | undefined = C.CBAUD;
/** The bit of `CBAUD` that marks rates above 38400. Linux only. */
export const CBAUDEX: number | undefined = C.CBAUDEX;
/**
 * Mask for the bits of `cflag` that encode the input speed. `tcsetattr` ignores these bits and uses
 * `ispeed`. Linux only.
 */
export const CIBAUD: number | undefined = C.CIBAUD;
/** The number of bits by which `CIBAUD` is shifted left from `CBAUD`. Linux only. */
export const IBSHIFT: number | undefined = C.IBSHIFT;

// lflag

/** Bit of `lflag`: makes the `VINTR`, `VQUIT` and `VSUSP` characters send signals. */
export const ISIG: number = C.ISIG;
/**
 * Bit of `lflag`: enables canonical mode, in which the user can edit a line, and a program receives
 * input one line at a time.
 */
export const ICANON: number = C.ICANON;
/** Bit of `lflag`: enables the special characters that POSIX does not define, such as `VLNEXT`. */
export const IEXTEN: number = C.IEXTEN;
/** Bit of `lflag`: shows the characters that the user types. */
export const ECHO: number = C.ECHO;
/** Bit of `lflag`: makes the erase character remove the deleted character from the screen. */
export const ECHOE: number = C.ECHOE;
/** Bit of `lflag`: makes the kill character start a new line on the screen. */
export const ECHOK: number = C.ECHOK;
/** Bit of `lflag`: makes the kill character remove the deleted line from the screen. */
export const ECHOKE: number = C.ECHOKE;
/** Bit of `lflag`: shows a typed LF even when `ECHO` is off. */
export const ECHONL: number = C.ECHONL;
/** Bit of `lflag`: shows typed control characters in caret notation, such as `^C`. */
export const ECHOCTL: number = C.ECHOCTL;
/** Bit of `lflag`: prints erased characters between a backslash and a slash. */
export const ECHOPRT: number = C.ECHOPRT;
/** Bit of `lflag`: keeps the queued input and output when a character sends a signal. */
export const NOFLSH: number = C.NOFLSH;
/** Bit of `lflag`: stops a background job when it writes to the terminal. */
export const TOSTOP: number = C.TOSTOP;
/**
 * Bit of `lflag`: marks upper-case letters with a backslash, for terminals that have no lower case.
 * Linux only.
 */
export const XCASE: number | undefined = C.XCASE;
/** Bit of `lflag`: indicates that output is being discarded. */
export const FLUSHO: number = C.FLUSHO;
/** Bit of `lflag`: indicates that the unread input will be shown again. */
export const PENDIN: number = C.PENDIN;
/** Bit of `lflag`: indicates that the other end does the line editing. */
export const EXTPROC: number = C.EXTPROC;
/**
 * Bit of `lflag`: makes the `VWERASE` character treat punctuation as the end of a word. macOS and
 * FreeBSD only.
 */
export const ALTWERASE: number | undefined = C.ALTWERASE;
/**
 * Bit of `lflag`: prevents the `VSTATUS` character from printing a status line. macOS and FreeBSD
 * only.
 */
export const NOKERNINFO: number | undefined = C.NOKERNINFO;

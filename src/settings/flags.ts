// The bits of the four flag words, with this OS's values.

import { C } from "../../ffi/os/platform.ts";

// iflag

/** Drop break conditions. */
export const IGNBRK: number = C.IGNBRK;
/** A break flushes the queues and sends SIGINT. */
export const BRKINT: number = C.BRKINT;
/** Drop bytes with a framing or parity error. */
export const IGNPAR: number = C.IGNPAR;
/** Prefix damaged bytes with 0xff 0x00. */
export const PARMRK: number = C.PARMRK;
/** Check the parity of input. */
export const INPCK: number = C.INPCK;
/** Clear the top bit of each input byte. */
export const ISTRIP: number = C.ISTRIP;
/** Read LF as CR. */
export const INLCR: number = C.INLCR;
/** Drop CR from input. */
export const IGNCR: number = C.IGNCR;
/** Read CR as LF. */
export const ICRNL: number = C.ICRNL;
/** Read capitals as lower case. Linux only. */
export const IUCLC: number | undefined = C.IUCLC;
/** The stop and start characters pause output. */
export const IXON: number = C.IXON;
/** Any key resumes paused output. */
export const IXANY: number = C.IXANY;
/** Send stop and start as the input queue fills and empties. */
export const IXOFF: number = C.IXOFF;
/** Beep when the input queue is full. */
export const IMAXBEL: number = C.IMAXBEL;
/** Erase whole UTF-8 characters in canonical mode. */
export const IUTF8: number = C.IUTF8;

// oflag

/** Process output; the other output flags depend on it. */
export const OPOST: number = C.OPOST;
/** Write lower case as capitals. Linux only. */
export const OLCUC: number | undefined = C.OLCUC;
/** Write LF as CR LF. */
export const ONLCR: number = C.ONLCR;
/** Write CR as LF. */
export const OCRNL: number = C.OCRNL;
/** Drop a CR written in the first column. */
export const ONOCR: number = C.ONOCR;
/** LF also returns to the first column. */
export const ONLRET: number = C.ONLRET;
/** Pad with fill bytes in place of a delay. Linux and macOS only. */
export const OFILL: number | undefined = C.OFILL;
/** The fill byte is DEL, not NUL. Linux and macOS only. */
export const OFDEL: number | undefined = C.OFDEL;
/** Write tabs as spaces. macOS and FreeBSD only. */
export const OXTABS: number | undefined = C.OXTABS;
/** Drop Ctrl-D from output. macOS and FreeBSD only. */
export const ONOEOT: number | undefined = C.ONOEOT;
/** The same as TAB3. Linux only. */
export const XTABS: number | undefined = C.XTABS;
/** Mask of the delay after LF. Linux and macOS only. */
export const NLDLY: number | undefined = C.NLDLY;
/** No delay after LF. Linux and macOS only. */
export const NL0: number | undefined = C.NL0;
/** Delay style 1 after LF. Linux and macOS only. */
export const NL1: number | undefined = C.NL1;
/** Delay style 2 after LF. macOS only. */
export const NL2: number | undefined = C.NL2;
/** Delay style 3 after LF. macOS only. */
export const NL3: number | undefined = C.NL3;
/** Mask of the delay after CR. Linux and macOS only. */
export const CRDLY: number | undefined = C.CRDLY;
/** No delay after CR. Linux and macOS only. */
export const CR0: number | undefined = C.CR0;
/** Delay style 1 after CR. Linux and macOS only. */
export const CR1: number | undefined = C.CR1;
/** Delay style 2 after CR. Linux and macOS only. */
export const CR2: number | undefined = C.CR2;
/** Delay style 3 after CR. Linux and macOS only. */
export const CR3: number | undefined = C.CR3;
/** Mask of the delay after a tab. */
export const TABDLY: number = C.TABDLY;
/** No delay after a tab. */
export const TAB0: number = C.TAB0;
/** Delay style 1 after a tab. Linux and macOS only. */
export const TAB1: number | undefined = C.TAB1;
/** Delay style 2 after a tab. Linux and macOS only. */
export const TAB2: number | undefined = C.TAB2;
/** Write tabs as spaces. */
export const TAB3: number = C.TAB3;
/** Mask of the delay after a backspace. Linux and macOS only. */
export const BSDLY: number | undefined = C.BSDLY;
/** No delay after a backspace. Linux and macOS only. */
export const BS0: number | undefined = C.BS0;
/** Delay style 1 after a backspace. Linux and macOS only. */
export const BS1: number | undefined = C.BS1;
/** Mask of the delay after a vertical tab. Linux and macOS only. */
export const VTDLY: number | undefined = C.VTDLY;
/** No delay after a vertical tab. Linux and macOS only. */
export const VT0: number | undefined = C.VT0;
/** Delay style 1 after a vertical tab. Linux and macOS only. */
export const VT1: number | undefined = C.VT1;
/** Mask of the delay after a form feed. Linux and macOS only. */
export const FFDLY: number | undefined = C.FFDLY;
/** No delay after a form feed. Linux and macOS only. */
export const FF0: number | undefined = C.FF0;
/** Delay style 1 after a form feed. Linux and macOS only. */
export const FF1: number | undefined = C.FF1;

// cflag

/** Mask of the character size. */
export const CSIZE: number = C.CSIZE;
/** 5 data bits. */
export const CS5: number = C.CS5;
/** 6 data bits. */
export const CS6: number = C.CS6;
/** 7 data bits. */
export const CS7: number = C.CS7;
/** 8 data bits. */
export const CS8: number = C.CS8;
/** Two stop bits, not one. */
export const CSTOPB: number = C.CSTOPB;
/** The receiver is on. */
export const CREAD: number = C.CREAD;
/** Send and expect a parity bit. */
export const PARENB: number = C.PARENB;
/** Parity is odd, not even. */
export const PARODD: number = C.PARODD;
/** Parity is a constant: 1 with PARODD, else 0. Linux only. */
export const CMSPAR: number | undefined = C.CMSPAR;
/** Hang up when the last descriptor closes. */
export const HUPCL: number = C.HUPCL;
/** Disregard the carrier line. */
export const CLOCAL: number = C.CLOCAL;
/** RTS/CTS flow control in both directions. */
export const CRTSCTS: number = C.CRTSCTS;
/** CTS controls output. macOS and FreeBSD only. */
export const CCTS_OFLOW: number | undefined = C.CCTS_OFLOW;
/** RTS controls input. macOS and FreeBSD only. */
export const CRTS_IFLOW: number | undefined = C.CRTS_IFLOW;
/** DTR controls input. macOS and FreeBSD only. */
export const CDTR_IFLOW: number | undefined = C.CDTR_IFLOW;
/** DSR controls output. macOS and FreeBSD only. */
export const CDSR_OFLOW: number | undefined = C.CDSR_OFLOW;
/** The carrier line controls output. macOS and FreeBSD only. */
export const MDMBUF: number | undefined = C.MDMBUF;
/** Opening the device leaves RTS and DTR alone. FreeBSD only. */
export const CNO_RTSDTR: number | undefined = C.CNO_RTSDTR;
/** The same as MDMBUF. macOS and FreeBSD only. */
export const CCAR_OFLOW: number | undefined = C.CCAR_OFLOW;
/**
 * Makes tcsetattr skip cflag and the speeds; see TCSASOFT. macOS and FreeBSD
 * only.
 */
export const CIGNORE: number | undefined = C.CIGNORE;
/** Mask of the output speed's code, which ospeed overrides. Linux only. */
export const CBAUD: number | undefined = C.CBAUD;
/** The bit of CBAUD that marks rates above 38400. Linux only. */
export const CBAUDEX: number | undefined = C.CBAUDEX;
/** Mask of the input speed's code, which ispeed overrides. Linux only. */
export const CIBAUD: number | undefined = C.CIBAUD;
/** How many bits CIBAUD lies above CBAUD. Linux only. */
export const IBSHIFT: number | undefined = C.IBSHIFT;

// lflag

/** The intr, quit and susp characters send signals. */
export const ISIG: number = C.ISIG;
/** Deliver input a line at a time, with editing. */
export const ICANON: number = C.ICANON;
/** Honour the characters beyond POSIX, such as lnext. */
export const IEXTEN: number = C.IEXTEN;
/** Show what is typed. */
export const ECHO: number = C.ECHO;
/** Erasing rubs the character out on screen. */
export const ECHOE: number = C.ECHOE;
/** The kill character starts a new line on screen. */
export const ECHOK: number = C.ECHOK;
/** The kill character rubs the line out on screen. */
export const ECHOKE: number = C.ECHOKE;
/** Show LF even when ECHO is off. */
export const ECHONL: number = C.ECHONL;
/** Show control characters as ^C. */
export const ECHOCTL: number = C.ECHOCTL;
/** Print erased characters between backslash and slash. */
export const ECHOPRT: number = C.ECHOPRT;
/** Signal characters leave the queues alone. */
export const NOFLSH: number = C.NOFLSH;
/** Stop background jobs that write. */
export const TOSTOP: number = C.TOSTOP;
/** Mark capitals with a backslash, for upper-case terminals. Linux only. */
export const XCASE: number | undefined = C.XCASE;
/** Output is being thrown away. */
export const FLUSHO: number = C.FLUSHO;
/** Unread input is due to be shown again. */
export const PENDIN: number = C.PENDIN;
/** The other end does the line editing. */
export const EXTPROC: number = C.EXTPROC;
/** For werase, punctuation ends a word. macOS and FreeBSD only. */
export const ALTWERASE: number | undefined = C.ALTWERASE;
/** The status character prints nothing. macOS and FreeBSD only. */
export const NOKERNINFO: number | undefined = C.NOKERNINFO;

// Indices into cc, the arguments of the line-control calls, and speeds.

import { C } from "../../ffi/os/platform.ts";

/** Index of the character that sends SIGINT. */
export const VINTR: number = C.VINTR;
/** Index of the character that sends SIGQUIT. */
export const VQUIT: number = C.VQUIT;
/** Index of the character that deletes the last character. */
export const VERASE: number = C.VERASE;
/**
 * Index of the character that also deletes the last character. FreeBSD only.
 */
export const VERASE2: number | undefined = C.VERASE2;
/** Index of the character that deletes the line. */
export const VKILL: number = C.VKILL;
/** Index of the character that delivers the line so far, or end of file. */
export const VEOF: number = C.VEOF;
/** Index of the character that ends a line, as LF does. */
export const VEOL: number = C.VEOL;
/** Index of the character that also ends a line. */
export const VEOL2: number = C.VEOL2;
/**
 * Index of the character that switched shell layers on System V. Linux only.
 */
export const VSWTC: number | undefined = C.VSWTC;
/** Index of the character that resumes output. */
export const VSTART: number = C.VSTART;
/** Index of the character that pauses output. */
export const VSTOP: number = C.VSTOP;
/** Index of the character that sends SIGTSTP. */
export const VSUSP: number = C.VSUSP;
/**
 * Index of the character that sends SIGTSTP once it is read. macOS and
 * FreeBSD only.
 */
export const VDSUSP: number | undefined = C.VDSUSP;
/** Index of the character that shows the line again. */
export const VREPRINT: number = C.VREPRINT;
/** Index of the character that deletes the last word. */
export const VWERASE: number = C.VWERASE;
/** Index of the character that makes the next character literal. */
export const VLNEXT: number = C.VLNEXT;
/** Index of the character that toggles throwing output away. */
export const VDISCARD: number = C.VDISCARD;
/** Index of the character that sends SIGINFO. macOS and FreeBSD only. */
export const VSTATUS: number | undefined = C.VSTATUS;
/** The same as VSWTC. Linux only. */
export const VSWTCH: number | undefined = C.VSWTC;
/** Index of MIN: how many bytes a non-canonical read waits for. */
export const VMIN: number = C.VMIN;
/** Index of TIME: a non-canonical read's timer, in tenths of a second. */
export const VTIME: number = C.VTIME;
/** The length of cc. */
export const NCCS: number = C.NCCS;
/** The value in cc that turns a special character off. */
export const _POSIX_VDISABLE: number = C._POSIX_VDISABLE;

/** For tcsetattr: change at once. */
export const TCSANOW: number = C.TCSANOW;
/** For tcsetattr: change once the output has been sent. */
export const TCSADRAIN: number = C.TCSADRAIN;
/** For tcsetattr: as TCSADRAIN, and drop unread input. */
export const TCSAFLUSH: number = C.TCSAFLUSH;
/** For tcsetattr, ORed in: keep the current cflag and speeds. */
export const TCSASOFT: number = C.TCSASOFT;
/** For tcflush: drop unread input. */
export const TCIFLUSH: number = C.TCIFLUSH;
/** For tcflush: drop unsent output. */
export const TCOFLUSH: number = C.TCOFLUSH;
/** For tcflush: drop both. */
export const TCIOFLUSH: number = C.TCIOFLUSH;
/** For tcflow: pause our output. */
export const TCOOFF: number = C.TCOOFF;
/** For tcflow: resume our output. */
export const TCOON: number = C.TCOON;
/** For tcflow: send the stop character. */
export const TCIOFF: number = C.TCIOFF;
/** For tcflow: send the start character. */
export const TCION: number = C.TCION;

// A speed is its rate on every OS, and any rate may be asked for.

/** Hang up or, as the input speed, follow the output speed. */
export const B0 = 0;
/** 50 bits per second. */
export const B50 = 50;
/** 75 bits per second. */
export const B75 = 75;
/** 110 bits per second. */
export const B110 = 110;
/** 134 bits per second. */
export const B134 = 134;
/** 150 bits per second. */
export const B150 = 150;
/** 200 bits per second. */
export const B200 = 200;
/** 300 bits per second. */
export const B300 = 300;
/** 600 bits per second. */
export const B600 = 600;
/** 1200 bits per second. */
export const B1200 = 1200;
/** 1800 bits per second. */
export const B1800 = 1800;
/** 2400 bits per second. */
export const B2400 = 2400;
/** 4800 bits per second. */
export const B4800 = 4800;
/** 7200 bits per second. */
export const B7200 = 7200;
/** 9600 bits per second. */
export const B9600 = 9600;
/** 14400 bits per second. */
export const B14400 = 14400;
/** 19200 bits per second. */
export const B19200 = 19200;
/** 28800 bits per second. */
export const B28800 = 28800;
/** 33600 bits per second. */
export const B33600 = 33600;
/** 38400 bits per second. */
export const B38400 = 38400;
/** 57600 bits per second. */
export const B57600 = 57600;
/** 76800 bits per second. */
export const B76800 = 76800;
/** 115200 bits per second. */
export const B115200 = 115200;
/** 153600 bits per second. */
export const B153600 = 153600;
/** 230400 bits per second. */
export const B230400 = 230400;
/** 307200 bits per second. */
export const B307200 = 307200;
/** 460800 bits per second. */
export const B460800 = 460800;
/** 500000 bits per second. */
export const B500000 = 500000;
/** 576000 bits per second. */
export const B576000 = 576000;
/** 614400 bits per second. */
export const B614400 = 614400;
/** 921600 bits per second. */
export const B921600 = 921600;
/** 1000000 bits per second. */
export const B1000000 = 1000000;
/** 1152000 bits per second. */
export const B1152000 = 1152000;
/** 1500000 bits per second. */
export const B1500000 = 1500000;
/** 2000000 bits per second. */
export const B2000000 = 2000000;
/** 2500000 bits per second. */
export const B2500000 = 2500000;
/** 3000000 bits per second. */
export const B3000000 = 3000000;
/** 3500000 bits per second. */
export const B3500000 = 3500000;
/** 4000000 bits per second. */
export const B4000000 = 4000000;
/** 5000000 bits per second. */
export const B5000000 = 5000000;
/** 10000000 bits per second. */
export const B10000000 = 10000000;
/** The old name of B19200. */
export const EXTA = 19200;
/** The old name of B38400. */
export const EXTB = 38400;

// Indices into cc, the arguments of the line-control calls, and speeds.

import { C } from "../../ffi/os/platform.ts";

/** The index in `cc` of the character that sends `SIGINT`, usually Ctrl-C. */
export const VINTR: number = C.VINTR;
/** The index in `cc` of the character that sends `SIGQUIT`, usually Ctrl-\. */
export const VQUIT: number = C.VQUIT;
/** The index in `cc` of the character that deletes the last character of the line. */
export const VERASE: number = C.VERASE;
/**
 * The index in `cc` of a second character that deletes the last character of the line. FreeBSD
 * only.
 */
export const VERASE2: number | undefined = C.VERASE2;
/** The index in `cc` of the character that deletes the whole line, usually Ctrl-U. */
export const VKILL: number = C.VKILL;
/**
 * The index in `cc` of the end-of-file character, usually Ctrl-D. It delivers the line typed so
 * far. On an empty line, it makes the read report the end of input.
 */
export const VEOF: number = C.VEOF;
/** The index in `cc` of an additional character that ends a line, as LF does. */
export const VEOL: number = C.VEOL;
/** The index in `cc` of a second additional character that ends a line. */
export const VEOL2: number = C.VEOL2;
/** The index in `cc` of the character that switched shell layers on System V. Linux only. */
export const VSWTC: number | undefined = C.VSWTC;
/** The index in `cc` of the character that resumes output, usually Ctrl-Q. */
export const VSTART: number = C.VSTART;
/** The index in `cc` of the character that pauses output, usually Ctrl-S. */
export const VSTOP: number = C.VSTOP;
/** The index in `cc` of the character that sends `SIGTSTP`, usually Ctrl-Z. */
export const VSUSP: number = C.VSUSP;
/**
 * The index in `cc` of the character that sends `SIGTSTP` when a program reads it. macOS and
 * FreeBSD only.
 */
export const VDSUSP: number | undefined = C.VDSUSP;
/** The index in `cc` of the character that shows the current line again, usually Ctrl-R. */
export const VREPRINT: number = C.VREPRINT;
/** The index in `cc` of the character that deletes the last word, usually Ctrl-W. */
export const VWERASE: number = C.VWERASE;
/**
 * The index in `cc` of the character that removes any special meaning from the next character,
 * usually Ctrl-V.
 */
export const VLNEXT: number = C.VLNEXT;
/** The index in `cc` of the character that starts or stops the discarding of output. */
export const VDISCARD: number = C.VDISCARD;
/** The index in `cc` of the character that sends `SIGINFO`. macOS and FreeBSD only. */
export const VSTATUS: number | undefined = C.VSTATUS;
/** Another name for {@linkcode VSWTC}. Linux only. */
export const VSWTCH: number | undefined = C.VSWTC;
/** The index in `cc` of MIN, which is how many bytes a non-canonical read waits for. */
export const VMIN: number = C.VMIN;
/**
 * The index in `cc` of TIME, which is the time limit of a non-canonical read in tenths of a second.
 * If MIN is above 0, the time counts from the latest byte.
 */
export const VTIME: number = C.VTIME;
/** The number of bytes in {@linkcode Termios.cc}. */
export const NCCS: number = C.NCCS;
/**
 * The value in `cc` that disables a special character. It is 0 on Linux, and 255 on macOS and
 * FreeBSD.
 */
export const _POSIX_VDISABLE: number = C._POSIX_VDISABLE;

/** Action for {@linkcode tcsetattr}: makes the change immediately. */
export const TCSANOW: number = C.TCSANOW;
/** Action for {@linkcode tcsetattr}: makes the change after the pending output has been sent. */
export const TCSADRAIN: number = C.TCSADRAIN;
/**
 * Action for {@linkcode tcsetattr}: makes the change after the pending output has been sent, and
 * discards unread input.
 */
export const TCSAFLUSH: number = C.TCSAFLUSH;
/**
 * Optional flag to OR into the action of {@linkcode tcsetattr}: keeps the terminal's current
 * `cflag` and speeds. On Linux the library emulates it.
 */
export const TCSASOFT: number = C.TCSASOFT;
/** Queue for {@linkcode tcflush}: discards unread input. */
export const TCIFLUSH: number = C.TCIFLUSH;
/** Queue for {@linkcode tcflush}: discards unsent output. */
export const TCOFLUSH: number = C.TCOFLUSH;
/** Queue for {@linkcode tcflush}: discards both unread input and unsent output. */
export const TCIOFLUSH: number = C.TCIOFLUSH;
/** Action for {@linkcode tcflow}: pauses this end's output. */
export const TCOOFF: number = C.TCOOFF;
/** Action for {@linkcode tcflow}: resumes this end's output. */
export const TCOON: number = C.TCOON;
/** Action for {@linkcode tcflow}: sends the stop character, which asks the other end to pause. */
export const TCIOFF: number = C.TCIOFF;
/** Action for {@linkcode tcflow}: sends the start character, which asks the other end to resume. */
export const TCION: number = C.TCION;

// A speed is its rate on every OS, and any rate may be asked for.

/** As the output speed, hangs up the line. As the input speed, selects the output speed. */
export const B0 = 0;
/** A speed of 50 bits per second. */
export const B50 = 50;
/** A speed of 75 bits per second. */
export const B75 = 75;
/** A speed of 110 bits per second. */
export const B110 = 110;
/** A speed of 134 bits per second. */
export const B134 = 134;
/** A speed of 150 bits per second. */
export const B150 = 150;
/** A speed of 200 bits per second. */
export const B200 = 200;
/** A speed of 300 bits per second. */
export const B300 = 300;
/** A speed of 600 bits per second. */
export const B600 = 600;
/** A speed of 1200 bits per second. */
export const B1200 = 1200;
/** A speed of 1800 bits per second. */
export const B1800 = 1800;
/** A speed of 2400 bits per second. */
export const B2400 = 2400;
/** A speed of 4800 bits per second. */
export const B4800 = 4800;
/** A speed of 7200 bits per second. */
export const B7200 = 7200;
/** A speed of 9600 bits per second. */
export const B9600 = 9600;
/** A speed of 14400 bits per second. */
export const B14400 = 14400;
/** A speed of 19200 bits per second. */
export const B19200 = 19200;
/** A speed of 28800 bits per second. */
export const B28800 = 28800;
/** A speed of 33600 bits per second. */
export const B33600 = 33600;
/** A speed of 38400 bits per second. */
export const B38400 = 38400;
/** A speed of 57600 bits per second. */
export const B57600 = 57600;
/** A speed of 76800 bits per second. */
export const B76800 = 76800;
/** A speed of 115200 bits per second. */
export const B115200 = 115200;
/** A speed of 153600 bits per second. */
export const B153600 = 153600;
/** A speed of 230400 bits per second. */
export const B230400 = 230400;
/** A speed of 307200 bits per second. */
export const B307200 = 307200;
/** A speed of 460800 bits per second. */
export const B460800 = 460800;
/** A speed of 500000 bits per second. */
export const B500000 = 500000;
/** A speed of 576000 bits per second. */
export const B576000 = 576000;
/** A speed of 614400 bits per second. */
export const B614400 = 614400;
/** A speed of 921600 bits per second. */
export const B921600 = 921600;
/** A speed of 1000000 bits per second. */
export const B1000000 = 1000000;
/** A speed of 1152000 bits per second. */
export const B1152000 = 1152000;
/** A speed of 1500000 bits per second. */
export const B1500000 = 1500000;
/** A speed of 2000000 bits per second. */
export const B2000000 = 2000000;
/** A speed of 2500000 bits per second. */
export const B2500000 = 2500000;
/** A speed of 3000000 bits per second. */
export const B3000000 = 3000000;
/** A speed of 3500000 bits per second. */
export const B3500000 = 3500000;
/** A speed of 4000000 bits per second. */
export const B4000000 = 4000000;
/** A speed of 5000000 bits per second. */
export const B5000000 = 5000000;
/** A speed of 10000000 bits per second. */
export const B10000000 = 10000000;
/** An old name for {@linkcode B19200}. */
export const EXTA = 19200;
/** An old name for {@linkcode B38400}. */
export const EXTB = 38400;

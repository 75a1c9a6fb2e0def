/**
 * The value of a special character, such as the one that interrupts a program. It is one of these:
 *
 * - A control character in caret notation, such as `"^C"` or `"^?"`.
 * - A string of one ASCII character.
 * - A byte, as a number from 0 to 255.
 * - `null`, which disables the special character. A byte equal to `_POSIX_VDISABLE` does the same.
 */
export type SpecialCharacter = string | number | null;

/**
 * Terminal settings, with the names that the `stty` command uses. They are safe to store as JSON.
 *
 * A setting that you omit keeps its current value. A name that is unknown, or that this operating
 * system lacks, causes a `TypeError`. The comment on each boolean setting describes what `true`
 * does.
 */
export interface Settings {
  /** Ignores break conditions on input. */
  ignbrk?: boolean;
  /** Makes a break discard the queued input and output, and send `SIGINT`. */
  brkint?: boolean;
  /** Discards received bytes that have a framing or parity error. */
  ignpar?: boolean;
  /** Inserts the bytes 0xff 0x00 before each received byte that has a framing or parity error. */
  parmrk?: boolean;
  /** Enables the parity check of received bytes. */
  inpck?: boolean;
  /** Clears the highest bit of each received byte. */
  istrip?: boolean;
  /** Converts LF to CR on input. */
  inlcr?: boolean;
  /** Discards CR on input. */
  igncr?: boolean;
  /** Converts CR to LF on input. */
  icrnl?: boolean;
  /** Converts upper-case letters to lower case on input. Linux only. */
  iuclc?: boolean;
  /** Lets the stop character pause output, and the start character resume it. */
  ixon?: boolean;
  /** Lets any character resume paused output. */
  ixany?: boolean;
  /**
   * Sends the stop character when the input queue is nearly full, and the start character when it
   * has room again.
   */
  ixoff?: boolean;
  /** Rings the bell when the input queue is full. */
  imaxbel?: boolean;
  /** Makes the erase character delete a whole UTF-8 character in canonical mode. */
  iutf8?: boolean;

  /** Enables the processing of output. The other output flags have no effect without it. */
  opost?: boolean;
  /** Converts lower-case letters to upper case on output. Linux only. */
  olcuc?: boolean;
  /** Converts LF to CR LF on output. */
  onlcr?: boolean;
  /** Converts CR to LF on output. */
  ocrnl?: boolean;
  /** Discards a CR that is written in the first column. */
  onocr?: boolean;
  /** Tells the driver that LF also moves the cursor to the first column. */
  onlret?: boolean;
  /** Sends fill bytes for a delay, instead of waiting. Linux and macOS only. */
  ofill?: boolean;
  /** Uses DEL as the fill byte, instead of NUL. Linux and macOS only. */
  ofdel?: boolean;
  /** Converts tabs to spaces on output. macOS and FreeBSD only. */
  oxtabs?: boolean;
  /** Discards Ctrl-D on output. macOS and FreeBSD only. */
  onoeot?: boolean;
  /** The style of the delay after LF, as a number. 0 means no delay. Linux and macOS only. */
  nldly?: number;
  /** The style of the delay after CR, as a number. 0 means no delay. Linux and macOS only. */
  crdly?: number;
  /**
   * The style of the delay after a tab, as a number. 0 means no delay. 3 converts tabs to spaces.
   */
  tabdly?: number;
  /**
   * The style of the delay after a backspace, as a number. 0 means no delay. Linux and macOS only.
   */
  bsdly?: number;
  /**
   * The style of the delay after a vertical tab, as a number. 0 means no delay. Linux and macOS
   * only.
   */
  vtdly?: number;
  /**
   * The style of the delay after a form feed, as a number. 0 means no delay. Linux and macOS only.
   */
  ffdly?: number;

  /** The number of data bits in each character. */
  csize?: 5 | 6 | 7 | 8;
  /** Selects two stop bits instead of one. */
  cstopb?: boolean;
  /** Enables the receiver. */
  cread?: boolean;
  /** Adds a parity bit to each character that is sent, and expects one in each that is received. */
  parenb?: boolean;
  /** Selects odd parity instead of even parity. */
  parodd?: boolean;
  /** Makes the parity bit constant: 1 with `parodd`, and 0 without it. Linux only. */
  cmspar?: boolean;
  /** Hangs up the line when its last descriptor is closed. */
  hupcl?: boolean;
  /** Ignores the carrier (DCD) line. */
  clocal?: boolean;
  /** Enables RTS/CTS flow control in both directions. */
  crtscts?: boolean;
  /** Uses the CTS line for the flow control of output. macOS and FreeBSD only. */
  ccts_oflow?: boolean;
  /** Uses the RTS line for the flow control of input. macOS and FreeBSD only. */
  crts_iflow?: boolean;
  /** Uses the DTR line for the flow control of input. macOS and FreeBSD only. */
  cdtr_iflow?: boolean;
  /** Uses the DSR line for the flow control of output. macOS and FreeBSD only. */
  cdsr_oflow?: boolean;
  /** Uses the carrier (DCD) line for the flow control of output. macOS and FreeBSD only. */
  mdmbuf?: boolean;
  /** Leaves RTS and DTR unchanged when the device is opened. FreeBSD only. */
  cno_rtsdtr?: boolean;

  /** Makes the `intr`, `quit` and `susp` characters send signals. */
  isig?: boolean;
  /**
   * Enables canonical mode, in which the user can edit a line, and a program receives input one
   * line at a time.
   */
  icanon?: boolean;
  /** Enables the special characters that POSIX does not define, such as `lnext`. */
  iexten?: boolean;
  /** Shows the characters that the user types. */
  echo?: boolean;
  /** Makes the erase character remove the deleted character from the screen. */
  echoe?: boolean;
  /** Makes the kill character start a new line on the screen. */
  echok?: boolean;
  /** Makes the kill character remove the deleted line from the screen. */
  echoke?: boolean;
  /** Shows a typed LF even when `echo` is off. */
  echonl?: boolean;
  /** Shows typed control characters in caret notation, such as `^C`. */
  echoctl?: boolean;
  /** Prints erased characters between a backslash and a slash. */
  echoprt?: boolean;
  /** Keeps the queued input and output when a character sends a signal. */
  noflsh?: boolean;
  /** Stops a background job when it writes to the terminal. */
  tostop?: boolean;
  /**
   * Marks upper-case letters with a backslash, for terminals that have no lower case. Linux only.
   */
  xcase?: boolean;
  /** Indicates that output is being discarded. */
  flusho?: boolean;
  /** Indicates that the unread input will be shown again. */
  pendin?: boolean;
  /** Indicates that the other end does the line editing. */
  extproc?: boolean;
  /**
   * Makes the `werase` character treat punctuation as the end of a word. macOS and FreeBSD only.
   */
  altwerase?: boolean;
  /** Prevents the `status` character from printing a status line. macOS and FreeBSD only. */
  nokerninfo?: boolean;

  /** The character that sends `SIGINT`, usually Ctrl-C. */
  intr?: SpecialCharacter;
  /** The character that sends `SIGQUIT`, usually Ctrl-\. */
  quit?: SpecialCharacter;
  /** The character that deletes the last character of the line. */
  erase?: SpecialCharacter;
  /** A second character that deletes the last character of the line. FreeBSD only. */
  erase2?: SpecialCharacter;
  /** The character that deletes the whole line, usually Ctrl-U. */
  kill?: SpecialCharacter;
  /**
   * The end-of-file character, usually Ctrl-D. It delivers the line typed so far. On an empty line,
   * it makes the read report the end of input.
   */
  eof?: SpecialCharacter;
  /** An additional character that ends a line, as LF does. */
  eol?: SpecialCharacter;
  /** A second additional character that ends a line. */
  eol2?: SpecialCharacter;
  /** The character that switched shell layers on System V. Linux only. */
  swtch?: SpecialCharacter;
  /** The character that resumes output, usually Ctrl-Q. */
  start?: SpecialCharacter;
  /** The character that pauses output, usually Ctrl-S. */
  stop?: SpecialCharacter;
  /** The character that sends `SIGTSTP`, usually Ctrl-Z. */
  susp?: SpecialCharacter;
  /** The character that sends `SIGTSTP` when a program reads it. macOS and FreeBSD only. */
  dsusp?: SpecialCharacter;
  /** The character that shows the current line again, usually Ctrl-R. */
  rprnt?: SpecialCharacter;
  /** The character that deletes the last word, usually Ctrl-W. */
  werase?: SpecialCharacter;
  /** The character that removes any special meaning from the next character, usually Ctrl-V. */
  lnext?: SpecialCharacter;
  /** The character that starts or stops the discarding of output. */
  discard?: SpecialCharacter;
  /** The character that sends `SIGINFO`. macOS and FreeBSD only. */
  status?: SpecialCharacter;
  /** MIN: how many bytes a read waits for when `icanon` is off, from 0 to 255. */
  min?: number;
  /**
   * TIME: the time limit of a read when `icanon` is off, in tenths of a second, from 0 to 255. If
   * `min` is above 0, the time counts from the latest byte.
   */
  time?: number;

  /** The speed of both directions, in bits per second. `ispeed` and `ospeed` override it. */
  speed?: number;
  /** The input speed, in bits per second. 0 makes the input use the output speed. */
  ispeed?: number;
  /** The output speed, in bits per second. 0 hangs up the line. */
  ospeed?: number;
}

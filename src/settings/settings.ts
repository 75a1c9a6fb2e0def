/**
 * A special character: caret notation such as `"^C"` or `"^?"`, one ASCII
 * character, a byte, or `null` for none.
 */
export type SpecialCharacter = string | number | null;

/**
 * Terminal settings by stty's names, safe to store as JSON. What is left out
 * stays as it is. A name that this OS lacks is an error.
 */
export interface Settings {
  /** Drop break conditions. */
  ignbrk?: boolean;
  /** A break flushes the queues and sends SIGINT. */
  brkint?: boolean;
  /** Drop bytes with a framing or parity error. */
  ignpar?: boolean;
  /** Prefix damaged bytes with 0xff 0x00. */
  parmrk?: boolean;
  /** Check the parity of input. */
  inpck?: boolean;
  /** Clear the top bit of each input byte. */
  istrip?: boolean;
  /** Read LF as CR. */
  inlcr?: boolean;
  /** Drop CR from input. */
  igncr?: boolean;
  /** Read CR as LF. */
  icrnl?: boolean;
  /** Read capitals as lower case. Linux only. */
  iuclc?: boolean;
  /** The stop and start characters pause output. */
  ixon?: boolean;
  /** Any key resumes paused output. */
  ixany?: boolean;
  /** Send stop and start as the input queue fills and empties. */
  ixoff?: boolean;
  /** Beep when the input queue is full. */
  imaxbel?: boolean;
  /** Erase whole UTF-8 characters in canonical mode. */
  iutf8?: boolean;

  /** Process output; the other output flags depend on it. */
  opost?: boolean;
  /** Write lower case as capitals. Linux only. */
  olcuc?: boolean;
  /** Write LF as CR LF. */
  onlcr?: boolean;
  /** Write CR as LF. */
  ocrnl?: boolean;
  /** Drop a CR written in the first column. */
  onocr?: boolean;
  /** LF also returns to the first column. */
  onlret?: boolean;
  /** Pad with fill bytes in place of a delay. Linux and macOS only. */
  ofill?: boolean;
  /** The fill byte is DEL, not NUL. Linux and macOS only. */
  ofdel?: boolean;
  /** Write tabs as spaces. macOS and FreeBSD only. */
  oxtabs?: boolean;
  /** Drop Ctrl-D from output. macOS and FreeBSD only. */
  onoeot?: boolean;
  /** Delay style after LF, from 0. Linux and macOS only. */
  nldly?: number;
  /** Delay style after CR, from 0. Linux and macOS only. */
  crdly?: number;
  /** Delay style after a tab, from 0; 3 writes spaces. */
  tabdly?: number;
  /** Delay style after a backspace, from 0. Linux and macOS only. */
  bsdly?: number;
  /** Delay style after a vertical tab, from 0. Linux and macOS only. */
  vtdly?: number;
  /** Delay style after a form feed, from 0. Linux and macOS only. */
  ffdly?: number;

  /** Data bits per character. */
  csize?: 5 | 6 | 7 | 8;
  /** Two stop bits, not one. */
  cstopb?: boolean;
  /** The receiver is on. */
  cread?: boolean;
  /** Send and expect a parity bit. */
  parenb?: boolean;
  /** Parity is odd, not even. */
  parodd?: boolean;
  /** Parity is a constant: 1 with parodd, else 0. Linux only. */
  cmspar?: boolean;
  /** Hang up when the last descriptor closes. */
  hupcl?: boolean;
  /** Disregard the carrier line. */
  clocal?: boolean;
  /** RTS/CTS flow control in both directions. */
  crtscts?: boolean;
  /** CTS controls output. macOS and FreeBSD only. */
  ccts_oflow?: boolean;
  /** RTS controls input. macOS and FreeBSD only. */
  crts_iflow?: boolean;
  /** DTR controls input. macOS and FreeBSD only. */
  cdtr_iflow?: boolean;
  /** DSR controls output. macOS and FreeBSD only. */
  cdsr_oflow?: boolean;
  /** The carrier line controls output. macOS and FreeBSD only. */
  mdmbuf?: boolean;
  /** Opening the device leaves RTS and DTR alone. FreeBSD only. */
  cno_rtsdtr?: boolean;

  /** The intr, quit and susp characters send signals. */
  isig?: boolean;
  /** Deliver input a line at a time, with editing. */
  icanon?: boolean;
  /** Honour the characters beyond POSIX, such as lnext. */
  iexten?: boolean;
  /** Show what is typed. */
  echo?: boolean;
  /** Erasing rubs the character out on screen. */
  echoe?: boolean;
  /** The kill character starts a new line on screen. */
  echok?: boolean;
  /** The kill character rubs the line out on screen. */
  echoke?: boolean;
  /** Show LF even when echo is off. */
  echonl?: boolean;
  /** Show control characters as ^C. */
  echoctl?: boolean;
  /** Print erased characters between backslash and slash. */
  echoprt?: boolean;
  /** Signal characters leave the queues alone. */
  noflsh?: boolean;
  /** Stop background jobs that write. */
  tostop?: boolean;
  /** Mark capitals with a backslash, for upper-case terminals. Linux only. */
  xcase?: boolean;
  /** Output is being thrown away. */
  flusho?: boolean;
  /** Unread input is due to be shown again. */
  pendin?: boolean;
  /** The other end does the line editing. */
  extproc?: boolean;
  /** For werase, punctuation ends a word. macOS and FreeBSD only. */
  altwerase?: boolean;
  /** The status character prints nothing. macOS and FreeBSD only. */
  nokerninfo?: boolean;

  /** The character that sends SIGINT. */
  intr?: SpecialCharacter;
  /** The character that sends SIGQUIT. */
  quit?: SpecialCharacter;
  /** The character that deletes the last character. */
  erase?: SpecialCharacter;
  /** The character that also deletes the last character. FreeBSD only. */
  erase2?: SpecialCharacter;
  /** The character that deletes the line. */
  kill?: SpecialCharacter;
  /** The character that delivers the line so far, or end of file. */
  eof?: SpecialCharacter;
  /** The character that ends a line, as LF does. */
  eol?: SpecialCharacter;
  /** The character that also ends a line. */
  eol2?: SpecialCharacter;
  /** The character that switched shell layers on System V. Linux only. */
  swtch?: SpecialCharacter;
  /** The character that resumes output. */
  start?: SpecialCharacter;
  /** The character that pauses output. */
  stop?: SpecialCharacter;
  /** The character that sends SIGTSTP. */
  susp?: SpecialCharacter;
  /**
   * The character that sends SIGTSTP once it is read. macOS and FreeBSD only.
   */
  dsusp?: SpecialCharacter;
  /** The character that shows the line again. */
  rprnt?: SpecialCharacter;
  /** The character that deletes the last word. */
  werase?: SpecialCharacter;
  /** The character that makes the next character literal. */
  lnext?: SpecialCharacter;
  /** The character that toggles throwing output away. */
  discard?: SpecialCharacter;
  /** The character that sends SIGINFO. macOS and FreeBSD only. */
  status?: SpecialCharacter;
  /** How many bytes a non-canonical read waits for, 0 to 255. */
  min?: number;
  /** A non-canonical read's timer in tenths of a second, 0 to 255. */
  time?: number;

  /** Bits per second both ways, unless `ispeed` or `ospeed` says otherwise. */
  speed?: number;
  /** Input bits per second; 0 follows the output speed. */
  ispeed?: number;
  /** Output bits per second; 0 hangs up. */
  ospeed?: number;
}

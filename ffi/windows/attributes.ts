// The console's modes as termios attributes, and back.

import { linux } from "../os/linux.ts";
import { C, platform } from "../os/platform.ts";
import {
  type Attributes,
  decode,
  getChar,
  newStruct,
  setChar,
} from "../os/termios_struct.ts";
import {
  BARE_LINEFEED,
  ECHO,
  LINE,
  type Modes,
  PROCESSED,
  VT_INPUT,
} from "./console.ts";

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
    hasExtendedKeys: (iflag & platform.extendedKeysIflag!) !== 0,
  };
}

export function attributesFor(modes: Modes): Attributes {
  const { input, output, others, hasExtendedKeys } = modes;
  const attributes = decode(newStruct());
  attributes.iflag = linux.constants.IUTF8 |
    (input & VT_INPUT && platform.sequencesIflag!) |
    (hasExtendedKeys ? platform.extendedKeysIflag! : 0);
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

// How many columns a character takes, by Unicode's rules. Terminals disagree with these, and
// with each other, on some emoji.

/** Below the combining accents, every printable character takes one column. */
const FIRST_COMBINING = 0x300;

/** The blocks of Chinese, Japanese and Korean characters that take two columns. */
const WIDE_BLOCKS = [
  [0x1100, 0x115f],
  [0x2e80, 0x303e],
  [0x3041, 0x4dbf],
  [0x4e00, 0xa4cf],
  [0xac00, 0xd7a3],
  [0xf900, 0xfaff],
  [0xfe30, 0xfe6f],
  [0xff01, 0xff60],
  [0xffe0, 0xffe6],
  [0x20000, 0x3fffd],
];

/** Built at first use, since a runtime takes long to compile a Unicode property. */
let patterns: { zeroWidth: RegExp; emoji: RegExp } | undefined;

/** Returns 0 for a character that joins the one before it, and otherwise 1 or 2. */
export function widthOf(codePoint: number): number {
  if (codePoint < FIRST_COMBINING) return 1;
  patterns ??= {
    zeroWidth: new RegExp("[\\p{Mn}\\p{Me}\\p{Cf}]", "u"),
    emoji: new RegExp("\\p{Emoji_Presentation}", "u"),
  };
  const character = String.fromCodePoint(codePoint);
  if (patterns.zeroWidth.test(character)) return 0;
  const isWide = patterns.emoji.test(character) ||
    WIDE_BLOCKS.some(([first, last]) =>
      codePoint >= first && codePoint <= last
    );
  return isWide ? 2 : 1;
}

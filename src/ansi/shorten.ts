// Scanning a large frame would cost more than writing it. But its middle usually holds only
// text, cursor moves, and colours that its end sets again. One regular expression shows that.

const ESC = "\x1b";
const ANY = "[\\d;:]*";
const COLOUR = "8;(?:2;\\d+;\\d+;|5;)\\d+";

/** For the whole pen, and then for each part: the SGR codes that decide it, and the others that change it. */
const PARTS = [
  ["0?"],
  [`3${COLOUR}|[39][0-7]|39`],
  [`4${COLOUR}|(?:4|10)[0-7]|49`],
  ["22", "[12]"],
  ["3|23"],
  ["4|24"],
  ["7|27"],
];

let deciders: RegExp[] | undefined;
const searches = new Map<string, RegExp>();

/** Finds a sequence that is neither an SGR of these `codes`, nor one that is never followed. */
function searchBeyond(codes: string): RegExp {
  let search = searches.get(codes);
  if (!search) {
    const source = `${ESC}(?!\\[(?:(?:${codes})m|[\\d;]*[@-l])|[\\]\\\\(])`;
    searches.set(codes, search = new RegExp(source));
  }
  return search;
}

/** Text that leaves a terminal in the same state. About `margin` is kept at each end. */
export function shorten(text: string, margin = 128): string {
  const from = text.indexOf(ESC, margin);
  const to = text.lastIndexOf(ESC, text.length - margin);
  if (from < 0 || to <= from) return text;
  const end = text.slice(to);
  // A later sequence, such as one that saves the cursor, may keep the pen as it is then.
  const [deciding] = end.split(searchBeyond(ANY), 1);
  deciders ??= PARTS.map(([codes]) => new RegExp(`${ESC}\\[(?:${codes})m`));
  const parts = PARTS.filter((_, i) => deciders![i].test(deciding));
  const codes = parts[0] === PARTS[0] ? ANY : parts.flat().join("|") || "x";
  const hasOthers = searchBeyond(codes).test(text.slice(from, to));
  // The engine keeps the last string that matched, which may be huge. This replaces it.
  /^/.test("");
  return hasOthers ? text : text.slice(0, from) + end;
}

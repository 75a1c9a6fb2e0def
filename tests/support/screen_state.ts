// @ts-nocheck: tests need no types
// All that `guardTerminal` follows, as @xterm/headless has it.

/** Beside an indexed colour, it leaves the bits of an earlier direct one. */
const tidy = (word) => (word >> 24 & 3) === 3 ? word : word & ~0xffff00;

/** Gives the function that reads the state of `terminal`. */
export function watchState(terminal) {
  const { parser, _core: core } = terminal;
  // It has neither of these, so they are kept here, as their specifications say.
  const stacks = { normal: [], alternate: [] };
  const extra = { otherKeys: 0, notices: new Set(), faults: [] };
  const stack = () => stacks[terminal.buffer.active.type];
  const on = (prefix, final, handler) =>
    parser.registerCsiHandler(
      { prefix, final },
      (all) => (handler(all), false),
    );
  on(">", "u", ([flags]) => stack().push(flags));
  on("<", "u", ([count]) => {
    if ((count || 1) > stack().length) extra.faults.push("popped too far");
    stack().length = Math.max(stack().length - (count || 1), 0);
  });
  on(">", "m", ([, level = 0]) => extra.otherKeys = level);
  on(
    "?",
    "h",
    (modes) => modes.forEach((mode) => mode > 2030 && extra.notices.add(mode)),
  );
  on("?", "l", (modes) => {
    modes.forEach((mode) => extra.notices.delete(mode));
    if (modes.includes(1049) && terminal.buffer.active.type === "normal") {
      extra.faults.push("left twice");
    }
  });
  const read = () => {
    const { fg, bg, extended } = core._inputHandler._curAttrData;
    const { scrollTop, scrollBottom } = core.buffer;
    return {
      ...terminal.modes,
      screen: terminal.buffer.active.type,
      isCursorHidden: core.coreService.isCursorHidden,
      cursorStyle: core.coreService.decPrivateModes.cursorStyle,
      encoding: core.coreMouseService.activeEncoding,
      region: [scrollTop, terminal.rows - 1 - scrollBottom],
      pen: [
        tidy(fg),
        tidy(bg) & ~0x10000000,
        fg & 0x10000000 && extended.underlineStyle,
      ],
      kitty: structuredClone(stacks),
      otherKeys: extra.otherKeys,
      notices: [...extra.notices].sort(),
    };
  };
  return Object.assign(read, { faults: extra.faults });
}

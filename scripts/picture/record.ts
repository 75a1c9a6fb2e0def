// Runs a program under bash, in front of a terminal emulator, and kills it.

import { tcgetpgrp } from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";
import xterm from "@xterm/headless";
import { dirname } from "node:path";

export const SIZE = { rows: 7, columns: 31 };

const SHOW_CURSOR_MODE = 25;
const DEADLINE_MILLISECONDS = 30_000;
/** What a terminal sends for a short movement, while mouse reports are on. */
const MOUSE_MOVEMENT = "\x1b[<35;9;5M\x1b[<35;10;6M\x1b[<35;12;6M";

export interface Cell {
  character: string;
  isBold: boolean;
  /** The number of its colour in the palette, unless it has the default colour. */
  color?: number;
}

/** What the user sees at one moment. */
export interface Frame {
  lines: Cell[][];
  /** Absent while the cursor is hidden. */
  cursor?: { row: number; column: number };
}

class Screen {
  readonly emulator = new xterm.Terminal({
    rows: SIZE.rows,
    cols: SIZE.columns,
    allowProposedApi: true,
  });
  #showsCursor = true;

  constructor() {
    // The emulator does not say whether its cursor is visible, so this listens for that mode.
    for (const final of "hl") {
      const sequence = { prefix: "?", final };
      this.emulator.parser.registerCsiHandler(sequence, (modes) => {
        if (modes.includes(SHOW_CURSOR_MODE)) this.#showsCursor = final === "h";
        return false;
      });
    }
  }

  get frame(): Frame {
    const { active } = this.emulator.buffer;
    const cellAt = (row: number, column: number): Cell => {
      const cell = active.getLine(active.baseY + row)!.getCell(column)!;
      return {
        character: cell.getChars() || " ",
        isBold: cell.isBold() !== 0,
        color: cell.isFgDefault() ? undefined : cell.getFgColor(),
      };
    };
    const lineAt = (row: number): Cell[] =>
      Array.from({ length: SIZE.columns }, (_, column) => cellAt(row, column));
    const cursor = { row: active.cursorY, column: active.cursorX };
    return {
      lines: Array.from({ length: SIZE.rows }, (_, row) => lineAt(row)),
      cursor: this.#showsCursor ? cursor : undefined,
    };
  }
}

/**
 * Starts `menu.ts` in `folder` and sends it SIGTERM. The user then moves the mouse and types "ls".
 * Returns the screen before the signal, and at the end.
 */
export async function record(
  folder: string,
): Promise<{ running: Frame; killed: Frame }> {
  const screen = new Screen();
  await using shell = spawnPty("bash", {
    args: ["--norc", "--noprofile"],
    cwd: folder,
    emulator: screen.emulator,
    env: {
      PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`,
      PS1: "$ ",
      TERM: "xterm-256color",
      LC_ALL: "C",
      HISTFILE: "/dev/null",
      INPUTRC: "/dev/null",
      CI: undefined,
    },
  });
  const waitFor = async (text: string): Promise<void> => {
    await shell.expect(text, { timeout: DEADLINE_MILLISECONDS });
    await shell.screen();
  };

  await waitFor("$ ");
  await shell.write("deno run --allow-ffi menu.ts\r");
  await waitFor("Press any key.\r\n");
  const running = screen.frame;

  Deno.kill(tcgetpgrp(shell.master), "SIGTERM");
  await waitFor("$ ");
  const reportsMouse = screen.emulator.modes.mouseTrackingMode !== "none";
  if (reportsMouse) await shell.write(MOUSE_MOVEMENT);
  await shell.write("ls");
  await waitFor("ls");
  return { running, killed: screen.frame };
}

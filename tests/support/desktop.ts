// @ts-nocheck: tests need no types
// Real terminal emulators under Xvfb, with keys and clicks from xdotool.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { itUnless, lacks, trustedProgram } from "./environment.ts";
import { quote, until, within } from "./session.ts";
import { run, scratch } from "./tools.ts";

const LAUNCH = {
  kitty: [
    "kitty",
    "--config",
    "NONE",
    ...[
      "foreground=#102030",
      "background=#f0e0d0",
      "shell_integration=disabled",
      "clipboard_control=write-clipboard read-clipboard",
    ].flatMap((setting) => ["-o", setting]),
  ],
  xterm: "xterm -u8 -xrm XTerm*metaSendsEscape:true -fg #102030 -bg #f0e0d0 -e"
    .split(" "),
  stterm: "stterm -c stterm -e".split(" "),
};

const TMUX_SETTINGS = `set -s extended-keys on
set -as terminal-features xterm*:extkeys
set -g allow-passthrough on
set -s set-clipboard on`;

/** What starts a multiplexer whose files are all in the folder `path`. */
const MULTIPLEXERS = {
  tmux(path) {
    writeFileSync(
      `${path}/tmux.conf`,
      `${TMUX_SETTINGS}\nset -g destroy-unattached on\n`,
    );
    return [
      // conda-forge's tmux cannot find kitty's terminfo entry.
      ...["env", "TERM=xterm"],
      "tmux",
      "-u",
      "-f",
      `${path}/tmux.conf`,
      "-S",
      `${path}/socket`,
      "new-session",
    ];
  },
  screen(path) {
    writeFileSync(`${path}/screenrc`, "autodetach off\nstartup_message off\n");
    return ["screen", "-U", "-c", `${path}/screenrc`];
  },
};

/** An interactive dash in a terminal emulator, on a display of its own. */
export class Desktop {
  #folder = scratch();
  #children = [];
  #env;

  #start([command, ...args], options = {}) {
    const child = spawn(command, args, {
      stdio: "ignore",
      env: this.#env,
      ...options,
    });
    this.#children.unshift([child, once(child, "close")]);
    return child;
  }

  x = (...command) => run(command, { env: this.#env });

  async open(terminal, layout = "us") {
    const server = this.#start([
      "Xvfb",
      "-displayfd",
      "1",
      "-nolisten",
      "tcp",
      "-noreset",
    ], {
      stdio: ["ignore", "pipe", "ignore"],
    });
    const [number] = await within(once(server.stdout, "data"));
    const { path } = this.#folder;
    this.#env = {
      ...process.env,
      DISPLAY: `:${String(number).trim()}`,
      LIBGL_ALWAYS_SOFTWARE: "1",
      LANG: "C.UTF-8",
      ENV: `${path}/profile`,
      LOG: `${path}/log`,
      SCREENDIR: `${path}/screens`,
    };
    // The first key from xdotool makes the server load the layout afresh.
    this.x("xdotool", "key", "shift");
    this.x("setxkbmap", ...layout.split(" "));
    return async (script, multiplexer) => {
      writeFileSync(this.#env.ENV, `${script}\n`);
      this.#start([
        ...LAUNCH[terminal],
        ...MULTIPLEXERS[multiplexer]?.(path) ?? [],
        ...["dash", "-i"],
      ]);
      await this.logs(/ready/);
      const [id] = this.x(
        "xdotool",
        "search",
        "--onlyvisible",
        "--class",
        terminal,
      ).split("\n");
      this.x(
        "xdotool",
        "mousemove",
        "--window",
        id,
        "40",
        "40",
        "windowfocus",
        "--sync",
        id,
      );
      await until(() => this.x("xdotool", "getwindowfocus").trim() === id);
    };
  }

  get log() {
    return existsSync(this.#env.LOG) ? readFileSync(this.#env.LOG, "utf8") : "";
  }

  logs = (pattern) =>
    until(
      () => pattern.exec(this.log),
      () => `${pattern} in ${JSON.stringify(this.log)}`,
    );

  press = (...keys) => this.x("xdotool", "key", "--delay", "40", ...keys);

  async [Symbol.asyncDispose]() {
    for (const [child, closed] of this.#children) {
      child.kill();
      await within(closed);
    }
    this.#folder[Symbol.dispose]();
  }
}

export const windowed = (...args) => quote(trustedProgram("windowed", ...args));

/** An `it` that needs these programs, and a display for them. */
export const test = (...programs) =>
  itUnless(
    Object.assign(
      ...["Xvfb", "xdotool", ...programs].map((name) => lacks(name)),
    ),
  );

/** The colours that every terminal is opened with. */
export const COLOURS = {
  foreground: { red: 0x10, green: 0x20, blue: 0x30 },
  background: { red: 0xf0, green: 0xe0, blue: 0xd0 },
};

/** The keys that tests/programs/windowed.ts has logged. */
export const keysIn = ({ log }) => log.match(/(?<=^key ).*/gm) ?? [];

// @ts-nocheck: tests need no types
import { join } from "node:path";
import { lacks } from "./environment.ts";
import { quote, until } from "./session.ts";
import { run, scratch } from "./tools.ts";

/** Whether the tmux on the PATH is version 3.`minor` or later. */
export function hasTmux3(minor) {
  if (Object.values(lacks("tmux"))[0]) return false;
  const [, major, found] = /(\d+)\.(\d+)/.exec(run(["tmux", "-V"]));
  return Number(major) > 3 || Number(major) === 3 && Number(found) >= minor;
}

/** A tmux server of its own, in which `command` runs after the tmux commands `first`. */
export function inTmux(command, first = []) {
  const folder = scratch();
  const socket = join(folder.path, "socket");
  const tmux = (...args) =>
    run(["tmux", "-u", "-f", "/dev/null", "-S", socket, ...args]);
  const screen = () => tmux("capture-pane", "-p");
  tmux(
    ...first.flatMap((words) => [...words, ";"]),
    ...["new-session", "-d", "-x", "80", "-y", "60"],
    `${quote(command)}; echo "status $?"; sleep 60`,
  );
  return Object.assign(tmux, {
    screen,
    shows: (pattern) => until(() => pattern.exec(screen()), screen),
    [Symbol.dispose]() {
      tmux("kill-server");
      folder[Symbol.dispose]();
    },
  });
}

// @ts-nocheck: tests need no types
// Makes one change of each kind on a terminal, for a judge to look at.

import {
  tcgetattr,
  TCSANOW,
  tcsetattr,
  tcsetwinsize,
} from "@ttykit/termios/posix";
import { open } from "../support/libc.ts";
import { args } from "./common.ts";

const fd = open(args[0]);
tcsetattr(
  fd,
  TCSANOW,
  tcgetattr(fd).apply({ echo: false, intr: "^G", speed: 1200 }),
);
tcsetwinsize(fd, { rows: 11, columns: 22 });

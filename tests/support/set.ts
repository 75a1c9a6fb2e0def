// @ts-nocheck: tests need no types
import { tcgetattr, TCSANOW, tcsetattr } from "@ttykit/termios/posix";

/** Changes some settings through tcgetattr and tcsetattr. */
export const set = (fd, settings, action = TCSANOW) =>
  tcsetattr(fd, action, tcgetattr(fd).apply(settings));

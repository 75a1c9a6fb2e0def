// @ts-nocheck: tests need no types
// Calls libc as often as its argument says, and ends.

import { O_RDWR, open, tcgetattr } from "@ttykit/termios/posix";

const fd = open("/dev/ptmx", O_RDWR);
for (let i = 0; i < Number(Deno.args[0]); i++) tcgetattr(fd);

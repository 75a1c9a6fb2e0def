import { readKey } from "@ttykit/termios";

await readKey({ timeout: 0 });

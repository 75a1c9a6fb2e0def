import { readKey } from "@ttykit/termios";

await readKey({ timeout: 0 });
await new Promise((resolve) => setTimeout(resolve, 0));

import { rawMode } from "@ttykit/termios";

rawMode();
await new Promise((resolve) => setTimeout(resolve, 0));

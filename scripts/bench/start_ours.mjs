import { rawMode } from "@ttykit/termios";

rawMode();

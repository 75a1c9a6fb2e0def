import { openTerminal } from "@ttykit/termios/portable";

// On Deno this script is given no permission.
const options = globalThis.Deno ? {} : { native: false };
(await openTerminal(options)).rawMode();

// Asks for a password on the terminal, even with stdin and stdout redirected.

import { readPassword } from "@ttykit/termios";

const password = await readPassword("Password: ", { mask: "*" });
console.log(
  password === null ? "No password" : `Got ${[...password].length} characters`,
);

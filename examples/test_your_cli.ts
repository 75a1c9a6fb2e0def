// Tests a command-line program: types into it and checks what it shows.

import { spawnPty } from "@ttykit/termios/pty";

const CLI = 'printf "Name? "; read -r name; echo "Hello, $name"';

await using cli = spawnPty("sh", { args: ["-c", CLI] });
await cli.expect("Name? ");
await cli.write("Adx");
await cli.press("Backspace", "a", "Enter");
await cli.expect("Hello, Ada");
console.log(`Exit code ${(await cli.wait()).code}`);

// Tests a command-line program: types into it and checks what it shows.

import { tcgetattr } from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";

const CLI = 'printf "Name? "; read -r name; echo "Hello, $name"';

await using cli = spawnPty("sh", { args: ["-c", CLI] });
const before = tcgetattr(cli.master);
const keyboard = cli.writable.getWriter();
const output = cli.readable.getReader();
const decoder = new TextDecoder();
let screen = "";

async function expect(text: string): Promise<void> {
  const deadline = setTimeout(() => output.cancel(), 10_000);
  try {
    while (!screen.includes(text)) {
      const { value } = await output.read();
      if (!value) {
        throw new Error(`Expected "${text}" in ${JSON.stringify(screen)}`);
      }
      screen += decoder.decode(value, { stream: true });
    }
  } finally {
    clearTimeout(deadline);
  }
}

await expect("Name? ");
await keyboard.write(new TextEncoder().encode("Adx\x7fa\r"));
await expect("Hello, Ada");
const { code } = await cli.status;
console.log(
  `Exit code ${code}, terminal restored: ${
    tcgetattr(cli.master).equals(before)
  }`,
);

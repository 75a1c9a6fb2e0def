// Runs the key viewer: on your terminal or, if there is none, on a
// pseudo-terminal of its own with scripted keys.

import { hasTerminal } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";

const SCRIPT =
  "h\u00e9\x1b[A\x1b[1;5C\x1bOP\x1bx\r\x1b[200~pasted\x1b[201~\x1b[<0;12;3Mq";

async function demonstrate(): Promise<void> {
  const viewer = new URL("./keys.ts", import.meta.url).href;
  // The shell outlives the viewer, since macOS resets a terminal whose leader exits.
  await using child = spawnPty("sh", {
    args: [
      ...["-c", '"$@"; echo "Status $?."; read -r line', "sh"],
      ...[Deno.execPath(), "run", "--quiet", "--allow-ffi", viewer],
    ],
  });
  const before = tcgetattr(child.master);
  console.log(
    `No terminal here, so the viewer gets one of its own.\n\nBefore:\n${before}\n`,
  );

  await child.expect("quits.", { timeout: 30_000 });
  console.log(`During:\n${tcgetattr(child.master)}\n`);
  await child.write(SCRIPT);
  // The viewer asks for the device attributes as it ends, and a terminal answers.
  const screen = await child.expect("\x1b[c");
  await child.write("\x1b[?62c");
  await child.expect("Status 0.");

  // deno-lint-ignore no-control-regex -- the sequences that switch the reports
  console.log(screen.replace(/\x1b\[[<>?]?\d*[chlu]|\r/g, "").trim());
  const after = tcgetattr(child.master);
  console.log(`\nAfter:\n${after}\n\nRestored: ${after.equals(before)}`);
  if (!after.equals(before)) Deno.exitCode = 1;
}

// Windows has no pseudo-terminal to fall back on, so there the viewer says what is wrong.
if (hasTerminal() || Deno.build.os === "windows") await import("./keys.ts");
else await demonstrate();

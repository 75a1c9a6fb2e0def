// Runs the key viewer: on your terminal or, if there is none, on a
// pseudo-terminal of its own with scripted keys.

import { TermiosError, windowSize } from "@ttykit/termios";
import { tcgetattr } from "@ttykit/termios/posix";
import { spawnPty } from "@ttykit/termios/pty";

const SCRIPT =
  "h\u00e9\x1b[A\x1b[1;5C\x1bOP\x1bx\r\x1b[200~pasted\x1b[201~\x1b[<0;12;3Mq";

function hasTerminal(): boolean {
  try {
    windowSize();
    return true;
  } catch (error) {
    if (error instanceof TermiosError) return false;
    throw error;
  }
}

async function demonstrate(): Promise<void> {
  const viewer = new URL("./keys.ts", import.meta.url).href;
  await using child = spawnPty(Deno.execPath(), {
    args: ["run", "--quiet", "--allow-ffi", viewer],
  });
  const before = tcgetattr(child.master);
  console.log(
    `No terminal here, so the viewer gets one of its own.\n\nBefore:\n${before}\n`,
  );

  const deadline = setTimeout(() => child.kill("SIGKILL"), 30_000);
  const decoder = new TextDecoder();
  let screen = "";
  let typed = false;
  for await (const bytes of child.readable) {
    screen += decoder.decode(bytes, { stream: true });
    if (typed || !screen.includes("quits.")) continue;
    typed = true;
    console.log(`During:\n${tcgetattr(child.master)}\n`);
    await child.writable.getWriter().write(new TextEncoder().encode(SCRIPT));
  }
  const { success } = await child.status;
  clearTimeout(deadline);

  // deno-lint-ignore no-control-regex -- the sequences that switch the reports
  console.log(screen.replace(/\x1b\[[<>?]\d*[hlu]|\r/g, ""));
  const after = tcgetattr(child.master);
  console.log(`After:\n${after}\n\nRestored: ${after.equals(before)}`);
  if (!success || !after.equals(before)) Deno.exitCode = 1;
}

if (hasTerminal()) await import("./keys.ts");
else await demonstrate();

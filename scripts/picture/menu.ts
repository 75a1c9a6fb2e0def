// The program in the README's picture. It cleans up after itself, unless it is killed.

const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?1003h\x1b[?1006h";
const LEAVE = "\x1b[?1006l\x1b[?1003l\x1b[?25h\x1b[?1049l";
const MENU = [
  "\x1b[H\x1b[1mDeploy to:\x1b[m",
  "\x1b[36m> staging\x1b[m",
  "  production",
  "Press any key.",
];

Deno.stdin.setRaw(true);
try {
  console.log(ENTER + MENU.join("\n"));
  await Deno.stdin.read(new Uint8Array(16));
} finally {
  console.log(LEAVE);
  Deno.stdin.setRaw(false);
}

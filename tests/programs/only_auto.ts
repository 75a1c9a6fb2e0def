import "@ttykit/termios/auto";

console.log("\x1b[?25l");

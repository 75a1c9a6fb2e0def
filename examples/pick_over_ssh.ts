// Serves picker.ts over SSH, on loopback. It needs the npm package ssh2, and on Deno --allow-net,
// --allow-env and --allow-read.
//
//   node examples/pick_over_ssh.ts 2222
//   ssh -p 2222 127.0.0.1

import { connectTerminal } from "@ttykit/termios/portable";
import process from "node:process";
import ssh2, {
  type PseudoTtyInfo,
  type ServerChannel,
  type Session,
} from "ssh2";
import { pick } from "./picker.ts";

const FRUIT = ["apple", "banana", "cherry", "damson", "elderberry"];

async function servePicker(
  session: Session,
  channel: ServerChannel,
  pty: PseudoTtyInfo & { term?: string },
): Promise<void> {
  await using terminal = connectTerminal({
    input: channel,
    output: channel,
    size: { rows: pty.rows, columns: pty.cols },
    term: pty.term,
  });
  session.on("window-change", (_accept, _reject, { rows, cols }) => {
    // The size comes from the client, and the library refuses one that no terminal can have.
    if (Math.max(rows, cols) <= 0xffff) {
      terminal.resize({ rows, columns: cols });
    }
  });
  const choice = await pick(terminal, FRUIT);
  await terminal.write(`You chose ${choice ?? "nothing"}\r\n`);
  channel.exit(choice === undefined ? 1 : 0);
}

function serveSession(session: Session): void {
  let pty: PseudoTtyInfo | undefined;
  session.on("pty", (accept, _reject, info) => {
    pty = info;
    accept?.();
  });
  session.on("shell", (accept, reject) => {
    if (!pty) return reject();
    const channel = accept();
    servePicker(session, channel, pty)
      .catch((error) => console.error(error.message))
      .finally(() => channel.end());
  });
}

const hostKey = ssh2.utils.generateKeyPairSync("rsa", { bits: 2048 }).private;
const server = new ssh2.Server({ hostKeys: [hostKey] }, (client) => {
  // Anyone may choose a fruit. A real service must check the user here.
  client.on("authentication", (attempt) => attempt.accept());
  client.on("session", (accept) => serveSession(accept()));
  client.on("error", (error) => console.error(error.message));
});
server.listen(Number(process.argv[2] ?? 2222), "127.0.0.1", () => {
  const { port } = server.address() as { port: number };
  console.log(`Listening on port ${port}`);
});

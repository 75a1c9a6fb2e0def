// Boots an image under QEMU, with no network, and has it run one command. What the
// command prints comes out here. tests/platform/kernel/lines.ts names the ports that this wires up.
//
//   guest.ts IMAGE WORD...

import { KERNEL } from "./guest_image.ts";

const [image, ...command] = Deno.args;

/** What the slow wire carries, as a line at 9600 baud does. */
const SLOW = { bytes: 24, milliseconds: 25 };

/** Pairs of QEMU's character devices that are joined. The first sends slowly on "slow". */
const WIRES = ["uart", "slow", "ftdi", "monitor"];

async function carry(
  from: Deno.Conn,
  to: Deno.Conn,
  isSlow: boolean,
): Promise<void> {
  const buffer = new Uint8Array(isSlow ? SLOW.bytes : 4096);
  // Reading never waits for writing: QEMU's FTDI halts the machine while its socket is full.
  const writer = to.writable.getWriter();
  for (let count; (count = await from.read(buffer));) {
    writer.write(buffer.slice(0, count));
    if (isSlow) {
      await new Promise((resolve) => setTimeout(resolve, SLOW.milliseconds));
    }
  }
}

const folder = await Deno.makeTempDir({ prefix: "termios-guest-" });
const ends = WIRES.flatMap((wire) => [wire, `${wire}-peer`]);
const accepted = ends.map((end) =>
  Deno.listen({ transport: "unix", path: `${folder}/${end}` }).accept()
);

const qemu = new Deno.Command("qemu-system-x86_64", {
  args: [
    ..."-accel tcg -cpu max -m 1536 -nodefaults -nic none -display none -vga std -no-reboot"
      .split(" "),
    ...["-kernel", KERNEL, "-initrd", image, "-append"],
    `console=ttyS0 loglevel=1 panic=-1 mitigations=off cryptomgr.notests 8250.nr_uarts=12 -- ${
      command.join(" ")
    }`,
    ...ends.flatMap((
      end,
    ) => ["-chardev", `socket,id=${end},path=${folder}/${end}`]),
    ...[
      "-serial",
      "stdio",
      "-serial",
      "chardev:uart",
      "-mon",
      "monitor,mode=control",
    ],
    ...["uart-peer", "slow", "slow-peer", "ftdi-peer", "monitor-peer"]
      .flatMap((end) => ["-device", `pci-serial,chardev=${end}`]),
    ...[
      "-device",
      "qemu-xhci",
      "-device",
      "usb-serial,id=adapter,chardev=ftdi",
    ],
  ],
  stdin: "null",
}).spawn();
Deno.addSignalListener("SIGTERM", () => qemu.kill("SIGKILL"));

// A wire breaks when the machine goes off, and a failed write closes its other direction.
addEventListener("unhandledrejection", (event) => {
  const { BadResource, BrokenPipe, ConnectionReset, Interrupted } = Deno.errors;
  const kinds = [BadResource, BrokenPipe, ConnectionReset, Interrupted];
  if (kinds.some((kind) => event.reason instanceof kind)) {
    event.preventDefault();
  }
});
WIRES.forEach(async (wire, i) => {
  const [near, far] = await Promise.all(accepted.slice(2 * i, 2 * i + 2));
  await Promise.all([
    carry(near, far, wire === "slow"),
    carry(far, near, false),
  ]);
});

const { code } = await qemu.status;
await Deno.remove(folder, { recursive: true });
Deno.exit(code);

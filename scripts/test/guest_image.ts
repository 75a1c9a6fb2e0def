// The kernel and the first file system of a virtual machine, made of Debian's packages.

import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname } from "node:path";
import { ROOT, run } from "../shell.ts";
import { unpack } from "./debian.ts";
import { Unavailable } from "./job.ts";

const FOLDER = `${ROOT}/.cache/guest`;
const SUITE = "bookworm";

/** A shell and its tools, GNU's stty, pyserial, and the libraries of those and the runtimes. */
const PACKAGES =
  `busybox-static coreutils libc6 libgcc-s1 libstdc++6 libexpat1 zlib1g
  python3.11-minimal libpython3.11-minimal libpython3.11-stdlib python3-serial`
    .split(/\s+/);
const KEPT =
  `bin/busybox bin/stty lib lib64 usr/bin/python3.11 usr/lib/python3 usr/lib/python3.11
  usr/lib/x86_64-linux-gnu`.split(/\s+/);

/**
 * In the order of loading. The first six drive QEMU's FTDI adapter. The others make a USB
 * device inside the guest, which has ttyACM0 at one end and ttyGS0 at the other.
 */
const MODULES =
  `usb-common usbcore xhci-hcd xhci-pci usbserial ftdi_sio cdc-acm configfs
  udc-core dummy_hcd libcomposite u_serial usb_f_acm usb_f_serial g_serial`
    .split(/\s+/);

export const KERNEL = `${FOLDER}/vmlinuz`;

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" });

function copy(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  cpSync(from, to, { recursive: true, verbatimSymlinks: true });
}

async function addKernel(root: string): Promise<void> {
  const folder = `${FOLDER}/packages`;
  await unpack(SUITE, ["linux-image-amd64"], folder);
  const meta = readdirSync(folder).find((name) => name.endsWith(".deb"))!;
  const [name] = (await run(["dpkg-deb", "-f", meta, "Depends"], folder)).split(
    " ",
  );
  await unpack(SUITE, [name], folder);
  const files = filesIn(`${folder}/lib/modules`);
  MODULES.forEach((module, i) => {
    const file = files.find((one) => one.endsWith(`/${module}.ko`));
    copy(`${folder}/lib/modules/${file}`, `${root}/modules/${10 + i}.ko`);
  });
  copy(`${folder}/boot/${name.replace("linux-image", "vmlinuz")}`, KERNEL);
}

/** Makes the part that all guests share, unless it is there. */
async function prepareBase(): Promise<string> {
  const [root, packages] = [`${FOLDER}/base`, `${FOLDER}/packages`];
  if (existsSync(KERNEL)) return root;
  rmSync(FOLDER, { recursive: true, force: true });
  await unpack(SUITE, PACKAGES, packages);
  for (const path of KEPT) copy(`${packages}/${path}`, `${root}/${path}`);
  rmSync(`${root}/usr/lib/x86_64-linux-gnu/gconv`, { recursive: true });
  for (
    const tool of (await run([`${root}/bin/busybox`, "--list"])).trim().split(
      "\n",
    )
  ) {
    if (!existsSync(`${root}/bin/${tool}`)) {
      symlinkSync("busybox", `${root}/bin/${tool}`);
    }
  }
  await addKernel(root);
  rmSync(packages, { recursive: true });
  return root;
}

let base: Promise<string> | undefined;

/** Packs an image with `files`, which maps paths in the guest to paths here. Gives its path. */
export async function buildImage(
  name: string,
  files: Record<string, string>,
): Promise<string> {
  await run(["qemu-system-x86_64", "--version"]).catch((cause) => {
    throw new Unavailable("qemu-system-x86_64 is not installed", { cause });
  });
  const shared = await (base ??= prepareBase());
  const [own, image] = [`${FOLDER}/${name}`, `${FOLDER}/${name}.cpio`];
  rmSync(own, { recursive: true, force: true });
  copy(`${ROOT}/tests/platform/kernel/init.sh`, `${own}/init`);
  for (const [path, source] of Object.entries(files)) {
    copy(source, `${own}/${path}`);
  }
  const pack =
    'for root; do cd "$root" && find . | "$1/bin/busybox" cpio -o -H newc; done >"$0"';
  await run(["sh", "-ec", pack, image, shared, own]);
  rmSync(own, { recursive: true });
  return image;
}

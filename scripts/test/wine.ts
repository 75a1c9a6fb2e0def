// Wine 10 from Debian 13, unpacked and never installed. Debian 12's cannot run Deno.

import {
  copyFileSync,
  cpSync,
  existsSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { ROOT, run, TOOLS } from "../shell.ts";
import { unpack } from "./debian.ts";
import { prepareSuite } from "./suite.ts";

const FOLDER = `${ROOT}/.cache/wine`;
const PROGRAMS = `${FOLDER}/usr/lib/wine`;
const LIBRARIES = `${FOLDER}/usr/lib/x86_64-linux-gnu`;

const ENVIRONMENT = [
  "env",
  `WINEPREFIX=${FOLDER}/prefix`,
  `WINESERVER=${PROGRAMS}/wineserver`,
  `WINELOADER=${PROGRAMS}/wine64`,
  `LD_LIBRARY_PATH=${LIBRARIES}`,
  // The debugger would show a dialog for a program that crashes, and wait.
  "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
  "WINEDEBUG=-all",
  "LC_ALL=C.UTF-8",
  "DENO_DISABLE_NODE_SHIM=1",
];

const DESKTOP_MILLISECONDS = 3000;

/** What goes before a Windows program's path. */
export const WINE: string[] = [...ENVIRONMENT, `${PROGRAMS}/wine64`];

/** Wine's name for a file of this machine. */
export function onDriveZ(path: string): string {
  return `Z:${path.replaceAll("/", "\\")}`;
}

async function unpackWine(): Promise<void> {
  await unpack("trixie", [
    ...["wine64", "wine", "libwine", "libz-mingw-w64"],
    ...["libc6", "libgcc-s1", "libunwind8", "liblzma5"],
  ], FOLDER);
  copyFileSync(`${PROGRAMS}/wineserver64`, `${PROGRAMS}/wineserver`);
  for (const name of ["wine64", "wineserver"]) {
    const loader = `${LIBRARIES}/ld-linux-x86-64.so.2`;
    await run(["patchelf", "--set-interpreter", loader, `${PROGRAMS}/${name}`]);
  }
  // Away from /usr, the server looks for its tables one folder too deep.
  Deno.symlinkSync(".", `${FOLDER}/usr/share/wine/wine`);
  // Installing libwine would mark this DLL as one of Wine's own, in its DOS stub.
  const zlib = readFileSync(`${FOLDER}/usr/x86_64-w64-mingw32/lib/zlib1.dll`);
  zlib.fill(0, 64, 96).write("Wine builtin DLL", 64);
  writeFileSync(`${LIBRARIES}/wine/x86_64-windows/zlib1.dll`, zlib);
}

/** Sets Wine up, and keeps its server running until this process ends. */
export async function startWine(): Promise<void> {
  const prefix = `${FOLDER}/prefix`;
  if (!existsSync(prefix)) await unpackWine();
  // What stays running must hold no pipe of ours, or reading one would never end.
  const stdio = { stdin: "null", stdout: "null", stderr: "null" } as const;
  const quietly = ([command, ...args]: string[]): void => {
    const { success } = new Deno.Command(command, { args, ...stdio })
      .outputSync();
    if (!success) throw new Error(`Cannot run ${args.slice(-2).join(" ")}`);
  };
  const server = [...ENVIRONMENT, `${PROGRAMS}/wineserver`];
  Deno.mkdirSync(prefix, { recursive: true });
  quietly([...server, "--persistent"]);
  addEventListener("unload", () => quietly([...server, "--kill"]));
  quietly([...WINE, "wineboot", "--init"]);
  // With this driver a console can have a window although there is no display.
  const drivers = String.raw`HKCU\Software\Wine\Drivers`;
  const setting = ["/v", "Graphics", "/d", "null", "/f"];
  quietly([...WINE, "reg", "add", drivers, ...setting]);
  // The first window starts Wine's desktop, which stays while any is open. If that window were a
  // test's, the desktop would hold the test's pipes.
  const [command, ...args] = [...WINE, "notepad"];
  new Deno.Command(command, { args, ...stdio }).spawn().unref();
  await new Promise((resolve) => setTimeout(resolve, DESKTOP_MILLISECONDS));
}

/** A folder with the installed package, koffi's Windows build, and the programs as they are. */
export async function windowsSuite(source: string): Promise<string> {
  const folder = await prepareSuite(source, "native");
  const native = "@koromix/koffi-win32-x64";
  const recursive = { recursive: true };
  cpSync(`${TOOLS}/${native}`, `${folder}/node_modules/${native}`, recursive);
  for (const part of ["examples", "tests/platform/windows", "tests/support"]) {
    cpSync(`${ROOT}/${part}`, `${folder}/${part}`, recursive);
  }
  return folder;
}

// A stand-in for JSR on loopback. It takes what `deno publish` uploads, and serves it to `deno add`
// and `deno run`. It repeats none of JSR's own checks, and builds no docs.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { run } from "./shell.ts";

const UPLOAD = /^\/api\/scopes\/([^/]+)\/packages\/([^/]+)\/versions\/([^/]+)$/;
const SCOPE_OR_PACKAGE = /^\/api\/scopes\/[^/]+(\/packages\/[^/]+)?$/;
const COMMAND_MILLISECONDS = 150_000;

export class Registry {
  /** What it answers to a GET, by path. */
  readonly #served = new Map<string, BodyInit>();
  readonly #folder = Deno.makeTempDirSync({ prefix: "termios-registry-" });
  readonly #server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen(): void {} },
    (request) => this.#answer(request),
  );

  /** The variables that point Deno at this registry, and at a cache that has nothing else. */
  get env(): Record<string, string> {
    return {
      JSR_URL: `http://127.0.0.1:${this.#server.addr.port}/`,
      DENO_DIR: join(this.#folder, "cache"),
      NO_PROXY: "127.0.0.1",
      NO_COLOR: "1",
    };
  }

  /** Makes the next command download what it needs again. */
  emptyCache(): void {
    rmSync(this.env.DENO_DIR, { recursive: true });
  }

  /** Whether any published version has a file at `path`. */
  has(path: string): boolean {
    return [...this.#served.keys()].some((served) => served.endsWith(path));
  }

  /** Serves the files of `archive`, a gzipped tar file, and the two indexes that list them. */
  async #store(
    name: string,
    version: string,
    archive: Uint8Array,
  ): Promise<void> {
    const folder = Deno.makeTempDirSync({ dir: this.#folder });
    Deno.writeFileSync(`${folder}.tgz`, archive);
    await run(["tar", "-xzf", `${folder}.tgz`], folder);

    const manifest: Record<string, { size: number; checksum: string }> = {};
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
    for (const path of paths) {
      if (!statSync(join(folder, path)).isFile()) continue;
      const bytes = Deno.readFileSync(join(folder, path));
      const hash = createHash("sha256").update(bytes).digest("hex");
      manifest[`/${path}`] = { size: bytes.length, checksum: `sha256-${hash}` };
      this.#served.set(`/${name}/${version}/${path}`, bytes);
    }
    const { exports } = JSON.parse(readFileSync(`${folder}/deno.json`, "utf8"));
    const versions = { [version]: {} };
    this.#served
      .set(
        `/${name}/${version}_meta.json`,
        JSON.stringify({ manifest, exports }),
      )
      .set(`/${name}/meta.json`, JSON.stringify({ latest: version, versions }));
  }

  async #answer(request: Request): Promise<Response> {
    const { pathname } = new URL(request.url);
    const upload = request.method === "POST" && UPLOAD.exec(pathname);
    if (upload) {
      const [, scope, name, version] = upload;
      await this.#store(`@${scope}/${name}`, version, await request.bytes());
      return Response.json({ id: "1", status: "success", error: null });
    }
    if (this.#served.has(pathname)) {
      return new Response(this.#served.get(pathname));
    }
    if (SCOPE_OR_PACKAGE.test(pathname)) return Response.json({});
    const missing = { code: "packageVersionNotFound", message: "not found" };
    return Response.json(missing, { status: 404 });
  }

  /** Runs a command against this registry. It must not block this thread, which serves it. */
  async run(
    [command, ...args]: string[],
    cwd: string,
  ): Promise<{ success: boolean; output: string }> {
    const { success, stdout, stderr } = await new Deno.Command(command, {
      args,
      cwd,
      env: this.env,
      stdin: "null",
      signal: AbortSignal.timeout(COMMAND_MILLISECONDS),
    }).output();
    const output = [stdout, stderr]
      .map((bytes) => new TextDecoder().decode(bytes)).join("");
    return { success, output };
  }

  async #runOrThrow(command: string[], cwd: string): Promise<void> {
    const { success, output } = await this.run(command, cwd);
    if (!success) throw new Error(`${command.join(" ")} failed:\n${output}`);
  }

  /** Publishes the package in `folder`. */
  publish(folder: string): Promise<void> {
    const flags = ["--token=any", "--allow-dirty"];
    return this.#runOrThrow([Deno.execPath(), "publish", ...flags], folder);
  }

  /** Makes a project with `files`, adds the package to it with `deno`, and returns its folder. */
  async newProject(
    deno: string,
    files: Record<string, string>,
  ): Promise<string> {
    const folder = Deno.makeTempDirSync({ dir: this.#folder });
    for (
      const [name, text] of Object.entries({ "deno.json": "{}", ...files })
    ) {
      Deno.writeTextFileSync(join(folder, name), text);
    }
    await this.#runOrThrow([deno, "add", "jsr:@ttykit/termios"], folder);
    return folder;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#server.shutdown();
    rmSync(this.#folder, { recursive: true });
  }
}

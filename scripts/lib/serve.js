// A plain static file server on this computer only, for scripts/serve, the tests and the benchmarks.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript"],
  [".css", "text/css"],
  [".json", "application/json"],
  [".webmanifest", "application/manifest+json"],
  [".wasm", "application/wasm"],
  [".png", "image/png"],
  [".svg", "image/svg+xml"],
]);

/**
 * Serves the files of `folder` under the path `prefix`.
 * @param {string} folder
 * @param {{ port?: number, prefix?: string }} [options]
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export async function serve(folder, { port = 0, prefix = "/" } = {}) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url ?? "/", "http://localhost").pathname.replace(/\/$/, "/index.html");
    const body =
      path.startsWith(prefix) &&
      (await readFile(join(folder, normalize(`/${path.slice(prefix.length)}`))).catch(() => null));
    if (body)
      response.writeHead(200, { "content-type": TYPES.get(extname(path)) ?? "application/octet-stream" }).end(body);
    else response.writeHead(404).end("Not found");
  });
  await new Promise((resolve, reject) => server.on("error", reject).listen(port, "127.0.0.1", () => resolve(null)));
  const { port: taken } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://localhost:${taken}${prefix}`, close: () => server.close().closeAllConnections() };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    const { url } = await serve("dist", { port: Number(process.argv[2]) });
    console.log(`Burstlab is at ${url} (Ctrl-C stops it)`);
  } catch (error) {
    console.error(`Cannot serve on port ${process.argv[2]}: ${error}. Choose another: scripts/serve 8081`);
    process.exitCode = 1;
  }
}

// The files that stand beside the bundled script, in the folder of its build. A release takes that folder off the host,
// so a tab holds in memory those that it may need later.

/** @type {Map<string, Promise<Blob>>} */
const files = new Map();
/** The addresses of the workers' scripts in memory. @type {Map<string, string>} */
const heldWorkers = new Map();

/** Set by scripts/lib/assemble.js. Trunk's own output is this source as it stands. */
export const IS_BUNDLED = Boolean(/** @type {{ isBundled?: boolean }} */ (import.meta).isBundled);

/** Where Trunk leaves a file, as seen from this one. @param {string} name */
function unbundledPath(name) {
  if (name.endsWith(".wasm")) return `../${name}`;
  return name.endsWith(".json") ? `../content/${name}` : `work/${name}`;
}

/** @param {string} name */
export const asset = (name) => new URL(IS_BUNDLED ? name : unbundledPath(name), import.meta.url);

/** Fetches a file once, or again if that failed. @param {string} name */
function load(name) {
  const fetchFile = async () => {
    const response = await fetch(asset(name));
    // Some hosts answer for a missing file with their front page.
    if (!response.ok || response.headers.get("content-type")?.includes("html")) throw new Error(`No ${name}`);
    return new Blob([await response.arrayBuffer()], { type: name.endsWith(".js") ? "text/javascript" : "" });
  };
  const file = files.get(name) ?? fetchFile();
  files.set(name, file);
  file.catch(() => files.delete(name));
  return file;
}

/** A file that fails here is reported when it is needed. */
export function holdAssets() {
  const holdWorker = async (/** @type {string} */ name) => heldWorkers.set(name, URL.createObjectURL(await load(name)));
  const others = ["gallery.json", "lessons.json", "later_bg.wasm", "traces_bg.wasm"];
  Promise.allSettled([...["worker.js", "trace-worker.js"].map(holdWorker), ...others.map(load)]);
  // A host's own policy may forbid workers from memory.
  addEventListener("securitypolicyviolation", ({ blockedURI }) => {
    if (blockedURI.startsWith("blob")) heldWorkers.clear();
  });
}

/** @param {string} name */
export const workerScript = (name) => heldWorkers.get(name) ?? asset(name);

/** @param {string} name @param {string} what */
const loadOrSay = (name, what) =>
  load(name).catch(() => {
    throw new Error(`The ${what} could not be loaded. Reload the page: your input is kept in its address.`);
  });

/** The built-in examples and lessons, which are ordinary views. @param {"gallery" | "lessons"} name @returns {Promise<Json>} */
export const loadContent = async (name) => JSON.parse(await (await loadOrSay(`${name}.json`, name)).text());

/** Not streamed, which would fail on a host that does not know the type of .wasm files. @param {string} name */
export const loadModule = async (name) =>
  WebAssembly.compile(await (await loadOrSay(name, "WebAssembly")).arrayBuffer());

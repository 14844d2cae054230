// Serves one whole build from a cache. scripts/lib/assemble.js fills in the two constants.
const BUILD = "BUILD";
const FILES = ["FILES"];

/** @typedef {Event & { request: Request, waitUntil(work: Promise<unknown>): void, respondWith(response: Promise<Response>): void }} WorkerEvent */
const worker =
  /** @type {{ registration: { scope: string }, clients: { claim(): Promise<void> }, skipWaiting(): void, addEventListener(type: string, listener: (event: WorkerEvent) => void): void }} */ (
    /** @type {unknown} */ (self)
  );

// Several copies of the site can share one origin.
const { scope } = worker.registration;
const CACHE = `${scope} ${BUILD}`;

async function install() {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: file.startsWith(BUILD) ? "default" : "reload" })));
  // A host in mid-deployment can serve this script with another build's page.
  if (!(await (await cache.match("./"))?.text())?.includes(BUILD)) {
    await caches.delete(CACHE);
    throw new Error("The page on the host belongs to another build");
  }
}

/** The build before this one stays, for a tab that is still loading it. Older tabs hold their files in memory. */
async function activate() {
  const others = (await caches.keys()).filter((name) => name.startsWith(`${scope} `) && name !== CACHE);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const address = request.url.split(/[?#]/)[0];
  const isPage = address === scope || address === `${scope}index.html`;
  const own = await (await caches.open(CACHE)).match(isPage ? scope : address, { ignoreVary: true });
  return own ?? (await caches.match(address, { ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(respond(event.request));
});
// A new build waits until every tab has closed, or until the user asks for it.
worker.addEventListener("message", () => worker.skipWaiting());

// Starts the page. Data flows one way: form, view, worker, result, chart.
import { App } from "./app.js";
import { acceptDroppedFiles } from "./dropped-files.js";
import { keepOffline } from "./offline.js";
import { Page } from "./page.js";
import { workOfTab } from "./tabs/entries.js";
import { Pool } from "./work/pool.js";

/** What the first chart does not need is loaded after this long, so that it does not compete with that chart. */
const LOAD_REST_MS = 300;

/** @param {App} app @param {Page} page */
function loadRest(app, page) {
  app.pool.warm("web");
  // A model that fails to load here is reported when it is asked for.
  app.loadAllModels().catch(() => {});
  // Browsers allow this on HTTPS and on localhost only. Elsewhere the page simply needs its network.
  keepOffline(page.header.offerUpdate).catch(() => {});
}

async function start() {
  const solver = new Pool(1);
  const app = new App(await solver.run({ op: "describe" }), solver, workOfTab);
  await app.openAddress({ isFirst: true });
  const page = new Page(app);
  page.mount();
  addEventListener("popstate", () => app.openAddress({ isFirst: false }));
  acceptDroppedFiles(app);
  setTimeout(() => loadRest(app, page), LOAD_REST_MS);
}

start().catch(reportError);

// Measurements made in Chromium, on the built site.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";

/** @param {number[]} values @param {number} share */
export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** @typedef {{ browser: import("playwright-core").Browser, url: string }} Site */

/** Runs `work` on a new visit. @template T @param {Site} site @param {object | undefined} view @param {(page: import("playwright-core").Page) => Promise<T>} work */
async function visit({ browser, url }, view, work) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.goto(view ? `${url}#json=${encodeURIComponent(JSON.stringify({ version: 1, ...view }))}` : url);
  await page.waitForFunction(
    () => navigator.serviceWorker.controller && !document.querySelector('[data-state="busy"]'),
  );
  // The workers of the pool start shortly after the first chart.
  await page.waitForTimeout(500);
  return work(page).finally(() => page.close());
}

/** Gives the page `ask`, which sends a request to one new worker and times its round trip. */
async function startWorker() {
  const base = document.querySelector("#program").href;
  const worker = new Worker(new URL("worker.js", base), { type: "module" });
  const send = (message) => {
    worker.postMessage(message);
    return new Promise((resolve) => (worker.onmessage = ({ data }) => data.reply && resolve(data)));
  };
  const programs = new Map();
  for (const program of ["web", "later"]) {
    const module = await WebAssembly.compileStreaming(fetch(new URL(`${program}_bg.wasm`, base)));
    const { reply } = await send({ program, module, request: { op: "describe" } });
    for (const { name } of reply.ok.reply) programs.set(name, program);
  }
  window.ask = async (request) => {
    const started = performance.now();
    const { reply, memory } = await send({ program: programs.get(request.scenario.model), request });
    return { ms: performance.now() - started, bytes: memory, ok: reply.ok?.reply, error: reply.error };
  };
}

/** A page with nothing in motion. */
const STILL = { scenario: { version: 1, model: "multi-server", arrival_rate: 1, service_rate: 2, servers: 1 } };

/** The round trip of a request to a new worker, that worker's memory, and its reply. @param {Site} site @param {object} request @param {number} runs */
export const inWorker = (site, request, runs) =>
  visit(site, STILL, async (page) => {
    await page.evaluate(startWorker);
    const { times, ...rest } = await page.evaluate(
      async ([request, runs]) => {
        const times = [];
        let answer;
        while (times.length < runs) times.push((answer = await window.ask(request)).ms);
        const { ok, bytes, error } = answer;
        return { times, bytes, error, measures: (ok?.report ?? ok)?.measures, equivalents: ok?.outline?.equivalents };
      },
      [JSON.parse(JSON.stringify(request)), runs],
    );
    return { ms: percentile(times, 0.5), first: times[0], ...rest };
  });

/** The estimated and the true time of each solve or sweep, in one worker. @param {Site} site @param {object[]} examples */
export const timeEach = (site, examples) =>
  visit(site, STILL, async (page) => {
    await page.evaluate(startWorker);
    return page.evaluate(async (examples) => {
      const timed = [];
      for (const { title, scenario, sweep } of examples) {
        const estimate = 1000 * (await window.ask({ op: "estimate", scenario, sweep })).ok;
        const plan = sweep && (await window.ask({ op: "plan", scenario, sweep })).ok;
        const indices = plan && [...Array(plan.x.length * Math.max(plan.by.length, 1)).keys()];
        const once = async () =>
          (await window.ask({ op: "solve", scenario })).ms +
          (plan ? (await window.ask({ op: "points", scenario, sweep, indices })).ms : 0);
        const times = [await once()];
        while (times[0] < 1500 && times.length < 3) times.push(await once());
        timed.push({
          title: `${scenario.model}: ${title}`,
          estimate,
          ms: times.sort((a, b) => a - b)[times.length >> 1],
        });
      }
      return timed;
    }, examples);
  });

/** From the first slider's input event until the frame with its result has been painted. @param {Site} site @param {object} scenario */
export const sliderToPaint = (site, scenario) =>
  visit(site, { scenario }, (page) =>
    page.evaluate(async () => {
      const slider = document.querySelector('aside [type="range"]');
      const [times, start] = [[], Number(slider.value)];
      // Below the start, where the load is stable, and round more values than the page remembers results for.
      const lowest = Math.max(0, start - 19);
      const count = Math.min(20, slider.max - lowest + 1);
      for (let move = 0; move < 200; move++) {
        await new Promise((resolve) => setTimeout(resolve, 10 + (move % 17)));
        const started = performance.now();
        const solved = new Promise((resolve, reject) => {
          const observer = new MutationObserver(() => resolve(observer.disconnect()));
          observer.observe(document.querySelector(".headline"), { childList: true });
          setTimeout(() => reject(new Error(`No new result at stop ${slider.value} of ${slider.ariaLabel}`)), 2000);
        });
        slider.value = lowest + ((start - lowest + 1 + move) % count);
        slider.dispatchEvent(new Event("input"));
        await solved;
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        times.push(performance.now() - started);
      }
      return times;
    }),
  );

/** From a change of the scenario until the whole sweep is painted. @param {Site} site @param {object} scenario */
export const sweepToPaint = (site, scenario) =>
  visit(
    site,
    { scenario, tab: "sweep", sweep: { x: { field: "/tagged/scv", from: 2, to: 100, points: 100 }, measure: "loss" } },
    (page) =>
      page.evaluate(async () => {
        const input = document.querySelector('[data-field="/tagged/correlation"] [type="text"]');
        const times = [];
        for (let run = 0; run < 15; run++) {
          const started = performance.now();
          input.value = 0.011 + run / 1000;
          input.dispatchEvent(new Event("input"));
          while (document.querySelector(".figure").dataset.state !== "fresh") await new Promise(requestAnimationFrame);
          await new Promise((resolve) => setTimeout(resolve));
          times.push(performance.now() - started);
        }
        return times;
      }),
  );

/** The gaps between frames while a long sweep runs and a key is typed every 400 ms. @param {Site} site @param {object} scenario */
export const framesDuringSweep = (site, scenario) =>
  visit(site, { scenario, tab: "sweep" }, async (page) => {
    await page.locator('[data-field="/buffer"] [type="text"]').fill("200");
    await page.getByRole("button", { name: "More" }).click();
    await page.getByLabel("Points").fill("10000");
    await page.keyboard.press("Enter");
    const frames = page.evaluate(async () => {
      const gaps = [];
      for (let last = await new Promise(requestAnimationFrame); gaps.length < 240; last += gaps.at(-1))
        gaps.push((await new Promise(requestAnimationFrame)) - last);
      return gaps;
    });
    await page
      .locator('[data-field="/tagged/correlation"] [type="text"]')
      .pressSequentially("12345678", { delay: 400 });
    return frames;
  });

/** From picking a file of timestamps until it is described. @param {Site} site @param {number} rows */
export const traceToDescription = (site, scenario, rows) =>
  visit(site, { scenario, tab: "trace" }, (page) =>
    page.evaluate(async (rows) => {
      let time = 1.7e9;
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(
        new File(
          [
            `time,length\n${Array.from({ length: rows }, () => `${(time -= Math.log(Math.random()) / 200).toFixed(6)},1500`).join("\n")}`,
          ],
          "rows.csv",
        ),
      );
      let bytes = 0;
      // A new file is still on its way to the browser's store, which one on disk would not be.
      await dataTransfer.files[0].slice(-1).arrayBuffer();
      // Nobody drops a file within the second in which the page loads its other programs.
      await new Promise((resolve) => setTimeout(resolve, 1000));
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (message) {
        this.onmessage = ({ data }) => (bytes = Math.max(bytes, data.memory ?? 0));
        post.call(this, message);
      };
      const started = performance.now();
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      while (!document.querySelector(".summary strong, [role=alert]")) await new Promise(requestAnimationFrame);
      return { ms: performance.now() - started, bytes };
    }, rows),
  );

/** From opening `hash` in a running page until a refusal or a question shows. @param {Site} site @param {string} hash */
export const linkToRefusal = (site, hash) =>
  visit(site, undefined, (page) =>
    page.evaluate(async (hash) => {
      const started = performance.now();
      location.hash = hash;
      await new Promise((resolve) =>
        new MutationObserver(() => document.querySelector("[role=alert], .notice") && resolve()).observe(
          document.body,
          { subtree: true, childList: true, attributes: true },
        ),
      );
      return performance.now() - started;
    }, hash),
  );

/** From navigation in a new context until the first chart is painted. @param {Site} site */
export async function firstChart({ browser, url }) {
  const page = await browser.newPage();
  await page.goto(url, { waitUntil: "commit" });
  const painted = await page.waitForFunction(
    () => document.querySelector(".panel canvas")?.width > 300 && performance.now(),
  );
  return painted.jsonValue().finally(() => page.close());
}

/** The site's files, each gzipped. The first visit fetches them all in the end, for use offline. @param {RegExp} [except] */
export const gzippedBytes = (except) =>
  readdirSync("dist", { recursive: true, encoding: "utf8" })
    .filter((file) => statSync(`dist/${file}`).isFile() && !except?.test(file))
    .reduce((sum, file) => sum + gzipSync(readFileSync(`dist/${file}`)).length, 0);

/** The files that are fetched only after the first chart. */
export const LATER_FILES = /later|trace|gallery|lessons|service-worker|\.png$/;

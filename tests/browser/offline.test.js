import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { serve } from "../../scripts/lib/serve.js";
import * as t from "./harness.js";

const isKept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

test("after one visit a reload with the host gone still solves every model", async () => {
  const host = await serve("dist", { prefix: "/gone/" });
  const page = await t.open(host.url);
  await isKept(page);
  const session = await page.context().newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  assert.deepEqual(
    installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
    [],
  );
  await session.send("Network.clearBrowserCache");
  host.close();
  await page.context().setOffline(true);
  for (const model of t.MODELS) {
    const [{ scenario, expect, rel_tol }] = t.readJson(`tests/reference/${model}.json`);
    await page.goto(t.linkTo(scenario, host.url));
    await t.act(page, page.reload());
    for (const [name, value] of Object.entries(expect.measures))
      t.assertClose(await t.measure(page, name), value, rel_tol);
  }
  await t.act(page, page.goto(host.url));
  await t.act(page, page.getByRole("button", { name: "A lecture" }).click());
  await t.act(page, page.getByRole("button", { name: "Open networks" }).click());
  await t.press(page, "Reveal");
  assert.match(await page.locator(".words p").nth(1).textContent(), /^[^{}…]*\d[^{}…]*$/);
  await t.act(page, t.openFigure(page, 0));
  assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 300);
});

/** A host of the site, and a function that replaces the site there with a later release. */
async function releasingHost(context) {
  const folder = mkdtempSync(join(tmpdir(), "burstlab-"));
  const [source, dist] = [join(folder, "site"), join(folder, "dist")];
  const release = () => {
    appendFileSync(join(source, "js/main.js"), "\nwindow.isLaterRelease = true;\n");
    execFileSync(process.execPath, ["scripts/lib/assemble.js", source, dist]);
  };
  cpSync("target/site", source, { recursive: true });
  release();
  const host = await serve(dist);
  context.after(() => {
    host.close();
    rmSync(folder, { recursive: true });
  });
  return { host, release };
}

async function takeUpdate(page) {
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name: "Update ready" }).click()]);
  await t.settled(page);
}

/** As on plain HTTP. */
const withoutServiceWorker = (page) => page.addInitScript(() => delete Navigator.prototype.serviceWorker);

/** Waits for the files that a page fetches after its first chart. */
const holdsFiles = (page) =>
  page.waitForFunction(() =>
    ["worker.js", "trace-worker.js", "traces_bg.wasm", "gallery.json", "lessons.json"].every((file) =>
      performance.getEntriesByType("resource").some((own) => own.initiatorType === "fetch" && own.name.endsWith(file)),
    ),
  );

async function assertWatchRuns(page) {
  await t.showTab(page, "Animation");
  await page.locator(".lane[data-time]").or(page.getByRole("alert")).first().waitFor();
  assert.deepEqual(await t.alerts(page), []);
}

test("an update waits to be asked for, and never mixes two builds", async (context) => {
  const { host, release } = await releasingHost(context);
  const builds = (page) =>
    page.evaluate(() => [
      ...new Set(performance.getEntriesByType("resource").flatMap(({ name }) => name.match(/app-\w+/) ?? [])),
    ]);
  const lecture = await t.open(host.url);
  await isKept(lecture);
  const old = await builds(lecture);
  await lecture.evaluate(() => (window.isSameVisit = true));

  release();
  const other = await lecture.context().newPage();
  await t.act(other, other.goto(host.url));
  assert.deepEqual(await builds(other), old);
  await takeUpdate(other);
  const fresh = await builds(other);
  assert.ok(fresh.length === 1 && fresh[0] !== old[0]);

  // The old build's files are gone from the host, and the lecture still starts new workers from them.
  await lecture.bringToFront();
  await assertWatchRuns(lecture);
  assert.deepEqual([await lecture.evaluate(() => window.isSameVisit), await builds(lecture)], [true, old]);
});

for (const hasServiceWorker of [true, false])
  test(`a tab outlives three releases ${hasServiceWorker ? "with" : "without"} a service worker`, async (context) => {
    const { host, release } = await releasingHost(context);
    const page = await t.open(t.linkTo(t.MM1, host.url), {}, hasServiceWorker ? undefined : withoutServiceWorker);
    await holdsFiles(page);
    // Another tab takes each update, which clears the older caches.
    const other = hasServiceWorker && (await isKept(page)) && (await page.context().newPage());
    if (other) await t.act(other, other.goto(host.url));
    for (let count = 0; count < 3; count++) {
      release();
      if (other) await takeUpdate(other);
    }
    await page.bringToFront();
    await (await page.context().newCDPSession(page)).send("Network.clearBrowserCache");

    await assertWatchRuns(page);
    for (const name of ["Figures", "Lessons"]) {
      await t.browse(page, name);
      await page.locator("dialog .card").first().waitFor();
      await page.keyboard.press("Escape");
    }
    // Cancelling ends the solver's worker, so the next answer needs a new one.
    const heavy = t.scenario("trains", { links: 5, train_length: 6000, load: 0.8 });
    await t.act(page, page.goto(t.linkTo(heavy, host.url)));
    await page.getByRole("button", { name: "Start", exact: true }).click();
    await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
    await t.press(page, "Cancel");
    await t.act(page, page.goto(t.linkTo({ ...t.MM1, arrival_rate: 0.5 }, host.url)));
    t.assertClose(await t.measure(page, "mean_wait"), 1);
  });

/** Not the harness's page, since the browser rightly reports refused files on the console. */
async function hindered(address, files, answer) {
  const page = await (await t.browser.newContext()).newPage();
  await withoutServiceWorker(page);
  await page.route(files, answer);
  await t.act(page, page.goto(t.linkTo(t.MM1, address)));
  return page;
}

test("a tab that could not hold its files asks for a reload, which loses nothing", async (context) => {
  const { host, release } = await releasingHost(context);
  const page = await hindered(host.url, /worker\.js|\.json/, (route) =>
    route.request().resourceType() === "fetch" ? route.abort() : route.continue(),
  );
  await t.type(page, "/arrival_rate", "0.5");
  release();
  await t.showTab(page, "Animation");
  await page
    .getByRole("alert")
    .getByText(/solver could not be loaded.*Reload/)
    .waitFor();
  await t.press(page, "Lessons");
  await page
    .getByRole("alert")
    .getByText(/lessons could not be loaded.*Reload/)
    .waitFor();
  await t.act(page, page.reload());
  await assertWatchRuns(page);
  t.assertClose(await t.measure(page, "mean_wait"), 1);
});

test("a host whose own policy forbids workers from memory still gets new workers", async () => {
  const headers = { "content-security-policy": "worker-src 'self'", "content-type": "text/html" };
  const page = await hindered(t.site.url, t.site.url, (route) => route.fulfill({ headers, path: "dist/index.html" }));
  await holdsFiles(page);
  await assertWatchRuns(page);
});

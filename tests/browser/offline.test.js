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
  for (const model of ["tagged", "threshold", "trains", "multiplexer", "multi-server", "single-server"]) {
    const [{ scenario, expect, rel_tol }] = t.readJson(`tests/reference/${model}.json`);
    await page.goto(t.linkTo(scenario, host.url));
    await t.act(page, page.reload());
    for (const [name, value] of Object.entries(expect.measures))
      t.assertClose(await t.measure(page, name), value, rel_tol);
  }
  await t.press(page, "Lessons");
  assert.equal(await page.locator(".card").count(), 8);
});

test("an update waits to be asked for, and never mixes two builds", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "burstlab-"));
  const [source, dist] = [join(folder, "site"), join(folder, "dist")];
  const publish = () => execFileSync(process.execPath, ["scripts/lib/assemble.js", source, dist]);
  cpSync("target/site", source, { recursive: true });
  publish();
  const host = await serve(dist);
  context.after(() => {
    host.close();
    rmSync(folder, { recursive: true });
  });
  const builds = (page) =>
    page.evaluate(() => [
      ...new Set(performance.getEntriesByType("resource").flatMap(({ name }) => name.match(/app-\w+/) ?? [])),
    ]);
  const lecture = await t.open(host.url);
  await isKept(lecture);
  const old = await builds(lecture);
  await lecture.evaluate(() => (window.isSameVisit = true));

  appendFileSync(join(source, "js/main.js"), "\nwindow.isLaterRelease = true;\n");
  publish();
  const other = await lecture.context().newPage();
  await t.act(other, other.goto(host.url));
  assert.deepEqual(await builds(other), old);
  await other.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await Promise.all([other.waitForEvent("load"), other.getByRole("button", { name: "Update ready" }).click()]);
  await t.settled(other);
  const fresh = await builds(other);
  assert.ok(fresh.length === 1 && fresh[0] !== old[0]);

  // The old build's files are gone from the host, and the lecture still starts new workers from them.
  await lecture.bringToFront();
  await t.showTab(lecture, "Watch");
  await lecture.locator(".lane[data-time]").first().waitFor();
  assert.deepEqual([await lecture.evaluate(() => window.isSameVisit), await builds(lecture)], [true, old]);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const HOP = { service_slots: 2, buffer: 4, background: { rate: 0.2 } };
const path = (hops, more) => t.scenario("path", { tagged: { rate: 0.1, scv: 5 }, hops, ...more });

test("a tagged scenario is extended to a path, whose first hop it is", async () => {
  const units = { link_rate: 1e6, packet_bytes: 125 };
  const tagged = t.scenario("tagged", { ...HOP, tagged: { rate: 0.1 }, units });
  const page = await t.open({ scenario: tagged, typed_in: { "/buffer": "bytes" } });
  const loss = await t.measure(page, "loss");
  await t.press(page, "Extend to a path");
  t.assertClose(await t.measure(page, "hop_1_loss"), loss);
  assert.ok((await t.measure(page, "loss")) > loss);
  assert.equal(await t.typed(page, "/hops/0/buffer").inputValue(), "500");
});

test("hops are copied, counted, added and removed", async () => {
  const page = await t.open(path([HOP], { method: "reduced" }));
  const notation = () => page.locator(".notation").textContent();
  await t.press(page, "Copy Hop 1");
  const copied = await t.measure(page, "loss");
  await t.press(page, "Remove Hop 2");
  await t.type(page, "/hops/0/count", "2");
  assert.equal(await t.measure(page, "loss"), copied);
  await t.press(page, "Add a hop");
  assert.match(await notation(), /3 hops/);
  assert.deepEqual(await page.locator(".form > * > .box > .parts strong").allTextContents(), [
    "Tagged stream",
    "Hops 1–2",
    "Hop 3",
    "Real units",
  ]);
  await t.type(page, "/hops/0/count", "64");
  assert.match((await t.alerts(page)).join(), /65 hops, but at most 64/);
});

test("each hop's figures are charted, and Methods gives each method's error", async () => {
  const page = await t.open({ scenario: path([{ ...HOP, count: 2 }]), plot: "hop_loss", table: true });
  const rows = await t.tableRows(page);
  t.assertClose(Number(rows[2][1]), await t.measure(page, "hop_2_loss"), 1e-7);
  await t.showTab(page, "Methods");
  const table = await page.getByRole("region", { name: "The methods side by side" }).textContent();
  assert.match(table, /Exact.*Reduced output.*%.*Two-phase refit.*%.*Simulation/s);
});

test("Watch runs packets through every hop", async () => {
  const page = await t.open({ scenario: path([{ ...HOP, count: 3 }]), tab: "watch", speed: 500 });
  await page.waitForFunction(() => Number(document.querySelector(".lane")?.dataset.time) > 200);
  assert.match(await page.locator(".lane canvas").first().getAttribute("aria-label"), /Hop 1.*Hop 2.*Hop 3/);
  assert.ok((await t.dataPixels(page.locator(".lane canvas").first())) > 50);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import * as t from "./harness.js";

/** Nearly Poisson arrivals at `rate` a second, with nearly exponential sizes. */
function requests(rate) {
  let seed = 21;
  const exponential = () => -Math.log((seed = (seed * 48271) % 2147483647) / 2147483647);
  const rows = Array.from({ length: 3000 }, () => `${exponential() / rate},${Math.ceil(500 * exponential())}`);
  return Buffer.from(`gap,bytes\n${rows.join("\n")}`);
}

async function bring(page, name, rate) {
  await t.pick(page, "Pick a trace", name, requests(rate));
  await page.locator(".summary").getByText(name).waitFor();
  await t.act(page, page.getByText("Use the fit in").waitFor());
}

async function openTrace() {
  const page = await t.open({ scenario: t.MM1, tab: "trace" });
  await bring(page, "requests.csv", 5);
  await t.act(page, page.getByLabel("Phases").selectOption("2"));
  return page;
}

const box = (page, label) => page.getByLabel(label, { exact: true });
/** A box's text with the unit and the origin that stand beside it. */
const shown = async (page, label) =>
  [await box(page, label).inputValue(), ...(await box(page, label).locator("~ .unit").allTextContents())].join(" ");
const number = async (page, label) => Number(await box(page, label).inputValue());
const scenarioOf = async (page) =>
  JSON.parse(inflateSync(Buffer.from((await t.shareLink(page)).split("#v1=")[1], "base64url"))).scenario;

test("a typed service time or load stays, and the other follows", async () => {
  const page = await openTrace();
  await t.set(page, "Mean service", "4000 ms");
  await t.set(page, "Servers", "30");
  assert.equal(await shown(page, "Mean service"), "4000 ms (typed)");
  assert.match(await shown(page, "Load"), /follows/);
  const load = await number(page, "Load");
  t.assertClose(load, (5 * 4) / 30, 0.05);
  await bring(page, "slower.csv", 2.5);
  assert.equal(await shown(page, "Mean service"), "4000 ms (typed)");
  t.assertClose(await number(page, "Load"), load / 2, 1e-3);

  await t.set(page, "Load", "0.654321");
  const service = await number(page, "Mean service");
  await t.set(page, "Servers", "15");
  await bring(page, "requests.csv", 5);
  assert.equal(await shown(page, "Load"), "0.654321 (typed)");
  assert.match(await shown(page, "Mean service"), / s \(follows\)/);
  t.assertClose(await number(page, "Mean service"), service / 4, 1e-3);
});

test("the general queue opens with the stated queue, and models that cannot hold it say why", async () => {
  const page = await openTrace();
  await t.set(page, "Mean service", "4 s");
  await t.set(page, "Servers", "30");
  const offered = await page.locator(".summary button:enabled").allTextContents();
  assert.equal(offered.length, 1);
  assert.match(await page.locator(".summary").textContent(), /“Single server”.*on one server only/);
  await t.set(page, "Capacity", "20");
  assert.match((await t.alerts(page)).join(), /at least the 30 servers/);
  await t.set(page, "Capacity", "");
  await t.press(page, offered[0]);
  const { servers, service, capacity, units } = await scenarioOf(page);
  assert.deepEqual([servers, service.mean, capacity, units], [30, 4, undefined, { time: "s" }]);
  assert.equal(await t.typed(page, "/service/mean").inputValue(), "4");
  assert.match(await page.locator("main").textContent(), /fit decides this answer.*With 30 servers.*in replay/s);

  await t.showTab(page, "My trace");
  // The click itself commits the box.
  await box(page, "Capacity").fill("45");
  await t.press(page, offered[0]);
  assert.equal((await scenarioOf(page)).capacity, 45);
});

test("the table of waits has the stated capacity and a unit, and no packets", async () => {
  const page = await openTrace();
  await t.set(page, "Mean service", "120 ms");
  await t.set(page, "Capacity", "42");
  await t.press(page, "Wait by capacity");
  await t.press(page, "Table");
  const [[capacity, ...waits], ...rows] = await t.tableRows(page);
  assert.doesNotMatch(capacity + (await page.locator(".panel").textContent()), /packet/);
  assert.ok(rows.some(([capacity]) => capacity === "42"));
  assert.ok(waits.length > 0);
  for (const title of waits) assert.match(title, /\bms\b/);
});

const WARDS = [
  t.scenario("general", { arrivals: { rate: 12 }, service: { mean: 5.5, scv: 2 }, servers: 75, capacity: 75 }),
  t.scenario("multi-server", { arrival_rate: 66, service_rate: 1, servers: 75, capacity: 75 }),
];
const erlangB = (servers) => (servers ? 1 / (1 + servers / (66 * erlangB(servers - 1))) : 1);

test("a loss system stays one through Size, its button and a click on a sweep", async () => {
  for (const scenario of WARDS) {
    const page = await t.open({ scenario, tab: "size", size: { vary: "/servers", measure: "loss", at_most: 0.05 } });
    assert.equal(await page.locator("[data-size]").getAttribute("data-size"), "72");
    assert.match(await page.locator(".panel").textContent(), /capacity equals the servers/);
    await t.press(page, "Use it");
    const { servers, capacity, waiting_room } = await scenarioOf(page);
    assert.deepEqual([servers, capacity, waiting_room], [72, undefined, 0]);
    t.assertClose(await t.measure(page, "loss"), erlangB(72));

    const sweep = { x: { field: "/servers", values: [80, 85, 90] }, measure: "loss" };
    const swept = await t.open({ scenario, tab: "sweep", sweep });
    await t.act(swept, swept.locator(".panel canvas").first().click());
    t.assertClose(await t.measure(swept, "loss"), erlangB(85));
  }
});

test("M/G/c/c in the catalogue has no waiting room", async () => {
  const page = await t.open(t.MM1);
  await t.browse(page);
  await page.getByRole("dialog").getByRole("searchbox").fill("M/G/5/5");
  await t.act(page, t.card(page, "M/G/5/5").click());
  const { servers, capacity, waiting_room } = await scenarioOf(page);
  assert.deepEqual([servers, capacity, waiting_room], [5, undefined, 0]);
});

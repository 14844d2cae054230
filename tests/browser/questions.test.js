// Questions as people ask them, by clicks and typing alone.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const { choose } = t;
/** Key by key, over what the box held. */
async function enter(page, label, text) {
  const box = page.getByRole("textbox", { name: label }).first();
  await box.selectText();
  await t.act(page, box.pressSequentially(text));
  await t.act(page, page.keyboard.press("Enter"));
}
async function inSteps(most, steps) {
  assert.ok(steps.length <= most);
  const page = await t.open();
  for (const step of steps) await step(page);
  assert.deepEqual(await t.alerts(page), []);
  return page;
}
/** A measure as a person sees it, with its unit. */
async function seen(page, name) {
  const figure = page.locator(`dd:has([data-measure="${name}"])`);
  assert.ok(await figure.isVisible(), name);
  return (await figure.textContent()).trim();
}
const boxAndUnit = async (page, pointer) =>
  `${await t.typed(page, pointer).inputValue()} ${await t.field(page, pointer).locator(".unit").textContent()}`;
const headlines = (page) => page.locator(".headline b").evaluateAll((all) => all.map((b) => b.dataset.measure));
const LINK = t.scenario("single-server", {
  arrivals: { rate: 0.5, scv: 4, correlation: 0.2 },
  service: { deterministic: 1 },
  capacity: 30,
});

test("M/M/2 at 5 an hour with 20 minutes' service, in six steps", async () => {
  const page = await inSteps(6, [
    (page) => choose(page, "M/M/1"),
    (page) => enter(page, "Arrival rate", "5 an hour"),
    (page) => enter(page, /^Service (rate|time)/, "20 minutes"),
    (page) => enter(page, "Servers", "2"),
    (page) => enter(page, "Answer within", "10 min"),
    (page) => page.getByText("All measures").click(),
  ]);
  // Erlang C at 5/3 erlangs is 25/33, and waits fall off at 1 an hour.
  const expected = [
    ["mean_in_system", 60 / 11, "customers"],
    ["mean_in_queue", 125 / 33, "customers"],
    ["mean_sojourn", 720 / 11, "min"],
    ["mean_wait", 500 / 11, "min"],
    ["empty_probability", 1 / 11, undefined],
    ["late_probability", (25 / 33) * Math.exp(-1 / 6), undefined],
  ];
  for (const [name, value, unit] of expected) {
    const [number, shownUnit] = (await seen(page, name)).split(" ");
    t.assertClose(Number(number), value, 5e-4);
    assert.equal(shownUnit, unit);
  }
  assert.match(await page.locator(".measures").textContent(), /Waits over 10 min/);
});

for (const preset of ["Call centre: agents for a service level", "Erlang C: waiting calls"]) {
  test(`300 calls per half hour need 35 agents, in six steps from “${preset}”`, async () => {
    const page = await inSteps(6, [
      (page) => choose(page, preset),
      (page) => enter(page, "Arrival rate", "300 calls per half hour"),
      (page) => enter(page, /^Service (rate|time)/, "180 s each"),
      (page) => enter(page, "Answer within", "20 s"),
      (page) => t.showTab(page, "Size"),
      (page) => t.press(page, "Use it"),
    ]);
    assert.match(
      await page.locator(".verdict").textContent(),
      /Servers, smallest: 35 \(service starts within 20 s: 8\d\.\d+%/,
    );
    assert.equal(await page.getByLabel("At least").inputValue(), "80%");
    const other = await t.open(await t.shareLink(page));
    assert.equal(await boxAndUnit(other, "/arrival_rate"), "300 per 30 min");
    assert.equal(await boxAndUnit(other, "/service_rate"), "180 s each");
    assert.match(await seen(other, "mean_wait"), /^10\.\d+ s$/);
  });
}

test("700 Mbit/s on a gigabit link get their buffer and their wait in µs, in eight steps", async () => {
  const page = await inSteps(8, [
    (page) => choose(page, "A link's buffer, in Mbit/s and bytes"),
    // The traffic comes first, and must stay 700 Mbit/s as the link changes under it.
    (page) => enter(page, "Arrival rate", "700 Mbit/s"),
    (page) => enter(page, "Link rate", "1 Gbit/s"),
    (page) => enter(page, "Packet size", "1500 bytes"),
    (page) => t.showTab(page, "Size"),
    (page) => enter(page, "At most", "1e-6"),
    (page) => t.press(page, "Use it"),
  ]);
  const capacity = Number(await page.locator("[data-size]").getAttribute("data-size"));
  const at = (capacity) => t.open({ ...LINK, arrivals: { ...LINK.arrivals, rate: 0.7 }, capacity });
  const [enough, tooFew] = [await at(capacity), await at(capacity - 1)];
  assert.ok((await t.measure(enough, "loss")) <= 1e-6 && (await t.measure(tooFew, "loss")) > 1e-6);
  const [number, unit] = (await seen(page, "wait_p99")).split(" ");
  t.assertClose(Number(number), 12 * (await t.measure(enough, "wait_p99")), 5e-4);
  assert.equal(unit, "µs");
});

test("text that is refused leaves the result from before it, not that of a fragment", async () => {
  const page = await t.open();
  await choose(page, "Call centre: agents for a service level");
  const before = await t.measure(page, "service_level");
  for (const text of ["30m", "2 fortnights"]) {
    await enter(page, /^Service (rate|time)/, text);
    assert.equal((await t.alerts(page)).length > 0, true, text);
    assert.equal(await t.measure(page, "service_level"), before, text);
    assert.ok(await page.locator(".measures .badge").isHidden());
    await t.act(page, page.getByRole("button", { name: "Undo" }).click());
  }
});

test("a target is in the unit of the results, and a wait asks for the largest buffer", async () => {
  const page = await t.open();
  await choose(page, "Call centre: agents for a service level");
  await enter(page, "Mean patience", "never");
  await t.showTab(page, "Size");
  await t.act(page, page.getByLabel("That keeps").selectOption("mean_wait"));
  await enter(page, "At most", "15");
  assert.match(await page.locator(".verdict").textContent(), /mean wait (\d|1[0-4])\.\d+ s/);
  await choose(page, "A link's buffer, in Mbit/s and bytes");
  await t.showTab(page, "Size");
  await t.act(page, page.getByLabel("That keeps").selectOption("mean_wait"));
  assert.match(await page.locator(".verdict").textContent(), /Capacity, largest/);
});

test("a bit rate asks for what it needs, and is never taken for packets", async () => {
  for (const [scenario, pointer] of [
    [LINK, "/arrivals/rate"],
    [{ ...t.B3, background: undefined }, "/tagged/rate"],
  ]) {
    const page = await t.open(scenario);
    await t.type(page, pointer, "700 Mbit/s");
    assert.match((await t.alerts(page)).join(), /how large is a packet/);
    await enter(page, "Link rate", "1G");
    await enter(page, "Packet size", "1500 bytes");
    assert.deepEqual(await t.alerts(page), []);
    assert.match(await page.locator(".notation").textContent(), /load 0\.7$/);
    assert.equal(await t.typed(page, pointer).inputValue(), "700 Mbit/s");
    await t.type(page, "/units/link_rate", "2 Gbps");
    assert.match(await page.locator(".notation").textContent(), /load 0\.35$/);
  }
  const page = await t.open({ ...LINK, units: { link_rate: 1e9, packet_bytes: 1500 } });
  await t.type(page, "/capacity", "64 KiB");
  assert.match(await page.locator(".notation").textContent(), /1\/43,/);
  await t.type(page, "/service/deterministic", "10 µs");
  assert.match((await t.alerts(page)).join(), /takes 12 µs on this link/);
});

test("a unit that is typed through another is adopted as it ends up", async () => {
  const page = await t.open(t.MM1);
  await enter(page, /^Service (rate|time)/, "0.5 ms");
  assert.equal(await boxAndUnit(page, "/arrival_rate"), "0.8 per ms");
  await enter(page, /^Service (rate|time)/, "0.25");
  assert.equal(await boxAndUnit(page, "/service_rate"), "0.25 ms each");
  t.assertClose(await t.measure(page, "utilization"), 0.2);
});

test("lists, targets and ranges take units, and their axes follow", async () => {
  const hourly = { ...t.MM1, arrival_rate: 5, service_rate: 3, servers: 2, units: { time: "h" } };
  const page = await t.open({ scenario: hourly, plot: "wait_cdf", table: true });
  await page.locator("aside summary").first().click();
  for (const [text, unit, times] of [
    ["10 min", "min", ["10"]],
    ["5, 10, 20 min", "min", ["5", "10", "20"]],
    ["30 s 1 min 2 min", "min", ["0.5", "1", "2"]],
    ["1 min 30 s; 100 s", "s", ["90", "100"]],
  ]) {
    await t.type(page, "/wait_at", text);
    assert.deepEqual(
      (await t.tableRows(page)).map(([time]) => time),
      [`Wait t (${unit})`, ...times],
    );
  }
  await t.showTab(page, "Size");
  await t.act(page, page.getByLabel("That keeps").selectOption("mean_wait"));
  await t.set(page, "At most", "20 s");
  assert.equal(await page.getByLabel("At most").inputValue(), "20");
  assert.match(await page.locator(".verdict").textContent(), /smallest: 5 \(mean wait 10\.9 s\)/);
  assert.equal((await t.tableRows(page))[0][1], "Mean wait (s)");
  await t.act(page, page.getByLabel("That keeps").selectOption("service_level"));
  await t.set(page, "At least", "80");
  assert.match((await t.alerts(page)).join(), /If you mean 80%/);
  await t.set(page, "At least", "90% in 2 min");
  assert.match(await page.locator(".verdict").textContent(), /smallest: 4 \(service starts within 2 min/);
  await t.showTab(page, "Sweep");
  await t.set(page, "From", "1 per 30 min");
  await t.set(page, "From", "2 per 30 min");
  assert.deepEqual(
    (await t.tableRows(page)).slice(0, 2).map(([rate]) => rate),
    ["Arrival rate (per 30 min)", "2"],
  );
  await t.showTab(page, "Over time");
  await t.set(page, "Until", "1 h 40 min");
  assert.equal(await page.locator(".clock").textContent(), "t = 5 min");
  assert.doesNotMatch(await page.locator("main").innerText(), /time unit/);
});

test("headlines fit the scenario", async () => {
  const page = await t.open(t.MM1);
  for (const name of ["mean_in_system", "mean_in_queue", "mean_sojourn", "mean_wait", "wait_probability"])
    assert.ok((await headlines(page)).includes(name), name);
  for (const preset of ["M/M/1", "M/D/1", "Erlang A: impatient callers"]) {
    await choose(page, preset);
    assert.ok(!(await headlines(page)).includes("loss"), preset);
  }
  assert.equal((await headlines(page))[0], "abandonment");
});

test("an approximation that was not asked for is checked by a simulation", async () => {
  const source = { on: { hypergeometric: { mean: 10, scv: 5 } }, off: { hypergeometric: { mean: 250, scv: 1.5 } } };
  const sources = [{ count: 40, ...source }];
  const page = await t.open(t.scenario("multiplexer", { servers: 2, capacity: 40, sources }));
  if (await page.getByRole("button", { name: "Start", exact: true }).isVisible()) await t.press(page, "Start");
  assert.match(await page.locator(".disagrees").textContent(), /simulation disagrees: loss 0\.\d+ .* times too low/);
  await t.press(page, "Export");
  assert.match(String(await t.downloaded(page, "Download Chart as CSV")), /simulation disagrees/);
});

test("All measures stays legible while a field is wrong", async () => {
  const page = await t.open(t.B3);
  await page.getByText("All measures").click();
  await t.type(page, "/buffer", "many");
  const isOnTop = await page.locator(".others").evaluate((list) => {
    const { left, width, top, height } = list.getBoundingClientRect();
    return list.contains(document.elementFromPoint(left + width / 2, top + 0.8 * height));
  });
  assert.ok(isOnTop);
});

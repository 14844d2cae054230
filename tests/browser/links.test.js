import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const GIGABIT = { link_rate: 1e9, packet_bytes: 1500 };
const hops = (last) => [
  { service_slots: 1, buffer: 4 },
  { service_slots: 10, buffer: 8, background: { load: 0.2 }, ...last },
];
const path = (last) => t.scenario("path", { tagged: { rate: 0.04, scv: 2 }, hops: hops(last), units: GIGABIT });
const TYPED = { "/hops/1/service_slots": "Mbit/s", "/hops/1/background/load": "Mbit/s", "/hops/1/buffer": "ms" };

const shown = (page, pointer) => t.typed(page, pointer).inputValue();
const said = (page, pointer) => t.field(page, pointer).textContent();
const lossOf = async (scenario) => t.measure(await t.open(scenario), "loss");
const chooseIn = (page, label, option) =>
  t.act(page, page.getByLabel(label, { exact: true }).first().selectOption({ label: option }));

test("a slow hop reads what is typed by its own link rate", async () => {
  const page = await t.open(path());
  assert.match(await said(page, "/hops/1/service_slots"), /Link rate 100 Mbit\/s/);
  await t.type(page, "/hops/1/background/load", "50 Mbit/s");
  await t.type(page, "/hops/1/buffer", "5 ms");
  t.assertClose(await t.measure(page, "loss"), await lossOf(path({ buffer: 41, background: { load: 0.5 } })));

  await t.type(page, "/hops/1/service_slots", "300 Mbit/s");
  assert.match(await said(page, "/hops/1/service_slots"), /300 Mbit\/s is 3.333 slots, which is rounded to 3: 333.3/);
  const faster = path({ service_slots: 3, buffer: 138, background: { load: 0.15 } });
  t.assertClose(await t.measure(page, "mean_delay"), await t.measure(await t.open(faster), "mean_delay"));
  // Shorter slots come nearer to what was typed, not to what it was rounded to.
  await t.type(page, "/hops/0/service_slots", "3");
  assert.equal(await shown(page, "/hops/1/service_slots"), "300");
  assert.equal(await shown(page, "/hops/1/background/load"), "50");
  assert.equal(await shown(page, "/hops/1/buffer"), "5");
  await t.type(page, "/hops/1/service_slots", "10 Gbit/s");
  assert.match((await t.alerts(page)).join(), /0.3 slots, but a packet takes at least one/);
});

test("hops keep their speeds when the first changes, and when hops are copied or removed", async () => {
  const page = await t.open({ scenario: path({ buffer: 25, background: { load: 0.5 } }), typed_in: TYPED });
  const values = (hop) => Promise.all(["background/load", "buffer"].map((key) => shown(page, `/hops/${hop}/${key}`)));
  await t.type(page, "/units/link_rate", "2 Gbit/s");
  assert.equal(await shown(page, "/hops/1/service_slots"), "100");
  await t.type(page, "/hops/0/service_slots", "500 Mbit/s");
  assert.equal(await shown(page, "/units/link_rate"), "0.5");
  assert.equal(await shown(page, "/hops/1/service_slots"), "100");
  await t.press(page, "Copy Hop 1");
  assert.deepEqual(await values(2), ["50", "3"]);
  await t.press(page, "Remove Hop 1");
  await t.press(page, "Remove Hop 1");
  assert.equal(await shown(page, "/units/link_rate"), "0.1");
  assert.deepEqual(await values(0), ["50", "3"]);
});

test("a sweep and a pin use the hop's own rate, and a sweep of its speed says what it holds", async () => {
  const scenario = path({ background: { load: 0.5 } });
  const pins = [{ name: "Faster", scenario: path({ service_slots: 5, background: { load: 0.5 } }) }];
  const sweep = { x: { field: "/hops/1/background/load", values: [0.2, 0.4] }, measure: "loss" };
  const page = await t.open({ scenario, typed_in: TYPED, pins, sweep, tab: "sweep", table: true });
  const [, first] = await t.tableRows(page);
  assert.equal(first[0], "20");
  t.assertClose(Number(first[2]), await lossOf(path({ service_slots: 5, background: { load: 0.1 } })), 1e-3);
  const x = { field: "/hops/1/service_slots", values: [5, 10] };
  const bySpeed = await t.open({ scenario, typed_in: TYPED, sweep: { ...sweep, x }, tab: "sweep", table: true });
  assert.match(
    await bySpeed.locator("main").innerText(),
    /The sweep holds “Hop 2: buffer” at 8 packets, not at 0.96 ms/,
  );
  const faster = (await t.tableRows(bySpeed)).find(([speed]) => speed === "200");
  t.assertClose(Number(faster[1]), await lossOf(path({ service_slots: 5, background: { load: 0.25 } })), 1e-3);
});

test("a loss of 0 that the order in a slot decides keeps its headline and is explained", async () => {
  const link = { service_slots: 1, buffer: 2, background: { load: 1.5 }, batch: { geometric: 3 } };
  const page = await t.open(t.scenario("tagged", { ...link, tagged: { rate: 0.2 } }));
  assert.ok(await page.locator('[data-measure="loss"]').isVisible());
  assert.match(await page.locator("main").innerText(), /goes first in its slot.*cannot be lost.*link is overloaded/s);
});

test("real units ask for the time unit, and only a model of packets starts from a link", async () => {
  const page = await t.open({ ...t.MM1, arrival_rate: 0.01, population: 5 });
  await t.press(page, "Add Real units");
  assert.equal(await t.field(page, "/units/link_rate").count(), 0);
  await t.act(page, page.getByLabel("Time unit", { exact: true }).selectOption("h"));
  assert.equal(await shown(page, "/arrival_rate"), "0.01");
  assert.match(await said(page, "/arrival_rate"), /per h/);
  const packets = await t.open(t.B3);
  await t.press(packets, "Add Real units");
  assert.equal(await t.field(packets, "/units/link_rate").count(), 1);
});

test("another time unit, or the same quantity in other units, changes no answer", async () => {
  const service = { pmf: { 2: 0.75, 10: 0.25 } };
  const scenario = t.scenario("general", { arrivals: { rate: 0.2 }, service, units: { time: "min" } });
  const page = await t.open({ scenario, typed_in: { time: "min" } });
  const wait = () => page.locator('[data-measure="mean_wait"]').locator("..").innerText();
  const expected = await wait();
  assert.match(expected, /14\s*min/);
  for (const text of ["12 per hour", "every 300 s", "0.8 erlangs", "288 a day"]) {
    await t.type(page, "/arrivals/rate", text);
    assert.equal(await wait(), expected, text);
  }
  for (const unit of ["s", "d", "min"]) {
    await t.act(page, t.field(page, "/units/time").getByRole("combobox").selectOption(unit));
    assert.equal(await wait(), expected, unit);
  }
});

test("a change of form keeps the traffic, the batches and the real units", async () => {
  const page = await t.open({
    scenario: { ...t.B3, tagged: { load: 0.2, scv: 20 }, units: GIGABIT },
    typed_in: { "/tagged/load": "Mbit/s" },
  });
  const delay = () => page.locator('[data-measure="mean_delay"]').innerText();
  const expected = await delay();
  await chooseIn(page, "Intensity", "Arrival rate");
  assert.equal(Number(await shown(page, "/tagged/rate")).toFixed(4), "200.0000");
  for (const way of ["Time unit", "Link rate and packet size"]) {
    await chooseIn(page, "Given by", way);
    assert.equal(await delay(), expected, way);
  }
  await t.type(page, "/batch/geometric", "2.5");
  await t.act(page, t.field(page, "/batch").getByRole("combobox").selectOption({ label: "Listed" }));
  assert.match(await shown(page, "/batch/pmf"), /2\D+0.5\s+3\D+0.5/);
});

test("sizing a service time under a link rate finds a faster link for the same traffic", async () => {
  // 0.8 erlangs of 12 µs packets. In M/D/1 a load of 0.5 on a 7.5 µs service waits 3.75 µs.
  const scenario = t.scenario("single-server", {
    arrivals: { rate: 0.8 },
    service: { deterministic: 1 },
    units: GIGABIT,
  });
  const size = { vary: "/service/deterministic", measure: "mean_wait", at_most: 3.75 / 12, goal: "largest" };
  const page = await t.open({ scenario, size, tab: "size" });
  assert.match(await page.locator(".verdict").innerText(), /link rate 1.6 Gbit\/s/);
  assert.match(await said(page, "/units/link_rate"), /changes this with the service time/);
  await t.press(page, "Use it");
  assert.match(await page.locator('[data-measure="mean_wait"]').first().locator("..").innerText(), /3\.75\s*µs/);
});

test("sizing the speed of a link keeps a load that was typed in Mbit/s", async () => {
  const link = (service_slots) =>
    t.scenario("tagged", {
      service_slots,
      buffer: 8,
      tagged: { rate: 0.1 },
      background: { load: 0.12 * service_slots },
    });
  const page = await t.open({
    scenario: { ...link(1), units: { link_rate: 1e8, packet_bytes: 1250 } },
    typed_in: { "/background/load": "Mbit/s" },
    size: { vary: "/service_slots", measure: "loss", at_most: 0.01, goal: "largest" },
    tab: "size",
  });
  const slots = Number(await page.locator("[data-size]").getAttribute("data-size"));
  await t.press(page, "Use it");
  assert.equal(await shown(page, "/background/load"), "12");
  assert.ok((await lossOf(link(slots))) <= 0.01 && (await lossOf(link(slots + 1))) > 0.01);
});

test("sizing the speed of a link says that a load given as a share moves with it", async () => {
  const link = { service_slots: 4, buffer: 8, tagged: { rate: 0.05 }, background: { load: 0.3 }, units: GIGABIT };
  const size = { vary: "/service_slots", measure: "loss", at_most: 0.001, goal: "largest" };
  const page = await t.open({ scenario: t.scenario("tagged", link), size, tab: "size" });
  assert.match(await page.locator(".figure:visible").innerText(), /at 0.3, not at 300 Mbit\/s. To keep its bit rate/);
});

test("a delay in real time says that it counts the slot of arrival", async () => {
  const link = { service_slots: 1, buffer: 4, tagged: { rate: 0.1 }, background: { load: 0.1 }, units: GIGABIT };
  assert.match(await (await t.open(t.scenario("tagged", link))).locator("main").innerText(), /subtract 1 slot/);
});

test("a background keeps its Mbit/s as a rate of batches, through a change of form and of link", async () => {
  const link = {
    service_slots: 2,
    buffer: 8,
    tagged: { rate: 0.1 },
    background: { load: 0.3 },
    batch: { geometric: 2 },
  };
  const page = await t.open({
    scenario: t.scenario("tagged", { ...link, buffer: 200, units: GIGABIT }),
    typed_in: { "/tagged/rate": "Mbit/s", "/background/load": "Mbit/s" },
  });
  await t.act(page, page.getByLabel("Intensity", { exact: true }).last().selectOption({ label: "Arrival rate" }));
  assert.equal(await shown(page, "/background/rate"), "300");
  await t.type(page, "/units/link_rate", "2 Gbit/s");
  t.assertClose(await t.measure(page, "utilization"), 0.25);
  await t.type(page, "/background/rate", "600 Mbit/s");
  t.assertClose(await t.measure(page, "utilization"), 0.4);
});

const FAST_ETHERNET = { link_rate: 1e8, packet_bytes: 1000 };
const buffer = (service) =>
  t.scenario("single-server", { arrivals: { rate: 0.6 }, service, capacity: 500, units: FAST_ETHERNET });

test("listed service times in real units are never rescaled to fit the link", async () => {
  const page = await t.open(buffer({ pmf: { 0.5: 0.5, 1.5: 0.5 } }));
  const box = t.field(page, "/service/pmf").getByRole("textbox");
  await t.act(page, box.fill("40 us: 0.5\n200 us: 0.5"));
  await t.act(page, box.blur());
  assert.match((await t.alerts(page)).join(), /mean of 120 µs, but a mean service takes 80 µs/);
  await t.act(page, box.fill("20 us: 0.5\n140 us: 0.5"));
  assert.deepEqual(await t.alerts(page), []);
  // Pollaczek-Khinchine, in units of 80 µs.
  t.assertClose(await t.measure(page, "mean_wait"), (0.6 * (0.25 ** 2 + 1.75 ** 2)) / 2 / 0.8, 1e-6);
});

test("traffic that was typed in Mbit/s stays the same traffic in any form, when the link changes", async () => {
  for (const form of ["Interarrival distribution", "On/off voice sources"]) {
    const page = await t.open({ scenario: buffer({ deterministic: 1 }), typed_in: { "/arrivals/rate": "Mbit/s" } });
    await t.act(page, t.field(page, "/arrivals").getByRole("combobox").first().selectOption({ label: form }));
    await t.type(page, "/units/link_rate", "200 Mbit/s");
    t.assertClose(await t.measure(page, "utilization"), 0.3, 1e-6);
  }
});

test("Size follows the capacity when it is given as a waiting room", async () => {
  const size = { vary: "/capacity", measure: "loss", at_most: 1e-3 };
  const page = await t.open({ scenario: { ...t.MM1, arrival_rate: 0.5, capacity: 5 }, size, tab: "size" });
  await t.act(page, t.field(page, "/capacity").getByRole("combobox").selectOption({ label: "Waiting room" }));
  assert.equal(await page.locator("[data-size]").getAttribute("data-size"), "8");
});

test("a rate that counts batches says so", async () => {
  const page = await t.open({ ...buffer({ deterministic: 1 }), arrivals: { rate: 0.1 }, batch: { geometric: 3 } });
  await t.type(page, "/arrivals/rate", "2500 packets/s");
  assert.match(await said(page, "/arrivals/rate"), /counts batches, so 3 times as many/);
  await t.type(page, "/arrivals/rate", "20 Mbit/s");
  assert.doesNotMatch(await said(page, "/arrivals/rate"), /counts batches/);
});

test("a service time that the link fixes says so, and no other time does", async () => {
  const page = await t.open({ ...buffer({ deterministic: 1 }), answer_within: 2 });
  assert.match(await said(page, "/service/deterministic"), /The link fixes the real mean/);
  assert.doesNotMatch(await said(page, "/answer_within"), /The link fixes/);
});

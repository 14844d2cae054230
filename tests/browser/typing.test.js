// What is typed or pasted into a box is read as it was meant, or asked about.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const CALLS = {
  scenario: t.scenario("multi-server", {
    arrival_rate: 4,
    service_rate: 0.25,
    servers: 20,
    answer_within: 0.5,
    units: { time: "min" },
  }),
  typed_in: { "/arrival_rate": "per 30 min", "/service_rate": "s", "/answer_within": "s" },
};
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
const LIST = /list of 2 values was pasted/;

const said = async (page) => (await t.alerts(page)).join(" ");
const textAt = (page, pointer) => t.field(page, pointer).innerText();
const labelAt = (page, pointer) => t.field(page, pointer).locator("label").textContent();
const readings = (page) => page.getByRole("group", { name: "Readings" }).getByRole("button").allTextContents();
/** The mean service time in the model's unit, as the results have it. */
const serviceTime = async (page) => (await t.measure(page, "mean_sojourn")) - (await t.measure(page, "mean_wait"));

async function paste(page, box, text) {
  await page.evaluate((own) => navigator.clipboard.writeText(own), text);
  await box.selectText();
  await t.act(page, box.press("Control+V"));
}

async function drop(page, box, text) {
  await box.fill("");
  const { x, y, width, height } = await box.boundingBox();
  const session = await page.context().newCDPSession(page);
  const data = { items: [{ mimeType: "text/plain", data: text }], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: x + width / 2, y: y + height / 2, data });
  await t.settled(page);
}

test("cells that are pasted, dropped or inserted into a box for one value are refused as a list", async () => {
  const page = await t.open({ ...t.MM1, service_rate: 100 }, CLIPBOARD);
  const box = t.typed(page, "/arrival_rate");
  const insert = (_, __, text) => t.type(page, "/arrival_rate", text);
  for (const put of [paste, drop, insert]) {
    for (const text of ["85\n120", "85\r\n120\r\n", "85\t120"]) {
      await put(page, box, text);
      assert.match(await said(page), LIST, put.name);
      assert.equal(await box.inputValue(), "85; 120");
    }
    await put(page, box, "85\r\n");
    t.assertClose(await t.measure(page, "utilization"), 0.85);
    await t.type(page, "/arrival_rate", "1");
  }
  await t.type(page, "/arrival_rate", "85 120");
  assert.deepEqual(await readings(page), ["85120"]);
  await t.type(page, "/arrival_rate", "1");
  await t.type(page, "/service_rate", "10 000");
  t.assertClose(await t.measure(page, "utilization"), 1e-4);
});

test("settings and questions refuse a list and offer readings, and a box for a list takes one", async () => {
  const sweep = { x: { field: "/service_rate", from: 1, to: 2, points: 3 }, measure: "mean_wait" };
  const page = await t.open({ scenario: t.MM1, tab: "sweep", sweep });
  await t.set(page, "To", "85\n120");
  assert.match(await said(page), LIST);
  await t.set(page, "To", "2,000");
  await t.press(page, "2000");
  assert.equal(await page.getByLabel("To", { exact: true }).inputValue(), "2000");

  const listed = await t.open({
    scenario: t.MM1,
    tab: "sweep",
    sweep: { ...sweep, x: { field: "/service_rate", values: [1] } },
  });
  const values = listed.getByLabel("Values", { exact: true });
  for (const [text, shown] of [
    ["85 120", "85  120"],
    ["86\n120\n", "86  120"],
    ["1\u00a0500\n2\u00a0500", "1500  2500"],
  ]) {
    await t.set(listed, "Values", text);
    assert.equal(await values.inputValue(), shown);
  }
  await t.set(listed, "Values", "5 10 000");
  await t.press(listed, "5 10000");
  assert.equal(await values.inputValue(), "5  10000");

  await t.showTab(page, "Size");
  await t.set(page, "At most", "1\t200");
  assert.match(await said(page), LIST);

  const asked = await t.open(t.MM1);
  await t.type(asked, "/arrival_rate", "700 Mbit/s");
  await t.set(asked, "Link rate", "1 Gbit/s");
  await t.set(asked, "Packet size", "1\n500");
  assert.match(await said(asked), LIST);
  await t.set(asked, "Packet size", "1,500 bytes");
  await t.press(asked, "1500 bytes");
  t.assertClose(await t.measure(asked, "utilization"), 0.7);
});

test("a cell of a table refuses a list that is inserted, and offers readings", async () => {
  const page = await t.open(
    t.scenario("network", {
      stations: [{ name: "A" }, { name: "B" }],
      classes: [
        {
          arrivals: [0.1, 0],
          service: [1, 1],
          routing: [
            [0, 1],
            [0, 0],
          ],
        },
      ],
    }),
  );
  const cell = page.getByLabel("From A to B");
  await t.act(page, cell.fill("0.5\n0.25"));
  assert.match(await said(page), LIST);
  await t.act(page, cell.fill("1,000"));
  await t.press(page, "1");
  assert.deepEqual(await t.alerts(page), []);
});

test("patience is asked as a time, and a label says what a bare number means", async () => {
  const page = await t.open(CALLS);
  assert.equal(await labelAt(page, "/patience_rate"), "Mean patience 1/θ");
  await t.type(page, "/patience_rate", "2");
  const expected = await t.measure(await t.open({ ...CALLS.scenario, patience_rate: 0.5 }), "abandonment");
  t.assertClose(await t.measure(page, "abandonment"), expected);
  await t.act(page, t.field(page, "/patience_rate").getByRole("slider").press("End"));
  assert.ok((await t.measure(page, "abandonment")) < expected);
  await t.type(page, "/patience_rate", "30 per hour");
  assert.equal(await labelAt(page, "/patience_rate"), "Abandonment rate θ");
  t.assertClose(await t.measure(page, "abandonment"), expected);

  assert.equal(await labelAt(page, "/service_rate"), "Service time 1/μ");
  await t.type(page, "/service_rate", "15 per hour");
  assert.equal(await labelAt(page, "/service_rate"), "Service rate μ");
  await t.type(page, "/arrival_rate", "every 20 s");
  assert.equal(await labelAt(page, "/arrival_rate"), "Interarrival time 1/λ");
  await t.type(page, "/answer_within", "6 per hour");
  assert.equal(await labelAt(page, "/answer_within"), "Answer within, as a rate 1/t");

  const patient = await t.open({ ...t.MM1, patience_rate: 0 });
  assert.equal(await t.typed(patient, "/patience_rate").inputValue(), "never abandons");
  assert.equal(await labelAt(patient, "/patience_rate"), "Mean patience 1/θ");
});

test("clock times, nouns and sums are read, and a doubt is settled by a button", async () => {
  const page = await t.open(CALLS);
  await t.typed(page, "/service_rate").selectText();
  await t.act(page, t.typed(page, "/service_rate").pressSequentially("4:35"));
  assert.match(await textAt(page, "/service_rate"), /Read as 275 s/);
  t.assertClose(await serviceTime(page), 275 / 60);
  for (const sum of ["180 s + 30 s", "3 min + 30 s wrap-up"]) {
    await t.type(page, "/service_rate", "4 min");
    await t.type(page, "/service_rate", sum);
    t.assertClose(await serviceTime(page), 3.5);
  }
  await t.type(page, "/service_rate", "4 min");
  await t.type(page, "/service_rate", "4:35");
  assert.deepEqual(await readings(page), ["4 h 35 min", "4 min 35 s"]);
  await t.press(page, "4 min 35 s");
  t.assertClose(await serviceTime(page), 275 / 60);

  await t.type(page, "/arrival_rate", "12 admissions a day");
  assert.match(
    await textAt(page, "/arrival_rate"),
    /Read as 12 per d.*"admissions" is taken as naming what is counted/,
  );
  await t.type(page, "/service_rate", "2 h");
  await t.type(page, "/service_rate", "4:30");
  t.assertClose(await serviceTime(page), 270);

  await t.type(page, "/service_rate", "5 ms");
  await t.type(page, "/arrival_rate", "2,000 requests/s");
  assert.deepEqual(await readings(page), ["2000 requests/s", "2 requests/s"]);
  await t.press(page, "2000 requests/s");
  t.assertClose(await t.measure(page, "utilization"), 0.5);
});

test("machine repair speaks of machines and gives those running, and Engset keeps its customers", async () => {
  const page = await t.open();
  await t.choose(page, "Machine repair");
  assert.match(await page.locator(".headline").first().innerText(), /Machines running/);
  t.assertClose((await t.measure(page, "mean_outside")) + (await t.measure(page, "mean_in_system")), 10);
  assert.match(await page.locator(".form").first().innerText(), /Failure rate[^]*Repairers[^]*Machines/);
  for await (const name of t.everyTab(page))
    if (name !== "My trace") assert.doesNotMatch(await page.locator("main").innerText(), /customer/i, name);
  await t.showTab(page, "Animation");
  await page.getByRole("button", { name: "One event" }).click();
  await page
    .getByText(/A machine (failed|is running)/)
    .first()
    .waitFor();
  await t.choose(page, "Engset: few callers");
  await t.showTab(page, "Distributions");
  assert.ok((await t.measure(page, "mean_outside")) > 0);
  assert.doesNotMatch(await page.locator("main").innerText(), /machine/i);
});

// A chain's own names and units hold on the page.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const { presets } = t.readJson("src/models/custom/about.json");
const preset = (start) => t.scenario("custom", presets.find(({ title }) => title.startsWith(start)).scenario);
const fill = (page, label, text) => t.act(page, page.getByLabel(label, { exact: true }).fill(text));
const retype = async (page, label, text) => {
  await page.getByLabel(label, { exact: true }).clear();
  await t.act(page, page.getByLabel(label, { exact: true }).pressSequentially(text));
};
const valueOf = (page, label) => page.getByLabel(label, { exact: true }).inputValue();
const firstColumn = async (page) => (await t.tableRows(page)).slice(1).map(([first]) => first);
const RUIN = [
  [1, 0, 0, 0, 0],
  [0.5, 0, 0.5, 0, 0],
  [0, 0.5, 0, 0.5, 0],
  [0, 0, 0.5, 0, 0.5],
  [0, 0, 0, 0, 1],
];
const ruin = (fields) =>
  t.scenario("custom", { transition: RUIN, states: [..."01234"], start: "2", target: "state == 4", ...fields });

test("states named 0 to 4 stand at those values, in the results and over time", async () => {
  const page = await t.open({ scenario: ruin({ start: "1" }), tab: "transient", until: 4, frame: 0, table: true });
  assert.equal(await t.measure(page, "target_probability"), 0.25);
  t.assertClose(await t.measure(page, "mean_state"), 1);
  assert.deepEqual((await t.tableRows(page))[2].slice(0, 2), ["1", "1"]);
  assert.match(await page.locator(".headline").textContent(), /Mean time, target met or not/);
  await t.showTab(page, "How it works");
  assert.match(await page.locator(".explain").textContent(), /h2=0\.5h1\+0\.5h3.*h1=0\.25/s);
});

test("a state diagram's table and export hold the states as they are drawn", async () => {
  const events = [
    { name: "up", rate: 1, then: { n: "n + 1" } },
    { name: "down", rate: 2, then: { n: "n - 1" } },
  ];
  const chain = t.scenario("custom", { variables: [{ name: "n", min: 5, max: 8 }], events });
  const page = await t.open({ scenario: chain, table: true });
  assert.deepEqual(await firstColumn(page), ["5", "6", "7", "8"]);
  await t.press(page, "Export");
  assert.match(String(await t.downloaded(page, "Download Chart as CSV")), /\n5,0\.533.*\n8,0\.066/s);
  const pinned = { ...chain, variables: [{ name: "n", min: 3, max: 4 }] };
  const both = await t.open({ scenario: chain, pins: [{ name: "Low", scenario: pinned }], table: true });
  assert.deepEqual(await firstColumn(both), ["3", "4", "5", "6", "7", "8"]);
  const line = await t.open({ scenario: preset("A line"), table: true });
  assert.deepEqual((await firstColumn(line)).slice(0, 4), ["0,0", "0,1", "0,2", "1,0"]);
});

test("worded states keep their names in every table, and have no mean", async () => {
  const page = await t.open({ scenario: preset("A transition"), table: true, plot: "state" });
  for (const tab of ["Distributions", "Simulate", "Over time"]) {
    await t.showTab(page, tab);
    assert.deepEqual(await firstColumn(page), ["Sun", "Cloud", "Rain"], tab);
  }
  assert.equal(await page.locator('[data-measure="mean_state"]').count(), 0);
  const rain = await t.measure(page, "state_3_probability");
  await t.press(page, "Give each move a slider");
  t.assertClose(await t.measure(page, "state_3_probability"), rain);
  await t.showTab(page, "Distributions");
  assert.match(await page.locator(".figure .scene canvas").getAttribute("aria-label"), /Sun has.*Rain has/);
});

test("renaming a variable, an event or a parameter changes every use, and no answer", async () => {
  const sweep = { x: { field: "/parameters/mu", values: [1, 2] }, measure: "mean_n" };
  const page = await t.open({ scenario: preset("Your own"), tab: "rules", sweep });
  const sojourn = await t.measure(page, "sojourn");
  // It is typed through "m" and "mu", which is a parameter.
  await retype(page, "Name of variable 1", "mugs");
  await retype(page, "Name of event 1", "join");
  await t.press(page, "Rename mu");
  await t.set(page, "New name of mu", "speed");
  assert.equal(await valueOf(page, "Value of measure 1"), "mean(mugs) / join_rate");
  assert.equal(await valueOf(page, "Then of event 2"), "mugs = mugs - 1");
  assert.equal(await valueOf(page, "Rate of event 2"), "speed");
  assert.equal(await t.measure(page, "sojourn"), sojourn);
  await t.showTab(page, "Sweep");
  assert.deepEqual(await t.alerts(page), []);
});

test("renaming or renumbering states changes every use, and no answer", async () => {
  const measures = [{ name: "rich", value: "mean(state >= 3)" }];
  const page = await t.open({ scenario: ruin({ start: "1", measures }), tab: "rules" });
  for (const names of ["1, 2, 3, 4, 5", "Broke, Low, Even, Well off, Very rich", "0, 10, 20, 30, 40"]) {
    await retype(page, "State names", names);
    assert.deepEqual(await t.alerts(page), [], names);
    assert.equal(await t.measure(page, "target_probability"), 0.25, names);
    assert.equal(await t.measure(page, "rich"), 0.25, names);
  }
  assert.equal(await valueOf(page, "Target"), "state == 40");
});

test("a matrix is pasted with its labels, however it was copied", async () => {
  const page = await t.open({ scenario: preset("A transition"), tab: "rules" });
  const pastes = {
    "\tUp\tDown\r\nUp\t0,9\t0,1\r\nDown\t0,5\t0,5\r\n": "Up, Down",
    "from/to,Down,Up\nUp,0.1,0.9\nDown,0.5,0.5": "Up, Down",
    "  A   B\nA 0.9 0.1\nB 1/2 1/2": "A, B",
    "In use\t90%\t10%\nIn repair\t50%\t50%": "In use, In repair",
    "Yes No\n.9 .1\n.5 .5": "Yes, No",
    "\t0\t1\n0\t0.9\t0.1\n1\t0.5\t0.5": "0, 1",
    "| | a | e |\n|---|---|---|\n| a | 0.9 | 0.1 |\n| e | 0.5 | 0.5 |": "a, e",
  };
  for (const [text, names] of Object.entries(pastes)) {
    await t.type(page, "/transition", text);
    assert.deepEqual(await t.alerts(page), [], text);
    assert.equal(await valueOf(page, "State names"), names);
    t.assertClose(await t.measure(page, "state_1_probability"), 5 / 6);
  }
  await t.type(page, "/transition", "\tUp\tOff\nUp\t0.9\t0.1\nDown\t0.5\t0.5");
  assert.match((await t.alerts(page)).join(), /"Down" has no column/);
});

test("parameters take units, and ask where the rules leave them open", async () => {
  const page = await t.open(preset("Two-state"));
  await t.type(page, "/parameters/fail", "0.001 per hour");
  await t.type(page, "/parameters/repair", "30 min");
  t.assertClose(await t.measure(page, "availability"), 2 / 2.001);
  const open = preset("Two-state");
  open.parameters = { ...open.parameters, share: 0.5 };
  open.events = open.events.with(0, { ...open.events[0], rate: "fail * share" });
  const other = await t.open({ ...open, units: { time: "min" } });
  await t.type(other, "/parameters/fail", "6 per hour");
  await t.press(other, "A rate");
  assert.deepEqual(await t.alerts(other), []);
  t.assertClose(await t.measure(other, "availability"), 0.5 / 0.55);
});

test("Edit as a custom model keeps the times and their units", async () => {
  const scenario = { ...t.MM1, arrival_rate: 0.25, service_rate: 1 / 3, units: { time: "min" } };
  const page = await t.open({ scenario, typed_in: { "/arrival_rate": "per h", "/service_rate": "s" } });
  const shown = (name) => page.locator(`dd:has([data-measure="${name}"])`).textContent();
  const wait = await shown("mean_wait");
  await t.press(page, "Edit as a custom model");
  assert.equal(await shown("wait"), wait);
  assert.equal(await t.typed(page, "/parameters/lambda").inputValue(), "15");
  assert.equal(await t.typed(page, "/parameters/mu").inputValue(), "180");
});

test("a sweep marks the points at which the cut-off holds real mass", async () => {
  const page = await t.open({ ...t.MM1, arrival_rate: 3.5, servers: 5 });
  await t.press(page, "Edit as a custom model");
  await t.showTab(page, "Sweep");
  await t.act(page, page.getByLabel("Against", { exact: true }).selectOption("/parameters/c"));
  await t.press(page, "Table");
  const [titles, ...rows] = await t.tableRows(page);
  assert.match(titles[2], /Distorted by the cut-off/);
  assert.deepEqual(
    rows.filter(([, value]) => value === "–").map(([servers]) => servers),
    ["1", "2", "3"],
  );
  assert.match(await page.locator(".figure .notes").textContent(), /may be unstable/);
});

test("names that JavaScript knows are names like any other", async () => {
  const page = await t.open({ scenario: preset("Your own"), tab: "rules" });
  const sojourn = await t.measure(page, "sojourn");
  await fill(page, "Name of measure 1", "__proto__");
  assert.equal(await t.measure(page, "__proto__"), sojourn);
  await fill(page, "Name of measure 1", "toString");
  await fill(page, "Name of variable 1", "constructor");
  await t.press(page, "Rename mu");
  await t.set(page, "New name of mu", "__proto__");
  const again = await t.open(await t.shareLink(page));
  assert.equal(await t.measure(again, "toString"), sojourn);
  for (const tab of ["Distributions", "Simulate", "Over time"]) {
    await t.showTab(again, tab);
    assert.deepEqual(await t.alerts(again), [], tab);
  }
});

const REPAIR = t.scenario("custom", {
  parameters: { fail: 0.1 },
  variables: [{ name: "down", max: 1 }],
  events: [
    { name: "failure", when: "down == 0", rate: "fail", then: { down: 1 } },
    { name: "repair", when: "down == 1", rate: 0.4, then: { down: 0 } },
  ],
  units: { time: "h" },
});

test("the rules keep their time unit when results are shown in another", async () => {
  const page = await t.open({ scenario: REPAIR, typed_in: { "/parameters/fail": "per h" }, tab: "rules" });
  const menu = t.field(page, "/units/time").getByRole("combobox");
  await t.act(page, menu.selectOption("min"));
  assert.equal(await menu.inputValue(), "h");
  assert.match(await page.locator("body").innerText(), /now shown in min.*rates are per h/s);
  t.assertClose(await t.measure(page, "mean_down"), 0.2);
});

test("switching back to a form restores the chain that it held", async () => {
  const page = await t.open({ scenario: REPAIR, tab: "rules" });
  const choose = (label) => t.act(page, page.getByLabel("Given as", { exact: true }).selectOption({ label }));
  await choose("Generator matrix");
  assert.match(await page.locator(".notice").innerText(), /new example/);
  await choose("Transition matrix");
  await choose("Variables and events");
  t.assertClose(await t.measure(page, "mean_down"), 0.2);
});

test("pasted labels give way to names that are changed afterwards", async () => {
  const page = await t.open({ scenario: t.scenario("custom", { transition: [[1]] }), tab: "rules" });
  const matrix = t.field(page, "/transition").getByRole("textbox");
  await t.act(page, matrix.fill("Up Down\nUp 0.9 0.1\nDown 0.5 0.5"));
  await t.act(page, page.getByLabel("State names", { exact: true }).fill("Down, Up"));
  assert.equal(await matrix.inputValue(), "0.9  0.1\n0.5  0.5");
});

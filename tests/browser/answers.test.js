// What stands between a right number and its reader: what it describes, its digits, its name, its unit and its label.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const CENTRE = t.scenario("multi-server", {
  arrival_rate: 20,
  service_rate: 1 / 3,
  servers: 20,
  patience_rate: 0.5,
  answer_within: 1 / 3,
  units: { time: "min" },
});
const STAFFING = { vary: "/servers", measure: "service_level", at_least: 0.8 };
const sizing = (scenario, size = STAFFING, rest = {}) => t.open({ scenario, tab: "size", size, ...rest });
const answerOf = async (page) => Number(await page.locator("[data-size]").getAttribute("data-size"));
const textOf = (page, selector) => page.locator(selector).first().textContent();
const legend = (page) => page.locator(".panel canvas").first().getAttribute("aria-label");
async function exported(page, what) {
  await t.press(page, "Export");
  const file = String(await t.downloaded(page, `Download ${what}`));
  await page.keyboard.press("Escape");
  return file;
}
const TEXT_EXPORTS = [
  "Chart as SVG",
  "Chart as CSV",
  "Chart as a LaTeX table",
  "Measures as CSV",
  "Measures as a LaTeX table",
];

test("under Size the headlines name their value, and every export states the answer", async () => {
  const page = await sizing(CENTRE);
  const agents = await answerOf(page);
  assert.ok(agents > 50);
  assert.match(
    await textOf(page, ".scope"),
    new RegExp(`servers 20, as in the form, and not .* answer .servers ${agents}.$`),
  );
  for (const what of [...TEXT_EXPORTS, "Chart as PNG, 3840 × 2400"])
    assert.match(await exported(page, what), new RegExp(`smallest: ${agents} `), what);
  assert.doesNotMatch(await exported(page, "Chart as CSV"), /servers"+:20\b/);
  const measures = await exported(page, "Measures as CSV");
  assert.match(measures, new RegExp(`Quantity,At the answer: servers ${agents},Current: servers 20,`));
  const { answer, result_describes } = JSON.parse(await exported(page, "Everything as JSON")).exported;
  assert.match(result_describes, /servers 20/);
  await t.press(page, "Use it");
  assert.equal(await t.measure(page, "service_level"), answer.result.measures.service_level);
  assert.equal(await textOf(page, ".scope"), `With servers ${agents}, which is the answer`);
});

test("an unstable form shows no headlines, and the answer is still exported", async () => {
  const page = await sizing({ ...CENTRE, patience_rate: undefined });
  assert.ok(await page.locator(".results").isHidden());
  const head = `Quantity,At the answer: servers ${await answerOf(page)},scenario`;
  assert.ok((await exported(page, "Measures as CSV")).includes(head));
});

test("a phone's glance names the value too, and a question slide keeps the answer back", async () => {
  const phone = await t.open(
    { scenario: CENTRE, tab: "size", size: STAFFING },
    { viewport: { width: 390, height: 700 } },
  );
  await t.act(phone, t.typed(phone, "/answer_within").scrollIntoViewIfNeeded());
  assert.match(await phone.locator(".glance").innerText(), /With servers 20/);
  const slide = await sizing(CENTRE, STAFFING, { hidden: true });
  assert.doesNotMatch(await slide.locator("main").innerText(), new RegExp(`\\b${await answerOf(phone)}\\b`));
});

test("the headlines say what they describe under every chart of something else", async () => {
  const page = await t.open(t.MM1);
  assert.equal(await textOf(page, ".scope"), "");
  for (const [tab, words] of [
    ["Sweep", /arrival rate 0\.8 per time unit, as in the form/],
    ["Over time", /long run/],
    ["Simulate", /not from this run/],
  ]) {
    await t.showTab(page, tab);
    assert.match(await textOf(page, ".scope"), words);
  }
});

test("Use it gives the achieved measure, even where a load was typed in erlangs", async () => {
  const size = { vary: "/service_rate", measure: "mean_wait", at_most: 0.5 };
  const page = await sizing({ ...t.MM1, servers: 4, units: { time: "min" } }, size);
  await t.type(page, "/service_rate", "2 min");
  await t.type(page, "/arrival_rate", "3 erlangs");
  await t.press(page, "Use it");
  t.assertClose(await t.measure(page, "mean_wait"), 0.5, 1e-6);
  assert.equal(await t.field(page, "/service_rate").locator(".unit").textContent(), "min each");
});

test("a share next to 1 shows its distance in headlines, Compare, text, LaTeX and messages", async () => {
  const scenario = { ...t.MM1, arrival_rate: 0.9999996 };
  const page = await t.open({ scenario, tab: "compare", note: "Busy for {utilization}." });
  assert.equal(await textOf(page, '[data-measure="utilization"]'), "99.99996%");
  assert.equal(await textOf(page, '[data-measure="wait_probability"]'), "0.9999996");
  assert.match(await textOf(page, ".notation"), /load 0\.9999996$/);
  assert.match(await textOf(page, ".words"), /Busy for 0\.9999996\./);
  assert.match(await page.getByRole("region", { name: "What differs" }).innerText(), /Utilization\s+0\.9999996/);
  assert.match(await exported(page, "Measures as a LaTeX table"), /Utilization & \$0\.9999996\$/);
  await t.type(page, "/arrival_rate", "1.0000001");
  assert.match((await t.alerts(page)).join(), /1\.0000001/);
  const strict = await sizing(CENTRE, { ...STAFFING, at_least: 0.999996 });
  assert.equal(await strict.getByLabel("At least").inputValue(), "99.9996%");
  assert.match(await textOf(strict, ".verdict"), /: 99\.999[6-9]\d*%/);
});

test("the service level is named for the wait that it counts", async () => {
  const page = await t.open({ scenario: { ...CENTRE, answer_within: 20 }, tab: "simulate", arrivals: 1000 });
  for (const part of [".headline", ".panel table"])
    assert.match(await textOf(page, part), /Service starts within 20 min/);
});

test("each measure keeps its target while another is chosen", async () => {
  const page = await sizing(CENTRE);
  const choose = (name) => t.act(page, page.getByLabel("That keeps").selectOption(name));
  await t.set(page, "At least", "93%");
  await choose("mean_wait");
  await t.set(page, "At most", "7 s");
  await choose("service_level");
  assert.equal(await page.getByLabel("At least").inputValue(), "93%");
  await choose("mean_wait");
  assert.equal(await page.getByLabel("At most").inputValue(), "7");
});

test("Size's chart holds and marks its answer, in the unit of the target", async () => {
  const page = await sizing(CENTRE, STAFFING, { table: true });
  const agents = await answerOf(page);
  const [head, ...rows] = await t.tableRows(page);
  assert.deepEqual(head.slice(1), ["Service starts within 0.3333 min (%)", "Answer (%)"]);
  const at = (servers) => rows.find(([own]) => own === String(servers));
  assert.ok(Number(at(agents - 1)[1]) < 80 && Number(at(agents)[1]) >= 80 && Number(at(agents + 1)[1]) > 80);
  assert.deepEqual(
    rows.filter((row) => row[2] !== "–"),
    [[String(agents), at(agents)[1], at(agents)[1]]],
  );
  const real = await sizing(t.MM1, { vary: "/arrival_rate", measure: "mean_wait", at_most: 2 }, { table: true });
  const marked = (await t.tableRows(real)).slice(1).find((row) => row[2] !== "–");
  t.assertClose(Number(marked[0]), 2 / 3, 1e-6);
  t.assertClose(Number(marked[1]), 2, 1e-6);
});

test("a legend states what differs, unless somebody named the scenario", async () => {
  const page = await t.open({ ...t.MM1, servers: 2 });
  await t.type(page, "/arrival_rate", "5 an hour");
  await t.type(page, "/service_rate", "10 min");
  await t.press(page, "Pin");
  await t.type(page, "/servers", "3");
  assert.match(await legend(page), /Current: servers 3; Pin A: servers 2$/);
  for (const what of TEXT_EXPORTS) assert.match(await exported(page, what), /Pin A: servers 2/, what);
  await t.type(page, "/service_rate", "10.0001 min");
  await t.showTab(page, "Sweep");
  await t.act(page, page.getByLabel("Against", { exact: true }).selectOption("/servers"));
  assert.match(await legend(page), /Current: service time 10\.0001 min each; Pin A: service time 10 min each$/);

  const jobs = t.scenario("scheduling", { policy: "ps", classes: [{ rate: 0.5, service: { exponential: 1 } }] });
  const pins = ["Pin A", "Mine"].map((name) => ({ name, scenario: { ...jobs, policy: "srpt" } }));
  assert.match(await legend(await t.open({ scenario: jobs, pins })), /Current: policy \w.*; Pin A: policy \w.*; Mine$/);
});

test("a simulated answer says so in its verdict, its badge and its export", async () => {
  const scenario = t.scenario("general", {
    arrivals: { rate: 2 },
    service: { lognormal: { mean: 1, scv: 2 } },
    servers: 3,
  });
  const page = await sizing(scenario, { vary: "/servers", measure: "mean_wait", at_most: 0.3 });
  if (await page.getByRole("button", { name: "Start", exact: true }).isVisible()) await t.press(page, "Start");
  assert.match(await textOf(page, ".verdict"), /; simulated\)/);
  assert.equal(await textOf(page, ".panel .badge"), "simulated");
  assert.match(await exported(page, "Chart as CSV"), /\(simulated, seed 1; Burstlab\)/);
});

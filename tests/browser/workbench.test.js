import assert from "node:assert/strict";
import { test } from "node:test";
import { PNG } from "pngjs";
import * as t from "./harness.js";

test("a sweep with pins goes through its link unchanged", async () => {
  const page = await t.open(t.B3);
  await t.showTab(page, "Sweep");
  await t.press(page, "More");
  await t.set(page, "Points", "5");
  await t.press(page, "Pin");
  await t.press(page, "Pin without bursts");
  await t.type(page, "/buffer", "8");
  await t.act(page, page.getByLabel("Against", { exact: true }).selectOption("/service_slots"));
  await t.press(page, "Table");
  const rows = await t.tableRows(page);
  assert.deepEqual(rows[0], [
    "Service time (slots)",
    "Current: buffer 8 packets",
    "Pin A: buffer 16 packets",
    "Without bursts",
  ]);
  assert.equal(rows[3][2], "0.20330165");
  assert.deepEqual(await t.tableRows(await t.open(await t.shareLink(page))), rows);
});

test("an infeasible point is a gap with its reason, and simulation is drawn over the rest", async () => {
  const sweep = { x: { field: "/arrival_rate", values: [0.5, 1.5] }, measure: "mean_wait", simulate: true };
  const page = await t.open({ scenario: t.MM1, tab: "sweep", sweep, table: true });
  const [, solved, gap] = await t.tableRows(page);
  assert.ok(solved[1] === "1" && Number(solved[3]) < 1.02 && Number(solved[4]) > 0.98, String(solved));
  assert.deepEqual(gap, ["1.5", "–", "–", "–", "–"]);
  assert.match(await page.locator(".notes").textContent(), /gap.*Unstable/);
});

test("two fields make a family of curves or a heat map", async () => {
  const page = await t.open({ scenario: t.B3, tab: "sweep" });
  await t.press(page, "More");
  await t.act(page, page.getByLabel("Second field").selectOption("/buffer"));
  const curves = await t.dataPixels(page.locator(".panel canvas"));
  await t.press(page, "Heat map");
  assert.ok(curves > 1000 && (await t.dataPixels(page.locator(".panel canvas"))) > 5 * curves);
});

test("a long sweep shows its points as they come, and can be cancelled", async () => {
  const page = await t.open({
    scenario: { ...t.B3, buffer: 1500 },
    tab: "sweep",
    table: true,
    sweep: { x: { field: "/tagged/scv", from: 2, to: 50, points: 3 }, measure: "loss" },
  });
  await t.press(page, "More");
  await page.getByLabel("Points").fill("10000");
  await page.keyboard.press("Enter");
  await page.getByText("The first 500 of 10000 rows").waitFor();
  await page.locator(".figure tbody tr").first().filter({ hasText: /^2\d/ }).waitFor();
  await t.press(page, "Cancel");
  assert.equal(await page.locator(".figure").getAttribute("data-state"), "stale");
  assert.match(await page.locator(".figure tbody tr").first().textContent(), /^2\d/);
  await t.set(page, "Points", "10001");
  assert.match((await t.alerts(page)).join(), /at most 10000/);
});

test("sizing finds the capacity, or says that there is none", async () => {
  const page = await t.open({ scenario: t.MM1, tab: "size" });
  await t.act(page, page.getByLabel("Value of").selectOption("/capacity"));
  await t.act(page, page.getByLabel("That keeps").selectOption("loss"));
  await t.set(page, "At most", "1e-9");
  assert.equal(await page.locator("[data-size]").getAttribute("data-size"), "86");
  assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 500);
  await t.press(page, "Use it");
  assert.equal(await t.typed(page, "/capacity").inputValue(), "86");
  await t.type(page, "/arrival_rate", "1.5");
  assert.match(await page.locator(".verdict").textContent(), /Cannot be reached: loss stays above 1\/3/);
});

test("up to eight pins are named and compared", async () => {
  const page = await t.open({ scenario: t.MM1, tab: "compare" });
  await t.press(page, "Pin");
  await t.act(page, page.getByLabel("Name of pin 1").fill("One server"));
  await t.type(page, "/servers", "2");
  const text = await page.getByRole("region", { name: "What differs" }).innerText();
  assert.match(text, /Current\s+One server\s+Servers\s+2\s+1\s+Accuracy/);
  for (let pin = 1; pin < 8; pin++) await t.press(page, "Pin");
  assert.ok(await page.getByRole("button", { name: "Pin", exact: true }).isDisabled());
});

test("the three methods stand beside a simulation with their errors", async () => {
  const page = await t.open({ scenario: t.readJson("tests/reference/multiplexer.json")[3].scenario, tab: "methods" });
  assert.match(
    await page.getByRole("region", { name: "side by side" }).innerText(),
    /Exact\s+0\.1086[^]*Superposition\s+0\.1048\s+−3\.4%[^]*Aggregation\s+0\.09404\s+−13\.4%[^]*Simulation\s+0\.1\d*\s±/,
  );
  await page.getByText("Superposed process: superposition").click();
  assert.equal(
    await page.getByRole("region", { name: "Superposed process: Superposition" }).getByRole("row").count(),
    13,
  );
});

test("real units give delays in seconds", async () => {
  const page = await t.open({
    scenario: { ...t.B3, units: { link_rate: 1e6, packet_bytes: 375 } },
    plot: "delay",
    table: true,
  });
  assert.match(await page.locator(".headline").textContent(), /28\.04 ms/);
  assert.equal((await t.tableRows(page))[0][0], "Delay (ms)");
});

test("exports state their scenario and keep labels as text", async () => {
  const name = '=HYPERLINK("x") <b>50%</b>';
  const page = await t.open(
    { scenario: t.B3, pins: [{ name, scenario: { ...t.B3, buffer: 4 } }] },
    { permissions: ["clipboard-read", "clipboard-write"] },
  );
  await t.press(page, "Export");
  const png = PNG.sync.read(await t.downloaded(page, "Download Chart as PNG, 3840 × 2400"));
  assert.deepEqual([png.width, png.height], [3840, 2400]);
  const [svg, csv, latex, measures] = [
    await t.downloaded(page, "Download Chart as SVG"),
    await t.downloaded(page, "Download Chart as CSV"),
    await t.downloaded(page, "Download Chart as a LaTeX table"),
    await t.downloaded(page, "Download Measures as CSV"),
  ].map(String);
  for (const text of [svg, csv, latex, measures]) assert.match(text, /service_slots/);
  assert.match(svg, /&lt;b&gt;50%/);
  assert.doesNotMatch(svg, /<b>/);
  for (const table of [csv, measures]) assert.ok(table.includes(`"'=HYPERLINK(`) && !/(^|,)"?=/m.test(table));
  assert.match(latex, /\$<\$b\$>\$50\\%/);
  const json = JSON.parse(await t.downloaded(page, "Download Everything as JSON"));
  assert.deepEqual([json.scenario, json.exported.result.measures.loss], [t.B3, await t.measure(page, "loss")]);
  await t.press(page, "Copy Chart as SVG");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), svg);
  await t.press(page, "Copy Chart as PNG, 3840 × 2400");
  await page.waitForFunction(async () => (await navigator.clipboard.read())[0].types.includes("image/png"));
});

test("every gallery entry opens to a drawn chart with no error", async () => {
  const page = await t.open();
  const entries = t.readJson("www/content/gallery.json").flatMap(({ entries }) => entries);
  await t.browse(page, "Figures");
  await page.locator(".card canvas[data-drawn]").first().waitFor();
  assert.ok((await t.dataPixels(page.locator(".card canvas[data-drawn]").first())) > 100);
  await page.keyboard.press("Escape");
  for (const [index, { title }] of entries.entries()) {
    await t.openFigure(page, index);
    await t.act(page, page.getByRole("heading", { name: title }).waitFor());
    if (await page.getByRole("button", { name: "Start", exact: true }).isVisible()) await t.press(page, "Start");
    assert.deepEqual(await t.alerts(page), [], title);
    assert.doesNotMatch(await page.locator(".panel .notes").textContent(), /gap|no result|not drawn|no such/, title);
    assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 300, title);
  }
});

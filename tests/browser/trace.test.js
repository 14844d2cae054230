import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import * as t from "./harness.js";

const summary = (page) => page.locator(".summary").textContent();
const fitted = (page) => t.act(page, page.getByText("Use the fit in").waitFor());

test("the example is described, fitted, replayed and put into each model", async () => {
  const page = await t.open({ scenario: t.B3, tab: "trace" });
  await t.press(page, "Generated example");
  await fitted(page);
  assert.match(
    await summary(page),
    /simulated, not measured.*50000 rows of “interarrival”, as interarrival times in s.*Fit by (tuned )?EM.*within 2 times of replay/,
  );
  for (const chart of ["Interarrival times", "Autocorrelation", "Dispersion", "Wait by capacity", "Loss by capacity"]) {
    await t.press(page, chart);
    assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 500, chart);
  }
  await t.act(page, page.getByLabel("Phases").selectOption("4"));
  assert.match(await summary(page), /Fit by (tuned )?EM/);
  await t.press(page, "Table");
  const [titles, ...rows] = await t.tableRows(page);
  const [replay, fit] = ["Replay", "Fit, exact"].map((title) =>
    Number(rows.find(([capacity]) => capacity === "20")[titles.indexOf(title)]),
  );
  t.assertClose(fit, replay, 0.25);
  await t.set(page, "Capacity", "20");
  for (const model of ["One stream among others", "Cell discarding", "On/off multiplexer", "Single server"]) {
    await t.showTab(page, "My trace");
    await t.act(
      page,
      page
        .getByRole("button", { name: model, exact: true })
        .click()
        .then(() => page.locator("aside").waitFor()),
    );
    assert.deepEqual(await t.alerts(page), [], model);
    assert.ok((await t.measure(page, "loss")) > 0, model);
  }
  t.assertClose(await t.measure(page, "loss"), fit, 1e-4);
  const view = JSON.parse(inflateSync(Buffer.from((await t.shareLink(page)).split("#v1=")[1], "base64url")));
  assert.deepEqual(
    [Object.keys(view).sort(), view.scenario.arrivals.d0.length],
    [["scenario", "typed_in", "version"], 4],
  );
});

test("an unclear paste is asked about and can be corrected", async () => {
  const page = await t.open({ scenario: t.B3, tab: "trace" });
  await page.getByLabel("Pasted trace").fill("3\n1\n4\n1\n5\n9\n2\n6\n5\n3\n5\n6");
  await t.press(page, "Read the pasted text");
  assert.match(await page.getByRole("alert").textContent(), /interarrival times \(gaps\), counts or timestamps/);
  await t.press(page, "interarrival times");
  await t.act(page, page.getByLabel("Unit", { exact: true }).selectOption("ms"));
  assert.match(await summary(page), /12 rows.*as interarrival times in ms.*rate 240 per s/);
});

test("a file is picked or dropped, and even gaps are replayed without a fit", async () => {
  const page = await t.open(t.B3);
  const text = `Time;Note\n${Array.from({ length: 50 }, (_, index) => `${index},5;x`).join("\n")}\nn/a;x`;
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "dropped.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, text);
  await t.act(page, page.getByText("dropped.csv").waitFor());
  assert.match(
    await summary(page),
    /50 rows of “Time”, as timestamps in s; 1 skipped \(not a number or a time, first on line 52\).*no bursty process fits/,
  );
});

test("a trace past the limit is refused, from samples or by counting", async () => {
  const page = await t.open({ scenario: t.B3, tab: "trace" });
  for (const [rows, message] of [
    [8e6, /about 8 million rows/],
    [5_000_200, /limit of 5000000 rows/],
  ]) {
    const buffer = Buffer.from(`gap\n${"1\n".repeat(rows)}`);
    await page.locator('.panel [type="file"]').setInputFiles({ name: "long.csv", mimeType: "text/csv", buffer });
    await page.getByRole("alert").filter({ hasText: message }).waitFor();
    assert.ok(await page.locator(".summary").isHidden());
  }
});

test("an exported chart of a trace names the trace, not the page's scenario", async () => {
  const page = await t.open({ scenario: t.B3, tab: "trace" });
  await t.press(page, "Generated example");
  await t.act(page, page.getByText("Use the fit in").waitFor());
  await t.press(page, "Export");
  const svg = String(await t.downloaded(page, "Download Chart as SVG"));
  assert.match(svg, /Trace: Generated example/);
  assert.doesNotMatch(svg, /service_slots/);
});

const pick = (page, file) => page.locator('.panel [type="file"]').setInputFiles(file);

test("a workbook and a packed capture are shown beside their times, and a stretch is picked", async () => {
  const page = await t.open({ scenario: t.B3, tab: "trace" });
  for (const [file, shown] of [
    ["arrivals.xlsx", /rate 0\.000279295 per s|2\.79295 × 10⁻⁴ per s/],
    ["capture.pcapng.gz", /A packet of \d+ bytes.*rate 106\.894/],
    ["access.log", /192\.0\.2\.1 - - .*2024-03-13 09:00:25 UTC/],
  ]) {
    await pick(page, `tests/logs/${file}`);
    await t.act(page, page.locator(".summary").getByText(file).waitFor());
    assert.match(await summary(page), shown);
  }
  await page.getByLabel("From", { exact: true }).fill("09:01");
  await t.act(page, page.keyboard.press("Enter"));
  assert.match(await summary(page), /From 2024-03-13 09:01:09 UTC.*78 of 80 arrivals/);
});

test("a fit's verdict travels to Size, its link and its exports, until the traffic is changed", async () => {
  const page = await t.open({ scenario: t.B3, tab: "trace" });
  const gaps = Array.from(
    { length: 12_000 },
    (_, row) => (Math.floor(row / 300) % 2 ? 1 : 3) * -Math.log(((row * 0.618034) % 1) + 1e-6),
  );
  await pick(page, {
    name: "swings.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(`gap\n${gaps.map(Math.abs).join("\n")}`),
  });
  await fitted(page);
  await t.act(page, page.getByLabel("Phases").selectOption("2"));
  assert.match(await summary(page), /The fit is optimistic/);
  await t.set(page, "Capacity", "20");
  await t.press(page, "Single server");
  await page.locator("aside").waitFor();
  await t.showTab(page, "Size");
  const other = await t.open(await t.shareLink(page));
  assert.match(await other.locator(".panel").textContent(), /The fit is optimistic.*less than the trace can confirm/s);
  await t.press(other, "Export");
  assert.match(String(await t.downloaded(other, "Download Chart as CSV")), /The fit is optimistic/);
  await other.keyboard.press("Escape");
  await t.act(other, t.field(other, "/arrivals/rates").getByRole("textbox").fill("1 0.2"));
  assert.doesNotMatch(await other.locator("main").textContent(), /optimistic/);
});

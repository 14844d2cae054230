import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import * as t from "./harness.js";

test("system B.3 is read, changed with a slider and shared", async () => {
  const page = await t.open(t.B3);
  assert.equal(await page.locator('[data-measure="loss"]').textContent(), "0.2033");
  assert.equal(await page.locator('[data-measure="mean_delay"]').textContent(), "28.04");
  const before = await t.pixels(page);
  await t.act(
    page,
    t
      .field(page, "/tagged/scv")
      .getByRole("slider")
      .click({ position: { x: 260, y: 12 } }),
  );
  assert.notEqual(await t.pixels(page), before);
  assert.ok((await t.measure(page, "loss")) > 0.3);
  const other = await t.open(await t.shareLink(page));
  for (const name of ["loss", "mean_delay", "departure_scv"])
    assert.equal(await t.measure(other, name), await t.measure(page, name));
});

test("a distribution has a readout and a table", async () => {
  const page = await t.open(t.B3);
  assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 5000);
  await page.locator(".panel canvas").hover({ position: { x: 95, y: 200 } });
  assert.match(await page.locator(".readout").textContent(), /\(packets\): 0.*At any slot: 0\.37672/);
  await t.press(page, "Table");
  assert.deepEqual((await t.tableRows(page))[18], ["17", "0.018458364", "0.20330165"]);
});

for (const model of ["tagged", "path", "threshold", "trains", "multiplexer", "multi-server", "single-server"]) {
  test(`a reference case of ${model} is solved and simulated`, async () => {
    const [{ scenario, expect, rel_tol }] = t.readJson(`tests/reference/${model}.json`);
    const page = await t.open(scenario);
    for (const [name, value] of Object.entries(expect.measures))
      t.assertClose(await t.measure(page, name), value, rel_tol);
    await t.showTab(page, "Simulate");
    assert.equal(await page.locator(".tools .badge").textContent(), "exact and simulated");
    assert.match(await page.getByRole("region", { name: "Solved and simulated" }).textContent(), /\d to \d/);
  });
}

test("every preset solves, and every variant of every form can be chosen", async () => {
  const page = await t.open();
  for (const titles of await t.presetTitles(page)) {
    for (const title of titles.reverse()) {
      await t.choose(page, title);
      assert.deepEqual(await t.alerts(page), [], title);
    }
    const variants = page.locator("aside select.variant");
    for (let index = 0; index < (await variants.count()); index++) {
      for (const label of await variants.nth(index).locator("option").allTextContents()) {
        await variants.nth(index).selectOption({ label });
        await page.locator('.results .activity button, .measures:not([data-state="busy"])').first().waitFor();
        // A long fixed period among many sources is rightly too large for the exact method.
        assert.deepEqual(
          (await t.alerts(page)).filter((alert) => !alert.includes("too large")),
          [],
          `${titles.at(-1)}: ${label}`,
        );
        await t.choose(page, titles.at(-1));
      }
    }
  }
});

test("matrices are one click away, stay the same traffic, and take a paste from a spreadsheet", async () => {
  const page = await t.open(t.B3);
  await t.act(page, t.field(page, "/tagged").getByLabel("Traffic").selectOption({ label: "Matrices (MMBP)" }));
  t.assertClose(await t.measure(page, "loss"), 0.20330164833, 1e-7);
  await t.type(page, "/tagged/transition", "0,9\t0,1\r\n0,25\t0,75\r\n");
  await t.type(page, "/tagged/arrival", "[0.5,0]");
  const same = await t.open({
    ...t.B3,
    tagged: {
      transition: [
        [0.9, 0.1],
        [0.25, 0.75],
      ],
      arrival: [0.5, 0],
    },
  });
  assert.equal(await t.measure(page, "loss"), await t.measure(same, "loss"));
});

test("typed numbers are read as meant and shown as read", async () => {
  const page = await t.open(t.MM1);
  for (const [text, value] of [
    ["1e-9", 1e-9],
    [".5", 0.5],
    ["1/3", 1 / 3],
    ["0,5", 0.5],
    ["80%", 0.8],
    [" 0.2 ", 0.2],
    ["1e−3", 1e-3],
  ]) {
    await t.type(page, "/arrival_rate", text);
    t.assertClose(await t.measure(page, "utilization"), value, 1e-12);
    assert.equal(await t.typed(page, "/arrival_rate").inputValue(), text);
  }
  assert.match(await t.field(page, "/arrival_rate").textContent(), /Read as 0\.001/);
});

test("rates can be typed as mean times with units", async () => {
  const page = await t.open(t.MM1);
  await t.typed(page, "/arrival_rate").clear();
  await t.act(page, t.typed(page, "/arrival_rate").pressSequentially("5 arrivals an hour"));
  await t.type(page, "/service_rate", "10 minutes");
  t.assertClose(await t.measure(page, "utilization"), 5 / 6, 1e-12);
  assert.match(await page.locator(".headline").textContent(), /50 min/);
});

test("bad input names the field, keeps the text and dims the last good result", async () => {
  const page = await t.open(t.B3);
  const cases = [
    ["/buffer", "1,000", /Buffer.*1000 or 1\.000/],
    ["/buffer", "-3", /Buffer is -3/],
    ["/tagged/correlation", "0.9", /Tagged stream: correlation.*just under/],
  ];
  for (const [pointer, text, message] of cases) {
    await t.type(page, pointer, text);
    assert.match((await t.alerts(page)).join(), message);
    assert.notEqual(await t.field(page, pointer).locator(".refusal").textContent(), "");
    assert.equal(await t.typed(page, pointer).inputValue(), text);
    t.assertClose(await t.measure(page, "loss"), 0.20330164833);
    await page.waitForFunction(() => {
      const opacity = (selector) => getComputedStyle(document.querySelector(selector)).opacity;
      return opacity(".panel canvas") < 0.5 && opacity(".headline b") < 1;
    });
    await t.type(page, pointer, pointer === "/buffer" ? "16" : "0.01");
    assert.deepEqual(await t.alerts(page), []);
  }
});

test("a tiny loss is shown as it is", async () => {
  const page = await t.open({ ...t.MM1, arrival_rate: 0.5, capacity: 60 });
  assert.equal(await page.locator('[data-measure="loss"]').textContent(), "4.337 × 10⁻¹⁹");
});

test("reload, Back, Forward, undo and redo return to the same numbers", async () => {
  const page = await t.open(t.B3);
  const losses = [await t.measure(page, "loss")];
  for (const [pointer, text] of [
    ["/buffer", "8"],
    ["/tagged/scv", "5"],
  ]) {
    await t.type(page, pointer, text);
    losses.push(await t.measure(page, "loss"));
  }
  const moves = [
    [() => t.press(page, "Undo"), 1],
    [() => page.keyboard.press("Control+Shift+Z"), 2],
    [() => page.reload(), 2],
    [() => page.goBack(), 1],
    [() => page.goBack(), 0],
    [() => page.goForward(), 1],
  ];
  for (const [move, place] of moves) {
    await t.act(page, move());
    assert.equal(await t.measure(page, "loss"), losses[place], String(move));
  }
  assert.equal(await t.typed(page, "/buffer").inputValue(), "8");
});

test("a scenario is saved, and opened again from UTF-16", async () => {
  const page = await t.open(t.MM1);
  await t.press(page, "File");
  assert.deepEqual(JSON.parse(await t.downloaded(page, "Save scenario")), t.MM1);
  await t.pick(page, "Open a file", "b3.json", Buffer.from(`\ufeff${JSON.stringify(t.B3)}`, "utf16le"));
  t.assertClose(await t.measure(page, "loss"), 0.20330164833);
});

test("every frozen link opens whole", async () => {
  const cases = readdirSync("tests/frozen").flatMap((file) => t.readJson(`tests/frozen/${file}`));
  for (const { link, view, measures } of cases) {
    const page = await t.open(t.site.url + new URL(link).hash);
    for (const [name, value] of Object.entries(measures)) t.assertClose(await t.measure(page, name), value);
    assert.deepEqual(await t.alerts(page), []);
    // The page writes the view back as it holds it.
    await page.locator("aside input[type=text]").first().dispatchEvent("input");
    assert.deepEqual(JSON.parse(inflateSync(Buffer.from(page.url().split("#v1=")[1], "base64url"))), view);
    await page.context().close();
  }
});

test("a slider grows to hold a large value, so that one step moves it a little", async () => {
  const page = await t.open({ ...t.B3, buffer: 1500 });
  const field = page.locator('[data-field="/buffer"]');
  await t.act(page, field.getByRole("slider").press("ArrowLeft"));
  const buffer = Number(await field.getByRole("textbox").inputValue());
  assert.ok(buffer > 1300 && buffer < 1500, String(buffer));
});

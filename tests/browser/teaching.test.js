import assert from "node:assert/strict";
import { test } from "node:test";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import * as t from "./harness.js";

const clock = async (page, lane = 0) => Number(await page.locator(".lane").nth(lane).getAttribute("data-time"));
const passes = (page, time, lane = 0) =>
  page.waitForFunction(
    ([time, lane]) => Number(document.querySelectorAll(".lane")[lane].dataset.time) > time,
    [time, lane],
  );

for (const model of ["tagged", "threshold", "trains", "multiplexer", "multi-server", "single-server"]) {
  test(`${model} is watched, stepped and explained`, async () => {
    const [{ scenario }] = t.readJson(`tests/reference/${model}.json`);
    const page = await t.open({ scenario, tab: "watch" }, { reducedMotion: "reduce" });
    await page.locator('.lane[data-time="0"]').waitFor();
    await page.getByRole("button", { name: /^One (slot|event)$/ }).click();
    await passes(page, 0);
    assert.ok((await page.getByRole("list", { name: "What just happened" }).getByRole("listitem").count()) > 0);
    const before = await t.pixels(page, ".watch .beside canvas");
    await t.press(page, "Skip ahead");
    await passes(page, 1000);
    await page.waitForFunction(
      (before) => document.querySelector(".watch .beside canvas").toDataURL() !== before,
      before,
    );
    await t.showTab(page, "How it works");
    const numbers = await page.locator("math .live").allTextContents();
    assert.ok(numbers.length >= 5 && numbers.every((number) => /^\d/.test(number)), String(numbers));
  });
}

test("a step names what happened, in order", async () => {
  const full = t.scenario("tagged", { service_slots: 1, buffer: 1, tagged: { rate: 1 }, background: { rate: 1 } });
  const page = await t.open({ scenario: full, tab: "watch" }, { reducedMotion: "reduce" });
  for (const slot of [0, 1]) {
    await t.press(page, "One slot");
    await passes(page, slot);
  }
  const told = [
    "A tagged packet joined the queue",
    "A background packet found no room: lost",
    "A tagged packet left after 2 slots",
  ];
  assert.deepEqual(await page.locator(".told li").allTextContents(), told);
});

test("the animation runs beside smooth traffic, takes new parameters, and pauses when hidden", async () => {
  const page = await t.open({ scenario: t.B3, tab: "watch", speed: 2000, split: true });
  await passes(page, 500, 1);
  const before = await clock(page);
  await t.type(page, "/buffer", "4");
  await page.getByRole("img", { name: "room for 5 in all" }).nth(2).waitFor();
  assert.ok((await clock(page)) >= before);
  await page.evaluate(() => {
    Object.defineProperty(document, "hidden", { value: true });
    document.dispatchEvent(new Event("visibilitychange"));
  });
  await t.act(page, page.getByRole("button", { name: "Play" }).waitFor());
  const paused = await clock(page);
  await t.settled(page);
  assert.equal(await clock(page), paused);
});

test("at speed the animation holds each picture for long enough to be read", async () => {
  const page = await t.open({ scenario: t.MM1, tab: "watch", speed: 100_000 });
  await passes(page, 0);
  const changes = await page
    .locator(".lane .status")
    .first()
    .evaluate(async (status) => {
      const times = [];
      for (let last; times.length < 4; last = status.textContent) {
        await new Promise(requestAnimationFrame);
        if (status.textContent !== last) times.push(Number(status.parentElement.dataset.time));
      }
      return times;
    });
  // A slow machine only makes the leaps longer. Frame by frame they would be near 1,000.
  assert.ok(changes[3] - changes[2] > 5000, String(changes));
});

test("a queue with no steady state is followed over time", async () => {
  const page = await t.open({
    scenario: { ...t.MM1, arrival_rate: 2 },
    tab: "transient",
    until: 40,
    frame: 0,
    table: true,
  });
  assert.match((await t.alerts(page)).join(), /Unstable/);
  assert.deepEqual((await t.tableRows(page)).slice(1), [["0", "1"]]);
  await t.act(page, page.getByRole("slider", { name: "Time", exact: true }).press("End"));
  const mean = (await t.tableRows(page))
    .slice(1)
    .reduce((sum, [count, chance]) => sum + (chance.includes("×") ? 0 : count * chance), 0);
  // Far from empty it grows by λ - μ, and early idle time adds μ / (λ - μ).
  t.assertClose(mean, 41, 0.002);
});

test("presenting shows the chosen sliders and follows a clicker", async () => {
  const page = await t.open({ scenario: t.B3, sliders: ["/tagged/scv"] });
  await t.press(page, "Present");
  assert.ok(await page.evaluate(() => document.fullscreenElement !== null));
  assert.equal(await page.getByRole("slider").count(), 1);
  const key = (name) => t.act(page, page.keyboard.press(name));
  await key("l");
  assert.equal(await page.getByRole("button", { name: "Lock axes" }).getAttribute("aria-pressed"), "true");
  await key(".");
  assert.equal((await page.locator("[data-measure]").count()) + (await t.dataPixels(page.locator(".panel canvas"))), 0);
  await key("PageDown");
  await key("PageDown");
  const stepped = await t.measure(page, "loss");
  assert.ok(stepped > 0.21);
  await page.keyboard.press("p");
  await page.waitForFunction(
    (loss) => document.querySelector('[data-measure="loss"]').dataset.value > loss + 0.05,
    stepped,
  );
  await key("r");
  t.assertClose(await t.measure(page, "loss"), 0.20330164833);
  await key("Escape");
  assert.ok(await page.locator("aside").isVisible());
});

test("the QR code decodes to the link, and markup in a note stays text", async () => {
  const markup = '<img src=x onerror="document.title=1"><b>bold</b> & "so" on';
  const page = await t.open(t.B3);
  await t.press(page, "Share");
  await page.getByLabel("Title", { exact: true }).fill(markup);
  await page.getByLabel("Note", { exact: true }).fill(markup);
  const { data, width, height } = PNG.sync.read(await page.getByRole("img", { name: "QR code" }).screenshot());
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  assert.equal(jsQR(new Uint8ClampedArray(data), width, height).data, link);
  const other = await t.open(link);
  assert.deepEqual(await other.locator(".words > *").allTextContents(), [markup, markup]);
  assert.equal(await other.locator(".words :is(img, b)").count(), 0);

  const course = await other.context().newPage();
  await course.setContent(await page.getByLabel("Embed in a course page").inputValue());
  const embedded = course.frameLocator("iframe");
  assert.equal(await embedded.locator('[data-measure="loss"]').textContent(), "0.2033");
  assert.equal(await course.locator("iframe").getAttribute("title"), markup);
  assert.ok(!(await embedded.locator("header").isVisible()) && (await embedded.getByRole("slider").count()) === 3);
});

test("a clicker walks up the knee and stays stable", async () => {
  const page = await t.open({ scenario: t.MM1, layout: "present" });
  const loads = [];
  for (const key of Array(5).fill(["PageDown", "ArrowUp"]).flat()) {
    await t.act(page, page.keyboard.press(key));
    assert.deepEqual(await t.alerts(page), []);
    loads.push(Number((await t.measure(page, "utilization")).toFixed(6)));
  }
  assert.deepEqual(loads, [0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.99, 0.99, 0.99]);
});

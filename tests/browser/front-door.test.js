import assert from "node:assert/strict";
import { test } from "node:test";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import * as t from "./harness.js";

const PICTURE = ".welcome canvas";
const start = (page, name) => t.act(page, page.locator(".starts").getByRole("button", { name }).click());

test("a first visit shows a solved queue that moves, and words that follow its numbers", async () => {
  const page = await t.open();
  t.assertClose(await t.measure(page, "mean_wait"), 4);
  assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 3000);
  assert.ok(await page.locator("main").evaluate((main) => main.scrollHeight <= main.clientHeight));
  const before = await t.pixels(page, PICTURE);
  await page.waitForFunction(([own, before]) => document.querySelector(own).toDataURL() !== before, [PICTURE, before]);
  await t.type(page, "/servers", "2");
  assert.match(await page.locator(".welcome p").textContent(), /2 servers busy 40%/);
  await t.press(page, "Close the welcome");
  assert.ok(await page.locator(".welcome").isHidden());
  assert.ok(await (await t.open(t.MM1)).locator(".welcome").isHidden());
});

test("with reduced motion the first picture stands still", async () => {
  const page = await t.open(t.site.url, { reducedMotion: "reduce" });
  const before = await t.pixels(page, PICTURE);
  assert.ok((await t.dataPixels(page.locator(PICTURE))) > 20);
  await page.waitForTimeout(1200);
  assert.equal(await t.pixels(page, PICTURE), before);
});

test("each start leads to its question", async () => {
  const page = await t.open();
  for (const [name, found] of [
    ["Staffing", page.getByText("Servers, smallest: 20")],
    ["A link's buffer", page.getByText("Capacity, smallest: 22 packets")],
    ["My log", page.getByRole("button", { name: "Generated example" })],
    ["Homework", t.card(page, "M/M/c/K")],
    ["A lecture", t.card(page, "1. The Poisson process")],
  ]) {
    await start(page, name);
    await found.waitFor();
    await page.keyboard.press("Escape");
    await t.act(page, page.getByRole("link", { name: "Burstlab" }).click());
  }
});

test("the catalogue finds what people call things", async () => {
  const page = await t.open();
  await t.act(page, page.keyboard.press("/"));
  for (const [query, first] of [
    ["M/G/1", "M/G/1"],
    ["mm1", "M/M/1"],
    ["reneging", "Erlang A: impatient callers"],
    ["polaczek kinchin", "M/G/1"],
    ["limited waiting room", "M/M/c/K"],
    ["3 tellers one line", "Erlang C: waiting calls"],
    ["erlang c", "Erlang C: waiting calls"],
    ["Erlang-B formula", "Erlang B: blocked calls"],
    ["call centre", "Call centre: agents for a service level"],
    ["Call Centers", "Call centre: agents for a service level"],
    ["round robin", "Processor sharing"],
    ["little's law", "3. Little's law and the knee"],
    ["jack", "Jackson network"],
    ["three-tier", "Jackson network"],
    ["interarrival", "G/M/1"],
    ["n-step", "A transition matrix: the weather"],
    ["timeout", "Erlang A: impatient callers"],
    ["occupancy", "Call centre: agents for a service level"],
    ["cost", "Your own model, starting from M/M/1/K"],
    ["Kamoun figure 3", "Figure 3: Delay against load"],
  ]) {
    await page.getByRole("searchbox").fill(query);
    assert.equal(await page.locator("dialog .card strong").first().textContent(), first, query);
  }
  await page.getByRole("searchbox").fill("zebra");
  await page.getByText("Nothing is called “zebra”").waitFor();
  await page.getByRole("searchbox").fill("M/D/1");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Catalogue M/D/1" }).waitFor();
});

test("Kendall's notation opens that very queue", async () => {
  const page = await t.open();
  for (const [query, name, value] of [
    ["m / m / 2 lambda=10, mu=6", "mean_wait", 25 / 66],
    ["M/E3/1", "mean_wait", 8 / 3],
    ["M|M|3|3 λ=1", "loss", 1 / 16],
    ["(M/M/1):(GD/2/∞) λ=1", "loss", 1 / 3],
    ["M/M/1/∞/2 λ=1", "empty_probability", 1 / 5],
    ["M/G/inf", "mean_in_system", 4],
    ["M/D/1-PS", "mean_sojourn", 5],
    ["D/D/1", "mean_sojourn", 1],
  ]) {
    await t.browse(page);
    await page.getByRole("searchbox").fill(query);
    await t.act(page, page.locator("dialog .card").first().click());
    t.assertClose(await t.measure(page, name), value);
  }
});

test("text that was refused stays while a target is edited, and Size leads with its answer", async () => {
  const page = await t.open();
  await start(page, "Staffing");
  await t.type(page, "/arrival_rate", "400 calls per hour");
  assert.ok(await page.locator(".results").isHidden());
  assert.match(await page.locator(".verdict").textContent(), /smallest: 31/);
  await t.type(page, "/service_rate", "four and a bit");
  await t.set(page, "Within", "20");
  assert.equal(await t.typed(page, "/service_rate").inputValue(), "four and a bit");
  assert.equal(await t.field(page, "/service_rate").getByRole("alert").count(), 1);
});

test("a link that names a tab opens on that view, within its group", async () => {
  const page = await t.open(t.B3);
  const views = {
    distributions: "Results",
    sweep: "What if",
    size: "What if",
    compare: "What if",
    watch: "Watch",
    transient: "Watch",
    simulate: "Check",
    explain: "How it works",
    trace: "My trace",
  };
  for (const [tab, group] of Object.entries(views)) {
    await t.act(page, page.goto(t.linkTo({ scenario: t.B3, tab })));
    assert.equal(await page.getByRole("tab", { selected: true }).textContent(), group);
    assert.equal(await page.locator("body").getAttribute("data-tab"), tab);
  }
});

test("a sweep marks the present value, and a click or Enter moves there", async () => {
  const sweep = { x: { field: "/arrival_rate", values: [0.2, 0.5, 0.9, 1.5] }, measure: "mean_wait" };
  const page = await t.open({ scenario: t.MM1, tab: "sweep", sweep });
  const canvas = page.locator(".panel canvas");
  const [{ width, height }, before] = [await canvas.boundingBox(), await t.pixels(page)];
  const click = (share) => t.act(page, canvas.click({ position: { x: share * width, y: height / 2 } }));
  await click(0.3);
  t.assertClose(await t.measure(page, "mean_wait"), 1);
  assert.notEqual(await t.pixels(page), before);
  await click(0.95);
  assert.equal(await t.typed(page, "/arrival_rate").inputValue(), "0.5", "a gap is no place to go");
  await page.mouse.move(0, 0);
  await page.getByRole("button", { name: "Lock axes" }).press("Tab");
  for (const key of ["ArrowRight", "Enter"]) await t.act(page, page.keyboard.press(key));
  assert.equal(await t.typed(page, "/arrival_rate").inputValue(), "0.2");
  await t.press(page, "Export");
  assert.match(String(await t.downloaded(page, "Download Chart as SVG")), /Now 0\.2/);
});

test("Q shows only a large code, of one step in a lesson, and closes it", async () => {
  const lesson = t.readJson("www/content/lessons.json")[2];
  const page = await t.open(
    { ...lesson.steps[1].view, lesson, step: 1, layout: "present" },
    { viewport: { width: 1920, height: 1080 } },
  );
  await page.keyboard.press("q");
  const { data, width, height } = PNG.sync.read(await page.getByRole("img", { name: "QR code" }).screenshot());
  assert.ok(height > 900 && (await page.locator("dialog :is(input, textarea)").count()) === 0);
  const phone = await t.open(jsQR(new Uint8ClampedArray(data), width, height).data);
  assert.equal(await phone.locator(".question").textContent(), await page.locator(".question").textContent());
  await t.act(page, page.keyboard.press("q"));
  assert.equal(await page.locator("dialog").count(), 0);
});

test("on a phone the headline stays in sight while a field is edited", async () => {
  const page = await t.open(t.B3, { viewport: { width: 390, height: 500 } });
  await t.typed(page, "/buffer").click();
  await t.type(page, "/buffer", "4");
  const figure = page.locator(".glance b").first();
  assert.equal(await figure.textContent(), await page.locator('[data-measure="loss"]').textContent());
  const [{ y }, glance, box] = await Promise.all(
    [figure, page.locator(".glance"), t.typed(page, "/buffer")].map((own) => own.boundingBox()),
  );
  assert.ok(y >= 0 && box.y >= glance.y + glance.height);
});

test("an iPhone gets an opaque icon of its size", async () => {
  const page = await t.open();
  const reply = await fetch(await page.locator('link[rel="apple-touch-icon"]').evaluate((link) => link.href));
  const { width, height, data } = PNG.sync.read(Buffer.from(await reply.arrayBuffer()));
  assert.deepEqual([width, height, data[3]], [180, 180, 255]);
});

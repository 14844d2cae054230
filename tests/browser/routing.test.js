import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const STATIONS = [{ name: "Web" }, { name: "App" }, { name: "Database" }];
const network = (...classes) =>
  t.scenario("network", {
    stations: STATIONS,
    classes: classes.map((own) => ({ service: [0.1, 0.2, 0.3], ...own })),
  });
const routed = (toApp, name) => ({
  name,
  arrivals: [0.5, 0, 0],
  routing: [
    [0, toApp, 0],
    [0.25, 0, 0.6],
    [0, 1, 0],
  ],
});

/** Keeps on each canvas the texts of its last picture, with their boxes. */
const recordTexts = (page) =>
  page.addInitScript(() => {
    const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.clearRect = function (...box) {
      this.canvas.texts = [];
      clearRect.apply(this, box);
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y, room) {
      const width = Math.min(this.measureText(text).width, room ?? Infinity);
      const left = x - (this.textAlign === "center" ? width / 2 : 0);
      const size = parseFloat(this.font);
      this.canvas.texts?.push({ text, size, left, right: left + width, top: y - size / 2, bottom: y + size / 2 });
      fillText.call(this, text, x, y, room);
    };
  });

async function diagram(scenario, options) {
  const page = await t.open({ scenario, tab: "explain" }, options, recordTexts);
  const drawn = await page.locator(".explain .scene canvas").evaluate((canvas) => ({
    texts: canvas.texts,
    label: canvas.ariaLabel,
    width: canvas.clientWidth,
    height: canvas.clientHeight,
  }));
  return { ...drawn, page, numbers: drawn.texts.filter(({ text }) => /^[\d.–]+$/.test(text)) };
}
const sorted = (numbers) => numbers.map(({ text }) => text).sort();

const PHONE = { viewport: { width: 375, height: 700 } };
for (const [name, options] of Object.entries({ light: {}, dark: { colorScheme: "dark" }, phone: PHONE }))
  test(`arrows carry their probabilities and the share that leaves, clear of all other text (${name})`, async () => {
    const { numbers, texts, label, width, height } = await diagram(network(routed(0.7)), options);
    assert.deepEqual(sorted(numbers), ["0.15", "0.25", "0.3", "0.6", "0.7"]);
    assert.match(
      label,
      /Routing probabilities: Web to App 0.7; Web to the exit 0.3; App to Web 0.25; App to Database 0.6; App to the exit 0.15$/,
    );
    for (const own of numbers) {
      assert.ok(own.size >= 10, `${own.text} is ${own.size} pixels high`);
      assert.ok(own.left >= 0 && own.right <= width && own.top >= 0 && own.bottom <= height, `${own.text} is cut off`);
      const touches = (other) =>
        other.left < own.right && own.left < other.right && other.top < own.bottom && own.top < other.bottom;
      assert.deepEqual(texts.filter(touches), [own]);
    }
  });

test("classes have their own probabilities only where they differ", async () => {
  const { numbers, texts, label } = await diagram(network(routed(0.7, "Buyers"), routed(0.1, "Visitors")));
  assert.deepEqual(sorted(numbers), ["0.1", "0.15", "0.25", "0.3", "0.6", "0.7", "0.9"]);
  assert.match(label, /Web to App 0.7 for Buyers, 0.1 for Visitors; .*; App to Web 0.25; /);
  assert.ok(texts.some(({ text }) => text === "Visitors"));
});

test("a probability just below 1 does not read as 1", async () => {
  assert.match((await diagram(network(routed(0.99995)))).label, /Web to App 0.99995;/);
});

test("nothing is shown for visits, or where every way is certain", async () => {
  const ring = [
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 0],
  ];
  for (const own of [
    { arrival_rate: 0.1, visits: [1, 4, 3] },
    { population: 3, routing: ring },
  ]) {
    const { numbers, texts, label } = await diagram(network(own));
    assert.ok(texts.some(({ text }) => text === "Database"));
    assert.deepEqual(numbers, []);
    assert.doesNotMatch(label, /Routing/);
  }
});

test("the picture of the loads tells the probabilities too", async () => {
  const page = await t.open(network(routed(0.7)));
  assert.match(await page.locator(".figure .scene canvas").getAttribute("aria-label"), /bottleneck.*Web to App 0.7;/);
});

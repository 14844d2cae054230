import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import * as t from "./harness.js";

const HEAVY = t.scenario("trains", { links: 5, train_length: 6000, load: 0.8 });
const packed = (text) => `${t.site.url}#v1=${deflateSync(text).toString("base64url")}`;

test("a link that cannot be opened says why", async () => {
  const step = { question: "", explanation: "", view: { scenario: HEAVY } };
  const whole = packed(JSON.stringify(t.B3));
  const cases = [
    [whole.slice(0, -9), /cut short/],
    [packed(Buffer.alloc(200e6, " ")), /1 MB/],
    [t.linkTo({ ...t.B3, version: 2 }), /newer release/],
    [t.linkTo({ ...t.B3, model: "<b>" }), /\/model: is "<b>"/],
    [t.linkTo({ scenario: t.B3, pins: 7 }), /\/pins: is 7/],
    [t.linkTo({ scenario: t.B3, sweep: { x: null, measure: "loss" } }), /\/sweep\/x/],
    [
      packed(JSON.stringify({ version: 1, scenario: HEAVY, lesson: { title: "", steps: Array(2000).fill(step) } })),
      /\/lesson\/steps.*at most 40/,
    ],
  ];
  for (const [link, message] of cases) assert.match((await t.alerts(await t.open(link))).join(), message);
  t.assertClose(await t.measure(await t.open(`${whole}).`), "loss"), 0.20330164833);
});

test("a scenario of the wrong shape is refused in every tab, and can be mended", async () => {
  const shapes = [
    [{ tagged: 5 }, /^Tagged stream is 5/],
    [{ tagged: { transition: "x", arrival: [[null]] } }, /transition/i],
    [{ batch: [], units: 3 }, /batch|units/i],
    [{ bufer: 3 }, /bufer/],
    [{ model: "multiplexer", sources: [null, 7, { on: [] }] }, /^\/\w+/],
  ];
  for (const [shape, named] of shapes) {
    const page = await t.open({ ...t.B3, ...shape });
    for await (const tab of t.everyTab(page)) assert.ok(await page.getByRole("tabpanel").isVisible(), tab);
    await t.showTab(page, "Distributions");
    assert.match((await t.alerts(page)).join(), named);
    await t.press(page, "File");
    await page.getByLabel("The scenario as JSON").fill(JSON.stringify(t.B3));
    await t.press(page, "Apply");
    t.assertClose(await t.measure(page, "loss"), 0.20330164833);
    await page.context().close();
  }
});

test("long work from a link asks first, shows progress and can be cancelled", async () => {
  const steps = Array(40).fill({ question: "?", explanation: "!", view: { scenario: HEAVY } });
  const page = await t.open(packed(JSON.stringify({ version: 1, scenario: HEAVY, lesson: { title: "Heavy", steps } })));
  assert.match(await page.locator(".notice").textContent(), /may take about \d+ seconds/);
  await t.press(page, "Next");
  assert.equal(await page.getByRole("progressbar").count(), 0);
  await page.getByRole("button", { name: "Start", exact: true }).click();
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  await t.press(page, "Cancel");
  assert.ok(await page.getByRole("button", { name: "Run again" }).isVisible());
  await t.choose(page, "M/M/1");
  t.assertClose(await t.measure(page, "mean_wait"), 4);
});

test("a worker that dies is replaced, with the user's input intact", async () => {
  const page = await t.open(t.B3);
  const [solver] = page.workers();
  // As when WebAssembly runs out of memory: the worker throws in the middle of a request, and is gone.
  await solver.evaluate(() => {
    self.postMessage = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await Promise.all([new Promise((resolve) => solver.on("close", resolve)), t.type(page, "/buffer", "2/2")]);
  await t.settled(page);
  assert.equal(await t.typed(page, "/buffer").inputValue(), "2/2");
  assert.equal(await t.measure(page, "loss"), await t.measure(await t.open({ ...t.B3, buffer: 1 }), "loss"));
});

test("1,000 slider moves end on the right answer with flat memory", async () => {
  const watchMemory = (page) =>
    page.addInitScript(() => {
      const Original = Worker;
      window.Worker = class extends Original {
        constructor(...parameters) {
          super(...parameters);
          this.addEventListener("message", ({ data }) => (window.workerBytes = data.memory ?? window.workerBytes));
        }
      };
    });
  const page = await t.open(t.B3, {}, watchMemory);
  const session = await page.context().newCDPSession(page);
  const drag = async (moves) => {
    await t
      .field(page, "/tagged/scv")
      .getByRole("slider")
      .evaluate(async (slider, moves) => {
        for (let move = 0; move < moves; move++) {
          slider.value = 10 + ((move * 37) % 100);
          slider.dispatchEvent(new Event("input"));
          await new Promise((resolve) => setTimeout(resolve, move % 3 ? 0 : 5));
        }
      }, moves);
    await t.settled(page);
    await session.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize = 0 } = await session.send("Runtime.getHeapUsage");
    const { nodes, jsEventListeners } = await session.send("Memory.getDOMCounters");
    return {
      bytes: usedSize + backingStorageSize,
      worker: await page.evaluate(() => window.workerBytes),
      nodes,
      jsEventListeners,
    };
  };
  const [before, after] = [await drag(300), await drag(1000)];
  const grown = JSON.stringify({ before, after });
  assert.ok(
    after.bytes - before.bytes < 1e6 &&
      after.worker === before.worker &&
      after.nodes - before.nodes < 100 &&
      after.jsEventListeners - before.jsEventListeners < 20,
    grown,
  );
  const scv = Number(await t.typed(page, "/tagged/scv").inputValue());
  assert.equal(
    await t.measure(page, "loss"),
    await t.measure(await t.open({ ...t.B3, tagged: { ...t.B3.tagged, scv } }), "loss"),
  );
});

test("the content security policy stops inline script", async () => {
  // Its own context, since the browser rightly reports the violation on the console.
  const page = await (await t.browser.newContext()).newPage();
  await t.act(page, page.goto(t.site.url));
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener("securitypolicyviolation", ({ effectiveDirective }) => resolve(effectiveDirective));
        window.ran = () => resolve("it ran");
        document.body.append(Object.assign(document.createElement("script"), { textContent: "ran()" }));
      }),
  );
  assert.equal(blocked, "script-src-elem");
});

test("a slow solve shows its measures before its distributions", async () => {
  const page = await t.open(t.scenario("trains", { links: 16, train_length: 8, load: 0.8 }));
  await t.typed(page, "/train_length").fill("2500");
  await page.locator('.measures[data-state="filling"]:not([data-old])').waitFor();
  const [early, ink] = await Promise.all([t.measure(page, "mean_delay"), t.dataPixels(page.locator(".panel canvas"))]);
  assert.ok(early > 4000 && ink === 0);
  await t.settled(page);
  assert.equal(await t.measure(page, "mean_delay"), early);
  assert.ok((await t.dataPixels(page.locator(".panel canvas"))) > 300);
});

test("during a slow solve the sketch is current, and a corrected fault is gone", async () => {
  const page = await t.open(t.scenario("trains", { links: 16, train_length: 8, load: 0.8, buffer: 100 }));
  await t.act(page, t.typed(page, "/train_length").fill("100000"));
  assert.notDeepEqual(await t.alerts(page), []);
  await t.typed(page, "/train_length").fill("6000");
  await page.locator(".notation", { hasText: "6000" }).waitFor();
  await page.getByRole("button", { name: "Cancel" }).waitFor();
  assert.deepEqual(await t.alerts(page), []);
});

test("an iterated loss far below its error bound is plainly exact", async () => {
  const page = await t.open(t.readJson("benches/workloads/on-off-100.json"));
  t.assertClose(await t.measure(page, "loss"), 5.7582133e-11, 1e-7);
  assert.equal(await page.locator(".measures .badge").textContent(), "exact");
});

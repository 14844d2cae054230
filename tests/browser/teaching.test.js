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
  assert.ok((await page.locator("[data-measure]").count()) === 0 && !(await page.locator(".panel canvas").isVisible()));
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

test("every lesson steps through by keyboard, with its figures solved", async () => {
  const page = await t.open();
  const lessons = t.readJson("www/content/lessons.json");
  assert.equal(lessons.length, 8);
  for (const { title, steps } of lessons) {
    await page.getByRole("button", { name: "Lessons" }).press("Enter");
    await page.getByRole("button", { name: title }).press("Enter");
    for (const index of steps.keys()) {
      await t.act(page, page.getByRole("heading", { name: `${title}, step ${index + 1} of` }).waitFor());
      assert.equal(await page.locator(".words p").count(), 1);
      await t.act(page, page.keyboard.press("PageDown"));
      const explanation = page.locator(".words p").nth(1).filter({ hasNotText: "…" });
      assert.match(await explanation.textContent(), /^[^{}]*\d[^{}]*$/);
      assert.deepEqual(await t.alerts(page), []);
      await page.keyboard.press("ArrowRight");
    }
  }
});

test("a lecturer builds a lesson and shares it as a link or a file", async () => {
  const page = await t.open(t.B3);
  for (const [index, buffer] of ["16", "4"].entries()) {
    await t.type(page, "/buffer", buffer);
    await t.press(page, "Lessons");
    await t.press(page, "Build your own lesson");
    await t.press(page, "Add the page's view as a step");
    await page.getByLabel("Question").nth(index).fill("What is lost with {/buffer} places?");
    await page.getByLabel("Explanation").nth(index).fill("It is {loss}.");
    if (index === 0) await page.keyboard.press("Escape");
  }
  const file = await t.downloaded(page, "Save as a file");
  await t.press(page, "Start it, to share its link");
  const [byLink, byFile] = [await t.open(await t.shareLink(page)), await t.open(t.MM1)];
  await t.press(byFile, "File");
  await t.pick(byFile, "Open a file", "lesson.json", file);
  for (const student of [byLink, byFile]) {
    await t.press(student, "Reveal");
    assert.deepEqual(await student.locator(".words p").allTextContents(), [
      "What is lost with 16 places?",
      "It is 0.203.",
    ]);
    await t.press(student, "Next");
    assert.equal(await t.typed(student, "/buffer").inputValue(), "4");
  }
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

for (const [width, height, layout] of [
  [1920, 1080, "present"],
  [1280, 720, "present"],
  [1920, 1080, undefined],
  [390, 844, undefined],
]) {
  test(`every lesson step fits and hides its answer at ${width}x${height}, ${layout ?? "full"}`, async () => {
    const page = await t.open(t.site.url, { viewport: { width, height } });
    const faults = [];
    for (const lesson of t.readJson("www/content/lessons.json")) {
      await t.act(page, page.goto(t.linkTo({ ...lesson.steps[0].view, hidden: true, lesson, step: 0, layout })));
      for (const index of lesson.steps.keys()) {
        for (const isHidden of [true, false]) {
          const { overflow, text, charts } = await page.locator("main").evaluate((main) => ({
            overflow: Math.max(main.scrollHeight - main.clientHeight, main.scrollWidth - main.clientWidth),
            text: [...main.querySelectorAll(".results, .body")].map((part) => part.innerText).join(" "),
            charts: [...main.querySelectorAll(".canvas:not(.scene) canvas")].filter((own) =>
              own.checkVisibility({ visibilityProperty: true }),
            ).length,
          }));
          const where = `${lesson.title}, step ${index + 1}${isHidden ? "" : ", revealed"}`;
          if (overflow > 1) faults.push(`${where}: ${overflow} px do not fit`);
          if (isHidden && (charts || /lost|0\.\d\d/.test(text.replace(/Time [\d.]+/g, ""))))
            faults.push(`${where} shows: ${text}`);
          await t.act(page, page.keyboard.press("PageDown"));
        }
      }
    }
    assert.deepEqual(faults, []);
  });
}

test("the lesson editor lists placeholders and flags unknown ones", async () => {
  const page = await t.open(t.MM1);
  for (const name of ["Lessons", "Build your own lesson", "Add the page's view as a step"]) await t.press(page, name);
  await page.getByLabel("Explanation").fill("It is {Wq}");
  assert.deepEqual(await t.alerts(page), ["{Wq} stands for nothing in this step. Did you mean {mean_wait}?"]);
  await page.getByLabel("Explanation").fill("It is ");
  await page.getByLabel("Insert a live number").selectOption("{mean_wait}");
  assert.equal(await page.getByLabel("Explanation").inputValue(), "It is {mean_wait}");
  assert.deepEqual(await t.alerts(page), []);
});

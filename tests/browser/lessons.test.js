import assert from "node:assert/strict";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import * as t from "./harness.js";

const LESSONS = t.readJson("www/content/lessons.json");
const atStep = (lesson, step, more) => ({ ...lesson.steps[step].view, hidden: true, lesson, step, ...more });
const verdict = (page) => page.locator(".exercise [role=status]").textContent();
async function answer(page, text) {
  await page.locator(".exercise input").fill(text);
  await t.act(page, page.keyboard.press("Enter"));
  return verdict(page);
}

/** What is wrong with the slide in sight. */
async function faultsOf(page, lesson, index, isHidden) {
  const { view } = lesson.steps[index];
  const { overflow, text, words, pictures } = await page.locator("main").evaluate((main) => ({
    overflow: Math.max(
      main.scrollHeight - main.clientHeight,
      ...[main, document.documentElement].map((own) => own.scrollWidth - own.clientWidth),
    ),
    text: [...main.querySelectorAll(".results dd, .warnings, .body, .exercise [role=status]")]
      .filter((part) => part.checkVisibility())
      .map((part) => part.innerText)
      .join(" "),
    words: [...main.querySelectorAll(".words p")].map((part) => part.textContent),
    pictures: [...main.querySelectorAll(".scene canvas")]
      .filter((own) => own.checkVisibility())
      .map((own) => own.ariaLabel),
  }));
  const charts = await page.locator(".panel .canvas:not(.scene) canvas:visible").all();
  const ink = (await Promise.all(charts.map(t.dataPixels))).reduce((sum, own) => sum + own, 0);
  const earlier = lesson.steps.slice(0, index).flatMap((step) => [step.view, ...(step.view.pins ?? [])]);
  const seen = (view.pins ?? []).filter(
    (pin, place) =>
      lesson.steps[index].question.includes(`{pin${place + 1}.`) ||
      earlier.some((own) => isDeepStrictEqual(own.scenario, pin.scenario)),
  );
  const legend = charts.length ? (await charts[0].getAttribute("aria-label")).split(/against .*?\. /)[1] : "";
  const hasPicture = view.scenario.model !== "custom";
  return [
    overflow > 1 && `${overflow} px do not fit`,
    ...(await t.cutOff(page)),
    ...(await t.alerts(page)),
    /[{}…]/.test(words.join("")) && `unsolved text: ${words}`,
    ...(isHidden
      ? [
          /lost|\d\.\d\d/.test(text.replace(/Time [\d.]+|t = [\d.]+/g, "")) &&
            view.tab !== "explain" &&
            `shows ${text}`,
          /% busy|has \d/.test(pictures.join()) && `shows ${pictures}`,
          !seen.length && ink > 0 && "shows a curve",
          seen.length > 0 &&
            charts.length > 0 &&
            ["sweep", "compare", "distributions", undefined].includes(view.tab) &&
            legend.split("; ").filter(Boolean).length !== seen.length &&
            `should show only earlier curves, but has ${legend}`,
          hasPicture && !pictures.length && "has no diagram",
          words.length !== 1 && "shows its explanation",
        ]
      : [charts.length > 0 && ink === 0 && "has an empty chart", words.length < 2 && "has no explanation"]),
  ].filter(Boolean);
}

for (const [width, height, layout] of [
  [1920, 1080, "present"],
  [1280, 720, "present"],
  [1280, 720, undefined],
  [390, 844, undefined],
]) {
  test(`every lesson step fits and hides its answer at ${width}x${height}, ${layout ?? "full"}`, async () => {
    const page = await t.open(t.site.url, { viewport: { width, height } });
    const faults = [];
    assert.ok(LESSONS.length >= 16);
    for (const lesson of LESSONS) {
      await t.act(page, page.goto(t.linkTo(atStep(lesson, 0, { layout }))));
      for (const index of lesson.steps.keys()) {
        const where = `${lesson.title}, step ${index + 1}`;
        await page.getByRole("heading", { name: where }).waitFor();
        for (const isHidden of [true, false]) {
          const found = await faultsOf(page, lesson, index, isHidden);
          faults.push(...found.map((fault) => `${where}${isHidden ? "" : ", revealed"}: ${fault}`));
          await t.act(page, page.keyboard.press("PageDown"));
        }
      }
    }
    assert.deepEqual(faults, []);
  });
}

test("every exercise draws other numbers, and takes the answer that it reveals", async () => {
  const page = await t.open();
  for (const lesson of LESSONS)
    for (const step of [...lesson.steps.keys()].filter((step) => lesson.steps[step].exercise)) {
      await t.act(page, page.goto(t.linkTo(atStep(lesson, step))));
      const first = await page.locator(".question").textContent();
      await page.getByRole("button", { name: "New numbers" }).click();
      await t.act(page, page.locator(".question").filter({ hasNotText: first }).waitFor());
      await t.press(page, "Reveal");
      const [, told] = (await verdict(page)).match(/^It is (.+?)(, or .*)?\.$/);
      await t.press(page, "Undo");
      assert.match(await answer(page, told), /^Right/, `${lesson.title}: ${told}`);
    }
});

const exercise = (scenario, exercise, view) =>
  atStep(
    {
      title: "T",
      steps: [
        { question: "{/arrival_rate}?", explanation: "Because {mean_wait}", exercise, view: { scenario, ...view } },
      ],
    },
    0,
  );

test("an answer is checked to 1%, in any unit, and a wrong one gives nothing away", async () => {
  const scenario = { ...t.MM1, units: { time: "min" } };
  const page = await t.open(exercise(scenario, { measure: "mean_wait" }));
  for (const [text, said] of [
    ["", /Type a number/],
    ["soon", /Your answer/],
    ["5", /^Too high/],
    ["3.9", /^Close, but too low/],
    ["4 s", /^Too low/],
  ]) {
    assert.match(await answer(page, text), said);
    assert.equal(await page.locator(".exercise input").inputValue(), text);
    assert.equal(await page.locator("[data-measure]").count(), 0);
  }
  assert.equal(await answer(page, "241 s"), "Right, it is 4 min.");
  assert.equal(await page.locator(".words p").nth(1).textContent(), "Because 4 min");
  const share = await t.open(
    exercise(t.MM1, { measure: "utilization" }, { headlines: ["wait_probability", "utilization"] }),
  );
  assert.match(await answer(share, "80"), /If you mean 80%/);
  assert.match(await answer(share, "80%"), /^Right/);
  assert.deepEqual(await share.locator(".measures .headline b").allTextContents(), ["0.8", "80%"]);
});

test("an answer may be a sum, or rounded to two digits", async () => {
  const page = await t.open(exercise({ ...t.MM1, arrival_rate: 0.7769 }, { measure: "empty_probability" }));
  for (const text of ["exp(-1.5)", "P0 = e^(-0.5*3)", ".22", "22%", "1 - 0.777"]) {
    assert.match(await answer(page, text), /^Right/, text);
    await t.press(page, "Undo");
  }
  for (const text of ["0.23", "0.2", "exp(-1.6)"]) assert.match(await answer(page, text), /too|Too/, text);
});

test("new numbers follow from the link's seed, and skip those with no result", async () => {
  const view = exercise(t.MM1, { measure: "mean_wait", ranges: { "/arrival_rate": { from: 0.1, to: 2, step: 0.1 } } });
  const next = async (page) => {
    const before = await t.typed(page, "/arrival_rate").inputValue();
    await page.getByRole("button", { name: "New numbers" }).click();
    await t.act(page, page.locator(".question").filter({ hasNotText: before }).waitFor());
    return t.typed(page, "/arrival_rate").inputValue();
  };
  const page = await t.open(view);
  const rates = [await next(page), await next(page)];
  const other = await t.open(await t.shareLink(page));
  assert.equal(await t.typed(other, "/arrival_rate").inputValue(), rates[1]);
  rates.push(await next(page));
  assert.equal(await next(other), rates[2]);
  // Printed links depend on these.
  assert.deepEqual(rates, ["0.1", "0.2", "0.3"]);
});

test("a class keeps its own name and figures where a pin has it in another place", async () => {
  const classes = [
    { name: "Short", rate: 0.8, service: { exponential: 0.5 } },
    { name: "Long", rate: 0.1, service: { exponential: 4 } },
  ];
  const scenario = t.scenario("scheduling", { policy: "priority", classes });
  const pins = [{ name: "Other", scenario: { ...scenario, classes: classes.toReversed() } }];
  const page = await t.open({ scenario, pins, tab: "compare", headlines: ["class_1_mean_wait"] });
  assert.match(await page.locator(".measures .headline").textContent(), /^Short: mean wait.*3 time/);
  const row = page.getByRole("row", { name: "Short: mean wait" }).getByRole("cell");
  assert.deepEqual(await row.allTextContents(), ["3", "15"]);
});

test("a lecturer writes an exercise with its ranges and headlines", async () => {
  const page = await t.open(t.MM1);
  for (const name of ["Lessons", "Build your own lesson", "Add the page's view as a step"]) await t.press(page, name);
  await page.getByLabel("Question", { exact: true }).fill("The wait at {/arrival_rate}?");
  await page.getByLabel("Ask for a number").selectOption("mean_wait");
  await page.getByLabel("Let New numbers vary").selectOption("/arrival_rate");
  await t.set(page, "From", "-1");
  assert.match((await t.alerts(page)).join(), /From: is no value/);
  for (const end of ["From", "To"]) await t.set(page, end, "0.5");
  await page.getByText("Headline measures").click();
  await page.getByRole("checkbox", { name: "Mean wait" }).check();
  await t.press(page, "Start it, to share its link");
  const student = await t.open(await t.shareLink(page));
  await student.getByRole("button", { name: "New numbers" }).click();
  await t.act(student, student.getByText("The wait at 0.5?").waitFor());
  assert.match(await answer(student, "1"), /^Right/);
  assert.deepEqual(await student.locator(".measures .headline b").allTextContents(), ["1"]);
});

test("a lecturer builds a lesson and shares it as a link or a file", async () => {
  const page = await t.open(t.B3);
  for (const [index, buffer] of ["16", "4"].entries()) {
    await t.type(page, "/buffer", buffer);
    await t.press(page, "Lessons");
    await t.press(page, "Build your own lesson");
    await t.press(page, "Add the page's view as a step");
    await page.getByLabel("Question", { exact: true }).nth(index).fill("What is lost with {/buffer} places?");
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

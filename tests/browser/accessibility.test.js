import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import * as t from "./harness.js";

async function check(page, where) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    where,
  );
  assert.deepEqual(await t.cutOff(page), [], `${where} cuts text off`);
  const sideways = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll("main, aside, dialog, .explain, .table")]
      .filter((element) => element.scrollWidth > element.clientWidth + 1)
      .map((element) => element.ariaLabel ?? element.tagName),
  );
  assert.deepEqual(sideways, [], `${where} scrolls sideways`);
}

const SCREENS = [
  { viewport: { width: 1280, height: 720 }, colorScheme: "light" },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
];

for (const screen of SCREENS) {
  const name = `${screen.viewport.width} px, ${screen.colorScheme}`;

  test(`no tab of any model has a fault, cuts text off or scrolls sideways at ${name}`, async () => {
    const page = await t.open(t.site.url, screen);
    await check(page, "the welcome");
    for (const [index, [preset, ...others]] of (await t.presetTitles(page)).entries()) {
      for (const title of [...others, preset]) {
        await t.choose(page, title);
        assert.deepEqual(await t.cutOff(page), [], title);
      }
      await t.press(page, "Pin");
      for await (const tab of t.everyTab(page)) {
        // The other tabs differ between models only in their words.
        if (index === 0 || ["Distributions", "Rules", "Methods", "How it works"].includes(tab))
          await check(page, `${preset}, ${tab}`);
        else assert.deepEqual(await t.cutOff(page), [], `${preset}, ${tab}`);
      }
      await t.showTab(page, "Distributions");
    }
  });

  test(`no dialog or layout has a fault, cuts text off or scrolls sideways at ${name}`, async () => {
    const page = await t.open({ scenario: t.B3, title: "A title", note: "A note", table: true }, screen);
    await page.keyboard.press("q");
    await check(page, "the QR code");
    await page.keyboard.press("q");
    for (const kind of ["Models", "Figures"]) {
      await page.keyboard.press("Escape");
      await t.browse(page, kind);
      await check(page, kind);
    }
    await page.getByRole("searchbox").fill("loss");
    await check(page, "a search");
    for (const dialog of ["File", "Export", "Share", "Lessons"]) {
      await page.keyboard.press("Escape");
      await t.press(page, dialog);
      await check(page, dialog);
    }
    await t.press(page, "Build your own lesson");
    await t.press(page, "Add the page's view as a step");
    await page.getByLabel("Ask for a number").selectOption("loss");
    await page.getByLabel("Let New numbers vary").selectOption("/buffer");
    await page.getByText("Headline measures").click();
    await check(page, "the lesson editor");
    await t.press(page, "Start it, to share its link");
    await t.press(page, "Check");
    await check(page, "an exercise");
    await t.press(page, "Reveal");
    await page.getByText("All measures").click();
    await check(page, "all measures");
    await page.getByText("All measures").click();
    await t.showTab(page, "Sweep");
    await t.press(page, "More");
    await check(page, "a sweep's finer controls");
    await t.showTab(page, "My trace");
    await t.press(page, "Generated example");
    await t.act(page, page.getByText("Use the fit in").waitFor());
    await check(page, "a trace");
    for (const layout of ["present", "embed"]) await check(await t.open({ scenario: t.B3, layout }, screen), layout);
    const refused = await t.open({ ...t.B3, buffer: 0 }, screen);
    await check(refused, "a refusal");
    for (const buffer of ["16", "0"]) await t.type(refused, "/buffer", buffer);
    await check(refused, "an old result");
  });
}

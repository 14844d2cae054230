import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import * as t from "./harness.js";

async function check(page, where) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    where,
  );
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

  test(`no tab of any model has a serious fault or scrolls sideways at ${name}`, async () => {
    const page = await t.open(t.site.url, screen);
    const menu = page.getByLabel("Model", { exact: true });
    await menu.locator('[value="Jackson network"]').waitFor({ state: "attached" });
    for (const [index, preset] of (await menu.locator("optgroup > :first-child").allTextContents()).entries()) {
      await t.act(page, menu.selectOption(preset));
      await t.showTab(page, "Distributions");
      await t.press(page, "Pin");
      // The other tabs differ between models only in their words.
      for (const tab of await page.getByRole("tab").allTextContents()) {
        if (index > 0 && !["Distributions", "Rules", "Methods", "How it works"].includes(tab)) continue;
        await t.showTab(page, tab);
        await check(page, `${preset}, ${tab}`);
      }
    }
  });

  test(`no dialog or layout has a serious fault or scrolls sideways at ${name}`, async () => {
    const page = await t.open({ scenario: t.B3, title: "A title", note: "A note", table: true }, screen);
    for (const dialog of ["Examples", "File", "Export", "Share", "Lessons"]) {
      await page.keyboard.press("Escape");
      await t.press(page, dialog);
      await check(page, dialog);
    }
    await t.press(page, "Build your own lesson");
    await t.press(page, "Add the page's view as a step");
    await check(page, "the lesson editor");
    await t.press(page, "Start it, to share its link");
    await check(page, "a lesson");
    await t.press(page, "Reveal");
    await page.getByText("All measures").click();
    await check(page, "all measures");
    await page.getByText("All measures").click();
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

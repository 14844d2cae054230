import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

const { presets } = t.readJson("src/models/custom/about.json");
const preset = (start) => t.scenario("custom", presets.find(({ title }) => title.startsWith(start)).scenario);
const fill = (page, label, text) => t.act(page, page.getByLabel(label, { exact: true }).fill(text));

test("a classic queue is edited into another, with faults marked and repaired in place", async () => {
  const page = await t.open(t.MM1);
  await t.press(page, "Edit as a custom model");
  t.assertClose(await t.measure(page, "sojourn"), 5);
  await t.press(page, "Add an event");
  await fill(page, "Name of event 3", "crash");
  await fill(page, "Then of event 3", "n = 0");
  const before = await t.measure(page, "mean_n");
  await fill(page, "Rate of event 3", "0.2 * lamda");
  assert.equal(await page.locator(".marked mark").textContent(), "lamda");
  assert.equal(await t.measure(page, "mean_n"), before);
  await t.press(page, "Use lambda");
  assert.equal(await page.getByLabel("Rate of event 3").inputValue(), "0.2 * lambda");
  await fill(page, "Rate of event 3", "risk");
  await t.press(page, "Add the parameter risk");
  await t.type(page, "/parameters/risk", "0.3");
  const ratio = (2.1 - Math.sqrt(2.1 ** 2 - 3.2)) / 2;
  t.assertClose(await t.measure(page, "mean_n"), ratio / (1 - ratio));
  await fill(page, "Then of event 3", "n + 1");
  assert.match((await t.alerts(page)).join(), /as in n = n \+ 1/);
  await fill(page, "Then of event 3", "n -= 1");
  t.assertClose(await t.measure(page, "mean_n"), 1.6);
  t.assertClose(await t.measure(await t.open(await t.shareLink(page)), "mean_n"), 1.6);
});

test("a pasted matrix is drawn, and How it works has its balance equations", async () => {
  const page = await t.open({ scenario: preset("A transition"), tab: "rules" });
  await fill(page, "State names", "Up, Down");
  await t.type(page, "/transition", "0,9\t0,1\n1/2\t1/2");
  t.assertClose(await t.measure(page, "state_1_probability"), 5 / 6);
  await t.showTab(page, "Distributions");
  assert.match(await page.locator(".figure .scene canvas").getAttribute("aria-label"), /Up has 0.833; Down has 0.167/);
  await t.showTab(page, "How it works");
  assert.match(await page.locator(".formula").first().textContent(), /Out of and into Up0\.1πUp=0\.5πDown/);
});

test("Watch walks on the heat map, and every tab answers", async () => {
  const page = await t.open({ scenario: { ...preset("Fork"), unlimited: undefined }, tab: "watch", speed: 60 });
  const place = () => page.locator(".lane:visible .walker").evaluate(({ style }) => style.left);
  await page.waitForFunction(() => document.querySelector(".walker").style.left);
  const first = await place();
  await page.waitForFunction((first) => document.querySelector(".walker").style.left !== first, first);
  for (const tab of ["Distributions", "Sweep", "Size", "Simulate", "Over time"]) {
    await t.showTab(page, tab);
    assert.deepEqual(await t.alerts(page), [], tab);
    assert.ok((await t.dataPixels(page.locator(".figure canvas:visible").first())) > 50, tab);
  }
});

test("a link to a large chain asks first, and one past the limit names its variable", async () => {
  const cube = (max) =>
    t.scenario("custom", {
      variables: [..."xyz"].map((name) => ({ name, max })),
      events: [..."xyz"].flatMap((name) =>
        ["+", "-"].map((sign, way) => ({ name: name + way, rate: 1, then: { [name]: `${name} ${sign} 1` } })),
      ),
    });
  assert.ok(await (await t.open(cube(40))).getByRole("button", { name: "Start", exact: true }).isVisible());
  assert.match((await t.alerts(await t.open(cube(1000)))).join(), /too large.*Lower the max of x/);
});

// No title, legend, lesson text or export may belong to another input than the numbers beside it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import * as t from "./harness.js";

const ENTRIES = t
  .readJson("www/content/gallery.json")
  .flatMap(({ cite, entries }) => entries.map((entry) => ({ cite, ...entry })));
const place = (cite, figure) => ENTRIES.findIndex((entry) => entry.cite.includes(cite) && entry.figure === figure);

async function openExample(page, index) {
  await t.openFigure(page, index);
  await page.getByRole("heading", { name: ENTRIES[index].title }).waitFor();
}
/** The export of the chart, or nothing if the page offers none. */
async function exported(page, name = "Download Chart as CSV") {
  await page.getByRole("button", { name: "Export", exact: true }).click();
  const isOffered = await page.getByRole("button", { name }).isVisible();
  const file = isOffered ? await t.downloaded(page, name) : undefined;
  await page.keyboard.press("Escape");
  return file;
}
const legend = (page) => page.locator(".panel canvas").first().getAttribute("aria-label");
const viewIn = (link) => JSON.parse(inflateSync(Buffer.from(link.split("#v1=")[1], "base64url")));

test("an example that waits for Start shows and exports nothing of the one before", async () => {
  const page = await t.open();
  await t.act(page, openExample(page, place("Kamoun", "Figure 3")));
  const kamoun = await t.shareLink(page);
  const { view } = ENTRIES[place("Elsayed", "Figure 11")];
  const sweep = { ...view.sweep, x: { field: "/capacity", from: 300, to: 400, points: 100 } };
  await t.act(page, page.goto(t.linkTo({ ...view, sweep, title: "Elsayed" })));
  assert.ok(await page.getByRole("button", { name: "Start", exact: true }).isVisible());
  assert.equal(await t.dataPixels(page.locator(".panel canvas")), 0);
  assert.equal(await page.locator("[data-measure]").count(), 0);
  assert.equal(await exported(page), undefined);
  await t.press(page, "Undo");
  assert.equal(String(await exported(page)), String(await exported(await t.open(kamoun))));
});

test("names, titles and lesson text follow the numbers", async () => {
  const page = await t.open();
  await t.act(page, openExample(page, place("93/17", "Figure 16")));
  assert.match(await legend(page), /c² = 20; c² = 1; c² = 100/);
  await t.type(page, "/tagged/scv", "200");
  assert.match(await legend(page), /c² = 200; c² = 1; c² = 100/);
  assert.match(await page.locator(".words").textContent(), /Figure 16\), with changed numbers/);
  await t.press(page, "Restore");
  assert.doesNotMatch(await page.locator(".words").textContent(), /changed/);

  const lesson = t.readJson("www/content/lessons.json").find(({ title }) => title.startsWith("Little"));
  const hall = await t.open({ ...lesson.steps[1].view, lesson, step: 1, layout: "present" });
  for (let press = 0; press < 3; press++) await t.act(hall, hall.keyboard.press("ArrowDown"));
  assert.match(await legend(hall), /Load 0\.75; Load 0\.5/);
  assert.match(await hall.locator(".words").textContent(), /from 0\.5 to 0\.75\..*from 1 to 3\./);

  const printed = await t.open({ scenario: t.MM1, name: "Load 0.8", pins: [{ name: "Pin", scenario: t.MM1 }] });
  await t.type(printed, "/arrival_rate", "0.3");
  assert.match(await legend(printed), /Load 0\.8 \(changed\)/);
});

test("an exported image has a title and a sentence, and its link in the metadata", async () => {
  const page = await t.open(t.MM1);
  await t.type(page, "/arrival_rate", "5 an hour");
  await t.type(page, "/service_rate", "10 min");
  const svg = String(await exported(page, "Download Chart as SVG"));
  const drawn = [...svg.matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => text.trim()).join(" ");
  assert.match(drawn, /Probability against in the system/);
  assert.match(drawn, /arrival rate 5 per h, service time 10 min each, servers 1 \(exact/);
  assert.doesNotMatch(drawn, /[{}_]/);
  for (const file of [svg, (await exported(page, "Download Chart as PNG, 3840 × 2400")).toString("latin1")])
    assert.equal(viewIn(file.match(/#v1=[\w-]+/)[0]).scenario.service_rate, 6);
});

function dice(seed) {
  return (count) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * count);
  };
}

for (const seed of [1, 2, 3]) {
  test(`after random clicks, all that is shown and exported is what its link gives afresh (seed ${seed})`, async () => {
    const [page, roll] = [await t.open(t.B3), dice(seed)];
    const pick = (list) => list[roll(list.length)];
    const quick = [...ENTRIES.keys()].filter((index) => !ENTRIES[index].cite.includes("Elsayed"));
    // A click must not wait for a button that has just gone.
    const click = (name) =>
      page.evaluate(
        (name) =>
          [...document.querySelectorAll("button")]
            .find((own) => [own.textContent, own.ariaLabel].includes(name))
            ?.click(),
        name,
      );
    const moves = [
      () => openExample(page, pick(quick)),
      () => openExample(page, pick(quick)),
      async () => {
        await openExample(page, place("Elsayed", pick(["Figure 11", "Figure 13"])));
        await click(pick(["Start", "Undo"]));
        await page.waitForTimeout(350);
        for (const name of ["Cancel", "Cancel"]) await click(name);
        if (roll(2)) await openExample(page, pick(quick));
      },
      () =>
        page
          .locator("aside [type=range]")
          .nth(roll(3))
          .press(pick(["ArrowLeft", "ArrowRight"])),
      () => t.clickTab(page, pick(["Distributions", "Compare", "Sweep"])),
      () => click(pick(["Undo", "Redo", "Pin"])),
    ];
    const shown = async (page) => ({
      words: await page.locator(".words").textContent(),
      measures: await page.locator(".headline").textContent(),
      legend: await legend(page),
      csv: String(await exported(page)),
    });
    let compared = 0;
    for (let round = 0; round < 10; round++) {
      for (let count = 1 + roll(3); count > 0; count--) await pick(moves)();
      // Long work is cancelled, and quick work may finish.
      await Promise.race([t.settled(page), page.waitForTimeout(1500)]);
      for (const name of ["Cancel", "Cancel"]) await click(name);
      await t.settled(page);
      const [link, own] = [await t.shareLink(page), await shown(page)];
      if (own.csv === "undefined") {
        // What is left of unfinished work is dimmed, and is of this example's model.
        const isDrawn = (await t.dataPixels(page.locator(".panel canvas").first())) > 0;
        assert.ok(!isDrawn || (await page.locator("[data-old]").count()) > 0, `round ${round}`);
        const isOfCells = viewIn(link).scenario.model === "multiplexer";
        assert.doesNotMatch(
          own.legend,
          isOfCells ? /delay|packets|c² = \d+; c²/i : /Superposition|Aggregation|sources/,
        );
        continue;
      }
      const fresh = await t.open(link);
      if (await fresh.getByRole("button", { name: "Start", exact: true }).isVisible()) await t.press(fresh, "Start");
      assert.deepEqual(own, await shown(fresh), `round ${round}`);
      await fresh.context().close();
      compared++;
    }
    assert.ok(compared >= 4, `only ${compared} rounds could be compared`);
  });
}

// Browsers limit how often the address may change. The tests impose that limit, and lift it themselves.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "./harness.js";

function limitHistory(throws) {
  window.callsLeft = Infinity;
  for (const name of ["pushState", "replaceState"]) {
    const original = history[name].bind(history);
    history[name] = (...parameters) => {
      if (window.callsLeft-- > 0) original(...parameters);
      else if (throws) throw new DOMException("More than 100 times per 30 seconds", "SecurityError");
    };
  }
}

const allow = (page, calls) => page.evaluate((calls) => (window.callsLeft = calls), calls);
const addressBecomes = (page, link) => page.waitForFunction((link) => location.href === link, link);

for (const [manner, throws] of [
  ["throws, as WebKit does", true],
  ["is silent, as Chromium is", false],
])
  test(`the address catches up with 130 quick undos when the browser ${manner}`, async () => {
    const page = await t.open(t.MM1, {}, (page) => page.addInitScript(limitHistory, throws));
    const clickAll = (locator, times) =>
      locator.evaluateAll((all, times) => {
        for (let click = 0; click < times; click++) all[click % all.length].click();
      }, times);
    // Three tabs in turn, so that the address is left at another view than the last.
    await t.act(page, clickAll(page.getByRole("tab", { name: /Results|My trace|How it works/ }), 135));
    await allow(page, 101);
    await t.act(page, clickAll(page.getByRole("button", { name: "Undo" }), 130));
    const link = await t.shareLink(page);
    assert.notEqual(page.url(), link);
    await allow(page, 100);
    await addressBecomes(page, link);

    // A refused step still gets its own entry, so Back returns to the view before it.
    await allow(page, 0);
    await t.type(page, "/servers", "2");
    await allow(page, 100);
    await addressBecomes(page, await t.shareLink(page));
    await page.goBack();
    assert.equal(page.url(), link);
  });

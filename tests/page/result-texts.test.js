import assert from "node:assert/strict";
import { test } from "node:test";
import { accuracyText } from "../../www/js/accuracy.js";
import { pretty } from "../../www/js/format.js";
import { distinguishingTexts, withDifferences } from "../../www/js/legend-text.js";
import { errorTable, intervalTable } from "../../www/js/tabs/simulation-tables.js";
import { verdictOn } from "../../www/js/work/check-words.js";

const WAIT = { name: "wait", label: "Wait", unit: "s" };
const SECONDS = { label: "s", show: (value) => value, text: (value, digits) => `${pretty(value, digits)} s` };
const UNITS = { ofMeasure: () => SECONDS };

test("a legend uses the fewest digits that tell values apart, and numbers those that are too long", () => {
  const load = (value) => ({ text: (digits) => `load ${pretty(value, digits)}` });
  assert.deepEqual(distinguishingTexts([load(1 / 3), load(0.5), undefined]), ["load 0.3333", "load 0.5", ""]);
  assert.deepEqual(distinguishingTexts([load(1 / 3), load(0.33334)]), ["load 0.333333", "load 0.33334"]);
  const matrix = (text) => ({ text: () => text, labelIfLong: "D0" });
  assert.deepEqual(distinguishingTexts(["a", "b", "a"].map(matrix)), ["D0 variant 1", "D0 variant 2", "D0 variant 1"]);
});

test("only default names get values, and only those that tell them from each other", () => {
  const servers = ["servers 1", "servers 2", "servers 2"];
  const loads = ["load 0.5", "load 0.5", "load 0.9"];
  const names = withDifferences(["Current", "Pin A", "Mine"], [servers, loads]);
  assert.deepEqual(names, ["Current: servers 1", "Pin A: servers 2", "Mine"]);
  assert.deepEqual(withDifferences(["Current", "Mine"], Array(5).fill(["a", "b"])), [
    "Current: a, a, a, a and more",
    "Mine",
  ]);
});

test("the badge states an error bound, unless an exact headline lies near or below it", () => {
  const report = { accuracy: "exact", method: "exact", error_bound: 0.001, measures: { wait: 2, loss: 1e-9 } };
  assert.equal(accuracyText(report, ["wait"]), "exact to ±0.001");
  assert.equal(accuracyText(report, ["wait", "loss"]), "exact");
  assert.equal(accuracyText({ accuracy: "approximate", method: "allen_cunneen" }, []), "approximate: allen–cunneen");
});

const compared = (approximate, simulated = 10, interval = [9, 11]) => [
  { measure: WAIT, scale: SECONDS, approximate, simulated, interval },
];

test("an approximation disagrees if it is more than 5% outside the interval", () => {
  const agreement = { text: "A simulation agrees within 5%: wait 10 s (9 to 11).", disagrees: false };
  assert.deepEqual(verdictOn(compared(11.5)), agreement);
  assert.ok(verdictOn(compared(11.6)).disagrees);
  assert.match(verdictOn(compared(8)).text, /approximation is 20% too low\.$/);
  assert.match(verdictOn(compared(30)).text, /approximation is 3 times too high\.$/);
  assert.match(verdictOn(compared(10), () => true).text, /misses the target/);
});

test("a simulation that saw nothing gives only an upper limit", () => {
  assert.equal(verdictOn(compared(1, 0, [0, 2])).text, "A simulation is too short to tell: wait below 2 s.");
  assert.match(verdictOn(compared(5, 0, [0, 2])).text, /approximation is too high\.$/);
  assert.deepEqual(verdictOn([]), { text: "", disagrees: false });
});

const solved = (wait, accuracy = "exact") => ({ accuracy, measures: { wait } });
const SIMULATED = { accuracy: "simulated", measures: { wait: 10 }, intervals: { wait: [9, 11] } };

test("a solved value outside the confidence interval is marked, but not for rounding", () => {
  const outside = intervalTable([WAIT], UNITS, SIMULATED, solved(12));
  assert.deepEqual(outside.table.rows, [["Wait (s)", "12 *", "9 to 11"]]);
  assert.match(outside.footnote, /^\* Outside/);
  assert.equal(intervalTable([WAIT], UNITS, SIMULATED, solved(11 + 1e-12)).footnote, "");
  assert.equal(intervalTable([WAIT], UNITS, SIMULATED, undefined).table.columns[1], "Not solved");
});

test("errors are against the exact result, or else against the simulation", () => {
  const cellsOf = (...reports) => {
    const results = reports.map((report) => ({ name: "", report }));
    return errorTable([WAIT], UNITS, results).rows.map(([, cell]) => cell);
  };
  const approximate = solved(12, "approximate");
  assert.deepEqual(cellsOf(approximate, solved(8), SIMULATED), ["12\n+50%", "8", "10\n±1\n+25%"]);
  assert.deepEqual(cellsOf(approximate, SIMULATED), ["12\n+20%", "10\n±1"]);
});

// Numbers, units and accuracies as text.
import assert from "node:assert/strict";
import { test } from "node:test";
import { accuracyOf, bitRate, errorBoundOf, plain, pretty, weakest } from "../../www/js/format.js";

test("a plain number can be typed back, and has an exponent only if it is tiny or huge", () => {
  const values = [0, 0.1 + 0.2, 1e-4, 9.5e-5, 999_999_999, 1e9, -2.5e12];
  const shown = values.map((value) => plain(value));
  assert.deepEqual(shown, ["0", "0.3", "0.0001", "9.5e-5", "999999999", "1e9", "-2.5e12"]);
});

test("a number for reading has a real minus sign and a raised exponent, and a count keeps all its digits", () => {
  assert.equal(pretty(-1.23456e-17), "−1.235 × 10⁻¹⁷");
  assert.equal(pretty(123_456_789), "123456789");
  assert.equal(pretty(123_456.7), "123500");
});

test("a number keeps its distance from 1, but not noise or digits below its error bound", () => {
  const values = [0.999996, 0.99999612345, 1.0000001, 99.9996, 1 - 1e-16, 1 + 1e-14, 0.98765];
  const shown = values.map((value) => pretty(value));
  assert.deepEqual(shown, ["0.999996", "0.9999961", "1.0000001", "99.9996", "1", "1", "0.9877"]);
  assert.equal(pretty(0.99997312, 3, 0.002), "1");
  assert.equal(pretty(0.99997312, 3, 2e-5), "0.99997");
  assert.equal(pretty(0.999996, 2), "1", "two digits ask for a rough size");
});

test("a measure's error bound is half its confidence interval, or else the solver's bound", () => {
  const report = { intervals: { loss: [0.25, 0.75] }, error_bound: 1e-9 };
  assert.equal(errorBoundOf(report, "loss", ""), 0.25);
  assert.equal(errorBoundOf(report, "utilization", ""), 1e-9);
  assert.equal(errorBoundOf({}, "loss", ""), 0);
  assert.equal(errorBoundOf(report, "loss", "slots"), Infinity);
});

test("several results are as accurate as the weakest", () => {
  assert.equal(weakest(["exact", "exact and simulated"]), "simulated");
  assert.equal(weakest(["approximate", "simulated"]), "approximate");
  assert.equal(weakest([]), "");
  assert.equal(accuracyOf(["exact", "", "simulated", "exact"]), "exact and simulated");
});

test("a bit rate takes the largest prefix that leaves at least 1", () => {
  assert.deepEqual([0.5, 1000, 155.52e6, 2e15].map(bitRate), ["0.5 bit/s", "1 kbit/s", "155.5 Mbit/s", "2000 Tbit/s"]);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { endsOf, fractionOf, nearestValue, withSwitches } from "../../www/js/charts/axis.js";
import { stateAxis } from "../../www/js/charts/state-axis.js";

test("nearness is judged as the axis draws it", () => {
  const log = { low: 0, high: 2, log: true };
  assert.deepEqual(endsOf(log), [1, 100]);
  assert.equal(fractionOf(log, 10), 0.5);
  assert.equal(nearestValue([1, 10, 60], log, 0.5), 10);
  assert.equal(nearestValue([1, 10, 60], { low: 0, high: 100, log: false }, 0.5), 60);
});

test("Log drops a range that was meant for a linear axis, and on a heat map applies to the colours", () => {
  const chart = { x: {}, y: { range: [0, 5] } };
  assert.deepEqual(withSwitches(chart, {}).y, { log: false, range: [0, 5] });
  assert.deepEqual(withSwitches(chart, { log: true }).y, { log: true, range: undefined });
  assert.deepEqual(withSwitches({ ...chart, heat: {} }, { log: true }), { ...chart, heat: { log: true } });
});

test("a locked range of shares is drawn in per cent", () => {
  const { x, y } = withSwitches({ x: {}, y: {}, perLockedUnit: 100 }, { lock: { x: [1, 9], y: [0, 0.5] } });
  assert.deepEqual(x.range, [1, 9]);
  assert.deepEqual(y.range, [0, 50]);
});

const PLOT = { title: "n", kind: "mass", x_from: 0, x_names: [], curves: [["n", "n"]] };
const drawn = (changes) => ({ report: {}, outline: { own: { plots: [{ ...PLOT, ...changes }] } } });

test("each result's numbered states start where its own range does", () => {
  const { names, placeOf } = stateAxis(PLOT, [drawn({}), drawn({ x_from: -3 })]);
  assert.deepEqual(names, []);
  assert.equal(placeOf(0, 2), 2);
  assert.equal(placeOf(1, 2), -1);
});

test("named states of several results are matched by name", () => {
  const results = [drawn({ x_names: ["up", "down"] }), drawn({ x_names: ["down", "repair"] })];
  const { names, placeOf } = stateAxis(PLOT, results);
  assert.deepEqual(names, ["up", "down", "repair"]);
  assert.equal(placeOf(1, 0), placeOf(0, 1));
  assert.equal(placeOf(1, 1), 3);
});

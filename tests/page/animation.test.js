import assert from "node:assert/strict";
import { test } from "node:test";
import { fractionFlown } from "../../www/js/charts/flights.js";
import { Pace, SPEEDS, speedOf, stopOfSpeed } from "../../www/js/tabs/watch/pace.js";
import { staircase, topOfAxis } from "../../www/js/tabs/watch/sample-path.js";

/** The steps of each frame that takes any, over two seconds at 64 frames a second. */
function framesAt(speed) {
  const pace = new Pace();
  pace.start(0);
  return Array.from({ length: 128 }, (_, frame) => pace.stepsAt(((frame + 1) * 1000) / 64, speed)).filter(Boolean);
}

test("fractions of a step carry over, so a slow animation keeps its speed", () => {
  assert.deepEqual(framesAt(2), [1, 1, 1, 1]);
  assert.deepEqual(framesAt(0), []);
});

test("a fast animation shows a few snapshots, with all the steps between them", () => {
  assert.deepEqual(framesAt(640), [260, 260, 260, 260]);
});

test("the simulation does not leap after a stall", () => {
  const pace = new Pace();
  pace.start(0);
  assert.equal(pace.stepsAt(60_000, 30), 3);
});

test("any speed in a link has a stop on the slider", () => {
  assert.equal(SPEEDS[stopOfSpeed(speedOf({}))], 15);
  assert.equal(SPEEDS[stopOfSpeed(speedOf({ speed: 100 }))], 60);
  assert.equal(stopOfSpeed(speedOf({ speed: -5 })), 0);
  assert.equal(speedOf({ speed: 1e300 }), 1e6);
});

const samples = (...numbers) => numbers.map((present, time) => ({ time, present }));

test("a sample path holds each value until the next step", () => {
  assert.deepEqual(staircase(samples(1, 2, 0)), { x: [-2, -2, -1, -1, 0, 0], y: [1, 1, 1, 2, 2, 0] });
  assert.deepEqual(staircase([]), { x: [], y: [] });
});

test("the strip chart reaches the capacity only if that is near", () => {
  assert.equal(topOfAxis(samples(3), 50), 50);
  assert.equal(topOfAxis(samples(5), 1000), 8);
  assert.equal(topOfAxis(samples(300), 1000), 1000);
  assert.equal(topOfAxis(samples(12), 10), 12);
  assert.equal(topOfAxis([], Infinity), 4);
});

test("losses outlast other flights, and are all that reduced motion shows", () => {
  assert.equal(fractionFlown("arrive", 160, false), 0.5);
  assert.equal(fractionFlown("arrive", 400, false), undefined);
  assert.ok(fractionFlown("drop", 400, false) < 1);
  assert.equal(fractionFlown("depart", 0, true), undefined);
  assert.equal(fractionFlown("drop", 0, true), 0.8);
  assert.equal(fractionFlown("drop", 600, true), 0.8);
});

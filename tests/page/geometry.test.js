import assert from "node:assert/strict";
import { test } from "node:test";
import { crosses, overlap, pointAlong } from "../../www/js/charts/geometry.js";

const ORIGIN = [0, 0];
const box = (x, y, width, height) => ({ x, y, width, height });

test("a point along a path is found by length, and not by the number of corners", () => {
  const path = [ORIGIN, [3, 0], [3, 1]];
  assert.deepEqual(pointAlong(path, 0), ORIGIN);
  assert.deepEqual(pointAlong(path, 0.5), [2, 0]);
  assert.deepEqual(pointAlong(path, 0.875), [3, 0.5]);
  assert.deepEqual(pointAlong(path, 1), [3, 1]);
  assert.deepEqual(pointAlong([ORIGIN, ORIGIN], 0.5), ORIGIN);
});

test("boxes share an area only where they meet", () => {
  assert.equal(overlap(box(0, 0, 4, 4), box(3, 2, 4, 4)), 2);
  assert.equal(overlap(box(0, 0, 10, 10), box(1, 1, 2, 3)), 6);
  assert.equal(overlap(box(0, 0, 2, 2), box(5, 5, 2, 2)), 0);
});

test("a diagonal crosses the boxes on it, and not those beside it or past its end", () => {
  const diagonal = [ORIGIN, [100, 100]];
  assert.ok(crosses(diagonal, box(50, 50, 10, 10)));
  assert.ok(!crosses(diagonal, box(80, 20, 10, 10)));
  assert.ok(!crosses(diagonal, box(150, 150, 10, 10)));
  assert.ok(crosses([ORIGIN, [100, 0]], box(50, 2, 10, 10)));
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { goalAsShown, gridAround, missesTarget } from "../../www/js/tabs/size/question.js";
import { checkCapacity, originsOf, queueOf } from "../../www/js/trace/queue.js";
import { fillPoints, nextBatchSize, notesOnPoints } from "../../www/js/work/sweep-points.js";

const knob = (field) => ({ pointer: "/x", field: { min: 0, max: 1e6, ...field } });

test("the curve around a whole answer has its neighbours, and nothing that was refused", () => {
  const servers = knob({ whole: true });
  assert.deepEqual(gridAround({ value: 5, searched: [4, 64] }, servers).values, [4, 5, 6, 7, 8, 9]);
  const { values } = gridAround({ value: 1001, searched: [1, 2048] }, servers);
  assert.ok([1000, 1001, 1002].every((value) => values.includes(value)));
  assert.ok(values.length < 30);
});

test("the curve around any other answer passes through it, within the field's limits", () => {
  const { values } = gridAround({ value: 0.9123, searched: [0, 1] }, knob({ max: 1 }));
  assert.equal(values.length, 25);
  assert.ok(values.includes(0.9123));
  assert.equal(values.at(-1), 1);
});

test("with no answer, the curve spans the start of the search", () => {
  const grid = gridAround({ value: null, searched: [1, 1e6] }, knob({}));
  assert.deepEqual(grid, { field: "/x", from: 1, to: 1000, points: 25, log: true });
});

test("a target is missed only if the whole interval misses it", () => {
  assert.ok(missesTarget({ at_most: 1 }, [1.1, 2]));
  assert.ok(!missesTarget({ at_most: 1 }, [0.9, 2]));
  assert.ok(missesTarget({ at_least: 0.8 }, [0.5, 0.7]));
  assert.ok(!missesTarget({ at_least: 0.8 }, [0.5, 0.9]));
});

test("the smallest rate is shown as the largest time", () => {
  assert.equal(goalAsShown("smallest", { isInverse: true }), "largest");
  assert.equal(goalAsShown("smallest", { isInverse: false }), "smallest");
});

test("batches grow gradually, and shrink at once", () => {
  assert.equal(nextBatchSize(1, 0), 4);
  assert.equal(nextBatchSize(100, 240), 10);
  assert.equal(nextBatchSize(1, 5000), 1);
});

test("workers that finish out of order solve each point once, and put it in its place", async () => {
  const run = (columns, rows) => ({ plan: { x: Array(columns).fill(0), by: Array(rows).fill(0) }, points: [] });
  const runs = [run(10, 3), run(7, 0)];
  let solved = 0;
  let progress = 0;
  const solveBatch = async (_, indices) => {
    await new Promise((resolve) => setTimeout(resolve, indices[0] % 2 ? 0 : 5));
    solved += indices.length;
    return indices;
  };
  await fillPoints(runs, 3, solveBatch, (fraction) => (progress = fraction));
  assert.deepEqual(runs[0].points, [...Array(30).keys()]);
  assert.deepEqual(runs[1].points, [...Array(7).keys()]);
  assert.equal(solved, 37);
  assert.equal(progress, 1);
});

test("a sweep's notes count its missing points, but not those of its simulation", () => {
  const unstable = { value: null, note: "Unstable." };
  const solved = { points: [{ value: 1 }, undefined, { value: 2, note: "Slow." }, unstable, unstable] };
  assert.deepEqual(notesOnPoints([solved, { isSimulated: true, points: [unstable] }]), [
    "2 points are gaps. The first: Unstable.",
    "At some points: Slow.",
  ]);
});

test("of a trace's load and service time, the typed one stays and the other follows", () => {
  const trace = { curves: { measures: { rate: 4 } }, read: { sizes: null } };
  const timed = { ...trace, read: { sizes: { seconds: 0.125 } } };
  assert.equal(queueOf({ servers: 2, load: 0.5 }, timed).service_seconds, 0.25);
  assert.equal(queueOf({ servers: 2, service: { seconds: 1 } }, timed).load, 2);
  assert.equal(queueOf({ servers: 2 }, timed).load, 0.25);
  assert.equal(queueOf({ servers: 2 }, trace).load, 0.8);
  assert.deepEqual(originsOf({}, timed), { load: "follows", service: "measured" });
  assert.deepEqual(originsOf({}, trace), { load: "assumed", service: "follows" });
  assert.throws(() => checkCapacity({ servers: 3, capacity: 2 }), /at least the 3 servers/);
  checkCapacity({ servers: 3, capacity: 3 });
});

// The check of a view that comes from a link or a file.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readFileSync } from "node:fs";
import { checked, lessonView, MOST_PINS } from "../../www/js/view.js";

const withStep = (step) => ({
  lesson: { title: "", steps: [{ question: "", explanation: "", view: { scenario: {} }, ...step }] },
});
const withRange = (range) => withStep({ exercise: { measure: "loss", ranges: { "/buffer": range } } });

test("a view is refused at the key that is wrong", () => {
  for (const [keys, field, reason] of [
    [{ scenario: [] }, "/scenario", "is [], but must be an object"],
    [{ title: 7 }, "/title", "is 7, but must be text of at most 5000 characters"],
    [{ layout: "wide" }, "/layout", 'is "wide", but must be one of present, embed'],
    [{ seed: 1.5 }, "/seed", "is 1.5, but must be a whole number from 0 to 4294967295"],
    [{ lock: { x: [0], y: [0, 1] } }, "/lock/x", "is [0], but must be a list of 2 or more"],
    [{ pins: [{ scenario: {} }] }, "/pins/0/name", /^is missing/],
    [{ pins: Array(MOST_PINS + 1).fill({}) }, "/pins", "has 9 entries, but at most 8 are allowed"],
    [{ size: { vary: "/servers", measure: "loss" } }, "/size/at_most", "is missing, but must be a number"],
    [{ typed_in: "ms" }, "/typed_in", /must be an object/],
    [withStep({ view: { scenario: {}, log: 1 } }), "/lesson/steps/0/view/log", /must be true or false/],
    [withRange({ from: 2, to: 1 }), "/lesson/steps/0/exercise/ranges/buffer/to", /no less than from/],
    [withRange({ from: 1, to: 2, step: 0 }), "/lesson/steps/0/exercise/ranges/buffer/step", /above 0/],
  ]) {
    assert.throws(() => checked({ scenario: {}, ...keys }), { field, reason });
  }
});

test("a key from a later release passes, and exported results are dropped", () => {
  const view = checked({ scenario: {}, later: 1, exported: { result: {} } });
  assert.deepEqual([view.later, view.exported], [1, undefined]);
});

test("every built-in lesson passes, and opens with its answer hidden unless it says otherwise", () => {
  const lessons = JSON.parse(readFileSync(new URL("../../www/content/lessons.json", import.meta.url), "utf8"));
  for (const lesson of lessons)
    assert.equal(checked(lessonView(lesson, 0)).hidden, lesson.steps[0].view.hidden ?? true);
});

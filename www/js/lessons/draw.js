// Draws new numbers for an exercise. The same seed gives the same numbers in every browser and release.
import { fieldAt, valueAt, withValue } from "../form/schema.js";
import { Scale, Units } from "../units.js";
import { isSame, lessonView } from "../view.js";
import { Refusal } from "../wasm.js";

const MOST_TRIES = 60;
/** For the first half of the tries, numbers that one of this many earlier seeds gave are skipped. */
const REMEMBERED_SEEDS = 20;
/** A range that states no step is cut into at most this many. */
const MOST_STEPS = 11;
/** Keeps rounding from losing a value at the very end of a range. */
const MARGIN = 1e-9;

/**
 * Hashes the seed and a field's index to a number in [0, 1). The two factors are those of MurmurHash3's finalizer.
 * @param {number} seed
 * @param {number} index
 */
function uniformOf(seed, index) {
  let bits = Math.imul(seed, 0x9e3779b1) + Math.imul(index + 1, 0x7f4a7c15);
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), factor);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/**
 * Picks one of a range's values, each with the same probability.
 * @param {Required<Span>} range
 * @param {number} uniform
 */
function pick({ from, to, step }, uniform) {
  const count = Math.floor((to - from) / step + 1 + MARGIN);
  return Number((from + step * Math.floor(uniform * count)).toPrecision(12));
}

/** The smallest of 1, 2 and 5 times a power of ten that is no less than `least`. @param {number} least */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * A range without a step gives values that are round in the unit that is shown.
 * @param {Model} model
 * @param {View} view
 * @param {string} pointer
 * @param {Span} range
 * @param {number} uniform
 */
function valueIn(model, view, pointer, { from, to, step }, uniform) {
  if (step) return pick({ from, to, step }, uniform);
  const field = /** @type {NumberField | undefined} */ (fieldAt(model.fields, view.scenario, pointer));
  if (!field || from === to) return from;
  const scale = field.whole ? new Scale("") : new Units(view).ofField(field, pointer);
  const [low, high] = [from, to].map(scale.show).sort((a, b) => a - b);
  const shownStep = roundStep(Math.max((high - low) / MOST_STEPS, field.whole ? 1 : 0));
  const first = shownStep * Math.ceil(low / shownStep - MARGIN);
  return scale.read(pick({ from: first, to: high, step: shownStep }, uniform));
}

/**
 * A step's scenario and pins with drawn numbers. A pin follows only in the fields where it had the step's value.
 * @param {Model} model
 * @param {Step} step
 * @param {number} seed
 */
export function drawn(model, { view, exercise }, seed) {
  const draws = Object.entries(exercise?.ranges ?? {}).map(([pointer, range], index) => ({
    pointer,
    value: valueIn(model, view, pointer, range, uniformOf(seed, index)),
  }));
  const withDraws = (/** @type {Json} */ scenario) => {
    const shared = draws.filter(({ pointer }) => valueAt(scenario, pointer) === valueAt(view.scenario, pointer));
    return shared.reduce((result, { pointer, value }) => withValue(result, pointer, value), scenario);
  };
  return {
    scenario: withDraws(view.scenario),
    pins: view.pins?.map((pin) => ({ ...pin, scenario: withDraws(pin.scenario) })),
  };
}

/** @param {import("../app.js").App} app @param {Json} scenario */
async function canSolve(app, scenario) {
  try {
    await app.solve(scenario, {});
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** Opens the step with the next seed whose numbers are new and can be solved. @param {import("../app.js").App} app */
export async function drawAgain(app) {
  const { view } = app;
  const { lesson, step: index = 0, layout, draw: lastSeed = 0 } = view;
  if (!lesson) return;
  const step = lesson.steps[index];
  const model = app.modelOf(step.view.scenario);
  const earlierSeeds = Array.from({ length: Math.min(lastSeed, REMEMBERED_SEEDS) }, (_, back) => lastSeed - back);
  const earlier = earlierSeeds.map((seed) => drawn(model, step, seed));
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const seed = (lastSeed + tries) % 2 ** 32;
    const numbers = drawn(model, step, seed);
    const avoided = tries < MOST_TRIES / 2 ? [view, ...earlier] : [view];
    if (avoided.some(({ scenario }) => isSame(numbers.scenario, scenario))) continue;
    const isSolved = await canSolve(app, numbers.scenario);
    const hasLeftStep = app.view.lesson !== lesson || app.view.step !== view.step;
    if (hasLeftStep) return;
    if (isSolved) return app.open({ ...lessonView(lesson, index, layout), ...numbers, hidden: true, draw: seed });
  }
  throw new Error("This exercise's ranges gave no other numbers that can be solved.");
}

// A view is a scenario together with how it is shown. This module makes views, and checks one that comes from a link or
// a file before anything uses it. The scenario inside is checked by Rust. docs/format.md describes each key.
import { Refusal } from "./wasm.js";

export const MOST_PINS = 8;
export const MOST_STEPS = 40;
export const MOST_HEADLINES = 6;
export const MOST_RANGES = 12;

const LONGEST_TEXT = 5000;
const MOST_SLIDERS = 12;
const MOST_TYPED_UNITS = 200;
const MOST_GRID_VALUES = 10_000;
const LARGEST_SEED = 2 ** 32 - 1;
/** A refusal quotes this many characters of the value. */
const LONGEST_QUOTE = 60;

/** @param {Json} value */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * Compares by JSON text, so the order of keys counts.
 * @param {unknown} left
 * @param {unknown} right
 */
export const isSame = (left, right) => left === right || JSON.stringify(left) === JSON.stringify(right);

/**
 * Throws a refusal that names `path` if the value is not allowed there.
 * @typedef {(value: Json, path: string) => void} Check
 */

/**
 * @param {string} allowed Describes the values that pass.
 * @param {(value: Json) => boolean} test
 * @returns {Check}
 */
const mustBe = (allowed, test) => (value, path) => {
  if (test(value)) return;
  const quoted = JSON.stringify(value)?.slice(0, LONGEST_QUOTE) ?? "missing";
  throw new Refusal({ field: path, message: `is ${quoted}, but must be ${allowed}` });
};

const text = mustBe(
  `text of at most ${LONGEST_TEXT} characters`,
  (value) => typeof value === "string" && value.length <= LONGEST_TEXT,
);
const flag = mustBe("true or false", (value) => typeof value === "boolean");
const number = mustBe("a number", Number.isFinite);
const anyObject = mustBe("an object", isObject);

/** @param {number} most */
const count = (most) =>
  mustBe(`a whole number from 0 to ${most}`, (value) => Number.isInteger(value) && value >= 0 && value <= most);

/** @param {string[]} words */
const oneOf = (...words) => mustBe(`one of ${words.join(", ")}`, (value) => words.includes(value));

/** @param {Check} checkItem @param {{ least?: number, most: number }} length @returns {Check} */
function list(checkItem, { least = 0, most }) {
  const checkLeast = mustBe(`a list of ${least} or more`, (value) => Array.isArray(value) && value.length >= least);
  return (/** @type {Json[]} */ items, path) => {
    if (Array.isArray(items) && items.length > most)
      throw new Refusal({ field: path, message: `has ${items.length} entries, but at most ${most} are allowed` });
    checkLeast(items, path);
    items.forEach((item, index) => checkItem(item, `${path}/${index}`));
  };
}

/**
 * An object with keys of any name.
 * @param {Check} checkValue
 * @param {number} most
 * @returns {Check}
 */
const dictionary = (checkValue, most) => (value, path) => {
  anyObject(value, path);
  list(checkValue, { most })(Object.values(value), path);
};

/**
 * Unknown keys pass, so that a link from a later release opens as far as it can.
 * @param {Record<string, Check>} required
 * @param {Record<string, Check>} [optional]
 * @returns {Check}
 */
function object(required, optional = {}) {
  return (value, path) => {
    anyObject(value, path);
    for (const [key, check] of Object.entries(required)) check(value[key], `${path}/${key}`);
    for (const [key, check] of Object.entries(optional))
      if (value[key] !== undefined) check(value[key], `${path}/${key}`);
  };
}

const interval = list(number, { least: 2, most: 2 });
const typedUnits = dictionary(text, MOST_TYPED_UNITS);
const grid = object(
  { field: text },
  { values: list(number, { most: MOST_GRID_VALUES }), from: number, to: number, points: number, log: flag },
);

/** @type {Check} */
const sizing = (value, path) => {
  object({ vary: text, measure: text }, { goal: oneOf("smallest", "largest") })(value, path);
  const bound = "at_least" in value ? "at_least" : "at_most";
  number(value[bound], `${path}/${bound}`);
};

/** The optional keys that the view of a lesson's step shares with a whole view. */
const DISPLAY_KEYS = {
  name: text,
  title: text,
  note: text,
  tab: text,
  plot: text,
  log: flag,
  table: flag,
  lock: object({ x: interval, y: interval }),
  pins: list(object({ name: text, scenario: anyObject }), { most: MOST_PINS }),
  seed: count(LARGEST_SEED),
  arrivals: count(1e15),
  sweep: object({ x: grid, measure: text }, { by: grid, heat: flag, simulate: flag }),
  size: sizing,
  typed_in: typedUnits,
  original: object({ scenario: anyObject }, { typed_in: typedUnits }),
  until: number,
  frame: count(1000),
  split: flag,
  speed: number,
  sliders: list(text, { most: MOST_SLIDERS }),
  hidden: flag,
  headlines: list(text, { most: MOST_HEADLINES }),
};

/** The ranges that an exercise draws its numbers from, by the pointer of their field. @type {Check} */
const ranges = (value, path) => {
  dictionary(anyObject, MOST_RANGES)(value, path);
  for (const [pointer, range] of Object.entries(value)) {
    const to = mustBe("a number, and no less than from", (to) => Number.isFinite(to) && to >= range.from);
    const step = mustBe("a number above 0", (step) => Number.isFinite(step) && step > 0);
    object({ from: number, to }, { step })(range, path + pointer);
  }
};

const lessonStep = object(
  { question: text, explanation: text, view: object({ scenario: anyObject }, DISPLAY_KEYS) },
  { exercise: object({ measure: text }, { ranges }) },
);

const wholeView = object(
  { scenario: anyObject },
  {
    ...DISPLAY_KEYS,
    layout: oneOf("present", "embed"),
    lesson: object({ title: text, steps: list(lessonStep, { least: 1, most: MOST_STEPS }) }),
    step: count(MOST_STEPS),
    draw: count(LARGEST_SEED),
  },
);

/**
 * Returns the view, or throws a refusal that names the key at fault.
 * @param {Json} view
 * @returns {View}
 */
export function checked(view) {
  wholeView(view, "");
  // An exported file also holds its results, which are solved anew.
  return { ...view, exported: undefined };
}

/** What belongs to one chart, and is dropped when another is shown. */
export const CHART_RESET = { log: undefined, lock: undefined };

/**
 * A view of a scenario and nothing else.
 * @param {string} model
 * @param {Json} fields
 * @param {View["typed_in"]} [typed_in]
 * @returns {View}
 */
export const viewOf = (model, fields, typed_in) => ({
  version: 1,
  scenario: { version: 1, model, ...fields },
  typed_in,
});

/** @param {string} model @param {Model["about"]["presets"][0]} preset */
export const presetView = (model, { scenario, typed_in }) => viewOf(model, scenario, typed_in);

/**
 * A lesson at one of its steps.
 * @param {Lesson} lesson
 * @param {number} step
 * @param {View["layout"]} [layout]
 * @returns {View}
 */
export const lessonView = (lesson, step, layout) => ({
  ...lesson.steps[step].view,
  hidden: lesson.steps[step].view.hidden ?? true,
  version: 1,
  lesson,
  step,
  layout,
});

// The view: a scenario and how it is shown. One that comes from a link or a file is checked here before anything uses it.
import { Refusal } from "./wasm.js";

export const MOST_PINS = 8;
export const MOST_STEPS = 40;
export const MOST_HEADLINES = 6;
export const MOST_RANGES = 12;

/** @typedef {(value: Json, path: string) => void} Check */

/** @param {string} allowed @param {(value: Json) => boolean} test @returns {Check} */
const is = (allowed, test) => (value, field) => {
  if (!test(value))
    throw new Refusal({
      field,
      message: `is ${JSON.stringify(value)?.slice(0, 60) ?? "missing"}, but must be ${allowed}`,
    });
};
/** @param {Json} value */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {unknown} left @param {unknown} right */
export const isSame = (left, right) => left === right || JSON.stringify(left) === JSON.stringify(right);

const text = is("text of at most 5000 characters", (value) => typeof value === "string" && value.length <= 5000);
const flag = is("true or false", (value) => typeof value === "boolean");
const number = is("a number", Number.isFinite);
const count = (/** @type {number} */ most) =>
  is(`a whole number from 0 to ${most}`, (value) => Number.isInteger(value) && value >= 0 && value <= most);
const word = (/** @type {string[]} */ ...words) => is(`one of ${words.join(", ")}`, (value) => words.includes(value));
const scenario = is("an object", isObject);

/** @param {Check} item @param {number} most @returns {Check} */
const list =
  (item, most, least = 0) =>
  (value, path) => {
    if (Array.isArray(value) && value.length > most)
      throw new Refusal({ field: path, message: `has ${value.length} entries, but at most ${most} are allowed` });
    is(`a list of ${least} or more`, () => Array.isArray(value) && value.length >= least)(value, path);
    value.forEach((/** @type {Json} */ own, /** @type {number} */ index) => item(own, `${path}/${index}`));
  };

/** Unknown keys pass, so that a link from a later release opens as far as it can. @param {Record<string, Check>} required @param {Record<string, Check>} optional @returns {Check} */
const object = (required, optional) => (value, path) => {
  scenario(value, path);
  for (const [key, check] of Object.entries(required)) check(value[key], `${path}/${key}`);
  for (const [key, check] of Object.entries(optional))
    if (value[key] !== undefined) check(value[key], `${path}/${key}`);
};

const grid = object(
  { field: text },
  { values: list(number, 10_000), from: number, to: number, points: number, log: flag },
);
/** @type {Check} */
const typed_in = (value, path) => {
  scenario(value, path);
  list(text, 200)(Object.values(value), path);
};
/** @type {Check} */
const size = (value, path) => {
  object({ vary: text, measure: text }, { goal: word("smallest", "largest") })(value, path);
  const bound = "at_least" in value ? "at_least" : "at_most";
  number(value[bound], `${path}/${bound}`);
};
const SHOWN = {
  name: text,
  title: text,
  note: text,
  tab: text,
  plot: text,
  log: flag,
  table: flag,
  lock: object({ x: list(number, 2, 2), y: list(number, 2, 2) }, {}),
  pins: list(object({ name: text, scenario }, {}), MOST_PINS),
  seed: count(2 ** 32 - 1),
  arrivals: count(1e15),
  sweep: object({ x: grid, measure: text }, { by: grid, heat: flag, simulate: flag }),
  size,
  typed_in,
  original: object({ scenario }, { typed_in }),
  until: number,
  frame: count(1000),
  split: flag,
  speed: number,
  sliders: list(text, 12),
  hidden: flag,
  headlines: list(text, MOST_HEADLINES),
};
/** @type {Check} */
const ranges = (value, path) => {
  scenario(value, path);
  list(scenario, MOST_RANGES)(Object.values(value), path);
  for (const [pointer, range] of Object.entries(value)) {
    const to = is("a number, and no less than from", (to) => Number.isFinite(to) && to >= range.from);
    const step = is("a number above 0", (step) => Number.isFinite(step) && step > 0);
    object({ from: number, to }, { step })(range, path + pointer);
  }
};
const step = object(
  { question: text, explanation: text, view: object({ scenario }, SHOWN) },
  { exercise: object({ measure: text }, { ranges }) },
);
const whole = object(
  { scenario },
  {
    ...SHOWN,
    layout: word("present", "embed"),
    lesson: object({ title: text, steps: list(step, MOST_STEPS, 1) }, {}),
    step: count(MOST_STEPS),
    draw: count(2 ** 32 - 1),
  },
);

/** @param {Json} view @returns {View} */
export function checked(view) {
  whole(view, "");
  // An exported file also holds its results, which are solved anew.
  return { ...view, exported: undefined };
}

/** What belongs to one chart, and is dropped when another is shown. */
export const CHART_RESET = { log: undefined, lock: undefined };

/** A view of a scenario and nothing else. @param {string} model @param {Json} fields @param {View["typed_in"]} [typed_in] @returns {View} */
export const viewOf = (model, fields, typed_in) => ({
  version: 1,
  scenario: { version: 1, model, ...fields },
  typed_in,
});

/** @param {string} model @param {Model["about"]["presets"][0]} preset */
export const presetView = (model, { scenario, typed_in }) => viewOf(model, scenario, typed_in);

/** A lesson at one of its steps. @param {Lesson} lesson @param {number} step @param {View["layout"]} [layout] @returns {View} */
export const lessonView = (lesson, step, layout) => ({
  ...lesson.steps[step].view,
  hidden: lesson.steps[step].view.hidden ?? true,
  version: 1,
  lesson,
  step,
  layout,
});

// Reads and marks a student's answer, which may be a quantity or the arithmetic that gives it.
import { pretty } from "../format.js";
import { knobs } from "../form/schema.js";
import { readTyped } from "../form/typed.js";
import { measured, Units } from "../units.js";
import { isSame, viewOf } from "../view.js";
import { Refusal } from "../wasm.js";
import { labelOf, numberOf } from "../words.js";

/** @typedef {import("../app.js").App} App */

/** The relative error that is accepted, so that an answer worked by hand to three digits is right. */
const RELATIVE_TOLERANCE = 0.01;
/** A wrong answer within this many tolerances is called close. */
const CLOSE = 5;

/**
 * The number that an exercise asks for.
 * @typedef {object} Asked
 * @property {string} key The name of a measure, or the pointer of the field that is sized.
 * @property {string} label
 * @property {Measured & { whole?: boolean }} quantity
 * @property {Measure} [measure]
 * @property {number} [value] The right answer in model units, once the view's scenario is solved.
 * @property {number} tolerance How far an answer may be off, in model units.
 */

/** The answer of Size, if it is for the view's scenario and question. @param {Pick<App, "view" | "sized">} app */
export function currentSizing({ view, sized }) {
  const isCurrent = sized && isSame(sized.scenario, view.scenario) && isSame(sized.size, view.size);
  return isCurrent ? sized : undefined;
}

/**
 * A whole number, such as the number of servers, must be exact.
 * @param {App} app
 * @param {Knob} knob
 * @returns {Asked}
 */
function askedSize(app, { pointer, label, field }) {
  const value = currentSizing(app)?.value;
  const tolerance = field.whole ? 0 : RELATIVE_TOLERANCE * Math.abs(value ?? 0);
  return { key: pointer, label, quantity: field, value, tolerance };
}

/**
 * A simulated measure may also be off by half its confidence interval.
 * @param {App} app
 * @param {string} name
 * @returns {Asked}
 */
function askedMeasure({ model, view, solved }, name) {
  const measure = model.measures.find((candidate) => candidate.name === name);
  const current = solved && isSame(solved.scenario, view.scenario) ? solved : undefined;
  const value = current && numberOf(current, name);
  const [low, high] = current?.report.intervals?.[name] ?? [0, 0];
  return {
    key: name,
    label: measure ? labelOf(model, measure, view.scenario, view.typed_in) : name,
    quantity: measured(measure?.unit ?? ""),
    measure,
    value,
    tolerance: Math.max(RELATIVE_TOLERANCE * Math.abs(value ?? 0), (high - low) / 2),
  };
}

/**
 * @param {App} app
 * @param {string} name A measure's name, or "size" for the answer of Size.
 * @returns {Asked}
 */
export function askedOf(app, name) {
  const { model, view } = app;
  const knob = name === "size" && knobs(model.fields, view.scenario).find(({ pointer }) => pointer === view.size?.vary);
  return knob ? askedSize(app, knob) : askedMeasure(app, name);
}

/**
 * Only the custom model can read expressions, so the text is solved as a measure of a chain with one state.
 * @param {App} app
 * @param {string} text
 */
async function evaluate(app, text) {
  // "1 1/2" is a mixed number.
  const value = text.replace(/^(\d+) (\d+\/\d+)$/, "$1 + $2").replace(/\bln\b/g, "log");
  const { scenario } = viewOf("custom", {
    parameters: { e: Math.E },
    variables: [{ name: "n", max: 0 }],
    events: [{ name: "stay", rate: 0 }],
    measures: [{ name: "answer", value }],
  });
  const { report } = await app.pool.run({ op: "solve", scenario, measures_only: true });
  return report.measures.answer;
}

/**
 * The answer in model units. Anything up to an equals sign, as in "W = 0.5", is skipped.
 * @param {App} app
 * @param {Asked} asked
 * @param {string} typed
 */
async function readAnswer(app, { key, quantity }, typed) {
  const { view } = app;
  const text = typed.replace(/^[^=≈]*[=≈]/, "").trim();
  try {
    return readTyped(view, key, quantity, text).value;
  } catch (error) {
    const isOnlyDigits = /^[\d.,\s]*$/.test(text);
    if (!(error instanceof Refusal) || isOnlyDigits) throw error;
    const value = await evaluate(app, text).catch(() => undefined);
    if (value !== undefined) return new Units(view).ofField(quantity, key).read(value);
    throw new Error("give a number, such as 0.25 or 25%, or a sum, such as 1/(5 - 3) or exp(-1.5)", { cause: error });
  }
}

/**
 * Says why `text` is wrong, or nothing if it is right. It throws if the text cannot be read.
 * @param {App} app
 * @param {Asked} asked
 * @param {string} text
 */
export async function mistakeIn(app, asked, text) {
  const { key, quantity, measure, value, tolerance } = asked;
  if (!text.trim()) return "Type a number first.";
  if (value === undefined) return "There is no result to check against yet.";
  const scale = new Units(app.view).ofField(quantity, key);
  const given = await readAnswer(app, asked, text);
  const error = Math.abs(given - value);
  // The right value rounded to two digits is accepted too, although that can be further off.
  const toTwoDigits = Number(scale.show(value).toPrecision(2));
  const isRounded = tolerance > 0 && Math.abs(scale.show(given) / toTwoDigits - 1) < 1e-9;
  if (isRounded || error <= tolerance) return undefined;
  if (measure?.is_share && given > 1) return `A share is at most 1. If you mean ${pretty(given)}%, type that.`;
  const isAbove = given > value;
  const direction = isAbove === scale.isInverse ? "low" : "high";
  return error <= CLOSE * tolerance
    ? `Close, but too ${direction}. Round only at the end.`
    : `Too ${direction}. Try again.`;
}

// The names of scenarios that are shown together. One that nobody has named states the values that set it apart.
import { fieldAt, knobs, valueAt } from "./form/schema.js";
import { Units } from "./units.js";
import { isObject } from "./view.js";
import { filledName, knobText, knobWords, ownName } from "./words.js";

/** The names that the page gives by itself. */
const DEFAULT_NAME = /^(Current|Pin( [A-I])?)$/;
/** A legend has room for this many values. */
const MOST_VALUES = 4;
/** A longer matrix or expression is told apart by a number. */
const LONGEST_VALUE = 30;
/** Values get the fewest of these digits that tell them apart. */
const DIGITS = [4, 6, 9, 12];

/** A field in words, and whether its value is too long to be stated. @typedef {{ text: (digits: number) => string, longLabel?: string }} Statement */

/** Every value of a scenario by JSON pointer. A matrix counts as one. @param {Json} value @returns {[string, Cell][]} */
export function leaves(value, pointer = "") {
  const isBranch = (isObject(value) && !pointer.endsWith("/pmf")) || (Array.isArray(value) && isObject(value[0]));
  if (isBranch) return Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${pointer}/${key}`));
  return [[pointer, typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value)]];
}

/** A field that is not a number, such as a policy. @param {Field | undefined} field @param {string} pointer @param {Cell | undefined} value @returns {Statement} */
function statementOf(field, pointer, value) {
  const label = field?.label.toLowerCase() ?? pointer.slice(1).replaceAll("/", " ");
  const option = field?.kind === "choice" ? field.options.find(([name]) => name === value)?.[1] : undefined;
  const shown = String(option ?? value ?? field?.absent ?? "");
  const isLong = !option && shown.length > LONGEST_VALUE;
  return { text: () => shown && `${label} ${shown}`, longLabel: isLong ? label : undefined };
}

/** @param {Model} model @param {Json} scenario @param {View["typed_in"]} typed_in @param {string[]} others The fields that the other scenarios set. @returns {Map<string, Statement>} */
function statementsOf(model, scenario, typed_in, others) {
  const units = new Units({ scenario, typed_in });
  const numbers = knobs(model.fields, scenario);
  /** @type {Map<string, Statement>} */
  const statements = new Map();
  for (const knob of numbers) {
    const value = valueAt(scenario, knob.pointer);
    const text = (/** @type {number} */ digits) =>
      typeof value === "number"
        ? knobText(units, knob, value, digits)
        : `${knobWords(units, knob)} ${value ?? knob.field.absent ?? "not set"}`;
    statements.set(knob.pointer, { text });
  }
  const values = new Map(leaves(scenario));
  for (const pointer of others) {
    const isStated = numbers.some((knob) => `${knob.pointer}/`.startsWith(`${pointer}/`));
    const field = fieldAt(model.fields, scenario, pointer);
    if (!isStated && (values.has(pointer) || field?.kind === "choice"))
      statements.set(pointer, statementOf(field, pointer, values.get(pointer)));
  }
  return statements;
}

/** For each scenario, its text for one field. @param {(Statement | undefined)[]} statements */
function textsOf(statements) {
  const at = (/** @type {number} */ digits) => statements.map((statement) => statement?.text(digits) ?? "");
  const variants = [...new Set(at(Math.max(...DIGITS)))];
  const digits = DIGITS.find((digits) => new Set(at(digits)).size === variants.length) ?? DIGITS[0];
  return at(digits).map((text, index) => {
    const label = statements[index]?.longLabel;
    return label ? `${label} variant ${variants.indexOf(text) + 1}` : text;
  });
}

/** For each field in which the scenarios differ, the text of each. @param {import("./app.js").App} app @param {Json[]} scenarios @param {View["typed_in"]} typed_in @param {(string | undefined)[]} varied */
function differences(app, scenarios, typed_in, varied) {
  const models = scenarios.map((scenario) => app.modelOf(scenario));
  if (models.some(({ name }) => name !== models[0].name)) return [models.map(({ about }) => about.title)];
  const set = scenarios.flatMap((scenario) => leaves(scenario).map(([pointer]) => pointer));
  const statements = scenarios.map((scenario, index) => statementsOf(models[index], scenario, typed_in, set));
  // The unit of time shows in the values themselves.
  const isTold = (/** @type {string} */ pointer) =>
    !varied.includes(pointer) && !/^\/(version$|units\/time$|trace_check\/)/.test(pointer);
  return [...new Set(statements.flatMap((own) => [...own.keys()]))]
    .filter(isTold)
    .map((pointer) => textsOf(statements.map((own) => own.get(pointer))))
    .filter((texts) => new Set(texts).size > 1);
}

/** The name of the view's scenario and of each pin, without the values that differ. @param {import("./app.js").App} app @param {View} view @param {import("./words.js").Known} own @param {(import("./words.js").Known & { name: string })[]} pins */
export const givenNames = (app, view, own, pins) => [
  ownName(app, view, own) ?? "Current",
  ...pins.map((pin) => filledName(app, pin.name, pin)),
];

/**
 * Adds to each default name what differs: "Pin A: servers 2".
 * @param {import("./app.js").App} app @param {{ name: string, scenario: Json }[]} named @param {View["typed_in"]} typed_in
 * @param {(string | undefined)[]} [varied] Fields that the chart varies, whose own values play no part in it.
 */
export function legendNames(app, named, typed_in, varied = []) {
  const isDefault = named.map(({ name }) => DEFAULT_NAME.test(name));
  if (named.length < 2 || !isDefault.includes(true)) return named.map(({ name }) => name);
  const scenarios = named.map(({ scenario }) => scenario);
  const all = differences(app, scenarios, typed_in, varied);
  // The others have names that speak for them, so what tells the unnamed ones from each other is enough.
  const amongUnnamed = all.filter((texts) => new Set(texts.filter((_, index) => isDefault[index])).size > 1);
  const fields = amongUnnamed.length ? amongUnnamed : all;
  return named.map(({ name }, index) => {
    const values = fields.map((texts) => texts[index]).filter(Boolean);
    if (!isDefault[index] || !values.length) return name;
    return `${name}: ${values.slice(0, MOST_VALUES).join(", ")}${values.length > MOST_VALUES ? " and more" : ""}`;
  });
}

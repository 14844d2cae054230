// The names of scenarios that are shown together. One that nobody has named states the values that set it apart.
import { fieldAt, knobs, valueAt } from "./form/schema.js";
import { areAllAlike, distinguishingTexts, isDefaultName, withDifferences } from "./legend-text.js";
import { Units } from "./units.js";
import { isObject } from "./view.js";
import { filledName, knobText, knobWords, viewName } from "./words.js";

/** @import { Statement } from "./legend-text.js" */
/** @import { Known } from "./words.js" */

/** A matrix or an expression with more characters than this is told apart by a number. */
const LONGEST_VALUE = 30;
/** These say nothing about the queue. The unit of time shows in the values themselves. */
const UNSTATED_FIELDS = /^\/(version$|units\/time$|trace_check\/)/;

/**
 * Every value of a scenario, with its JSON pointer. A list of numbers, a matrix or a pmf counts as one value.
 * @param {Json} value
 * @returns {[pointer: string, value: Cell][]}
 */
export function leaves(value, pointer = "") {
  const isGroup = isObject(value) && !pointer.endsWith("/pmf");
  const isListOfGroups = Array.isArray(value) && isObject(value[0]);
  if (isGroup || isListOfGroups)
    return Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${pointer}/${key}`));
  return [[pointer, typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value)]];
}

/**
 * A stand-in for the label of a field that no description has.
 * @param {string} pointer
 */
export const pointerInWords = (pointer) => pointer.slice(1).replaceAll("/", " ");

/** @param {Units} units @param {Knob} knob @param {Json} value @returns {Statement} */
function statementOfNumber(units, knob, value) {
  if (typeof value === "number") return { text: (digits) => knobText(units, knob, value, digits) };
  return { text: () => `${knobWords(units, knob)} ${value ?? knob.field.absent ?? "not set"}` };
}

/**
 * For a field that is not a number, such as a queue discipline.
 * @param {Field | undefined} field
 * @param {string} pointer
 * @param {Cell | undefined} value
 * @returns {Statement}
 */
function statementOfOther(field, pointer, value) {
  const label = field?.label.toLowerCase() ?? pointerInWords(pointer);
  const optionLabel = field?.kind === "choice" ? new Map(field.options).get(String(value)) : undefined;
  const shown = String(optionLabel ?? value ?? field?.absent ?? "");
  const isLong = !optionLabel && shown.length > LONGEST_VALUE;
  return { text: () => shown && `${label} ${shown}`, labelIfLong: isLong ? label : undefined };
}

/**
 * A scenario's statements by JSON pointer.
 * @param {Model} model
 * @param {Json} scenario
 * @param {View["typed_in"]} typed_in
 * @param {string[]} pointersInUse The fields that any of the scenarios sets.
 */
function statementsOf(model, scenario, typed_in, pointersInUse) {
  const units = new Units({ scenario, typed_in });
  const numbers = knobs(model.fields, scenario);
  const statements = new Map(
    numbers.map((knob) => [knob.pointer, statementOfNumber(units, knob, valueAt(scenario, knob.pointer))]),
  );
  const values = new Map(leaves(scenario));
  for (const pointer of pointersInUse) {
    const isStated = numbers.some((knob) => `${knob.pointer}/`.startsWith(`${pointer}/`));
    const field = fieldAt(model.fields, scenario, pointer);
    // A choice that is left out still has a meaning: its default.
    if (!isStated && (values.has(pointer) || field?.kind === "choice"))
      statements.set(pointer, statementOfOther(field, pointer, values.get(pointer)));
  }
  return statements;
}

/**
 * For each field in which the scenarios differ, the text of each scenario.
 * @param {App} app
 * @param {Json[]} scenarios
 * @param {View["typed_in"]} typed_in
 * @param {(string | undefined)[]} varied
 */
function differencesOf(app, scenarios, typed_in, varied) {
  const models = scenarios.map((scenario) => app.modelOf(scenario));
  if (models.some(({ name }) => name !== models[0].name)) return [models.map(({ about }) => about.title)];
  const pointersInUse = scenarios.flatMap((scenario) => leaves(scenario).map(([pointer]) => pointer));
  const statementsOfEach = scenarios.map((scenario, index) =>
    statementsOf(models[index], scenario, typed_in, pointersInUse),
  );
  const pointers = new Set(statementsOfEach.flatMap((statements) => [...statements.keys()]));
  const compared = [...pointers].filter((pointer) => !varied.includes(pointer) && !UNSTATED_FIELDS.test(pointer));
  const textsOfEachField = compared.map((pointer) =>
    distinguishingTexts(statementsOfEach.map((statements) => statements.get(pointer))),
  );
  return textsOfEachField.filter((texts) => !areAllAlike(texts));
}

/**
 * The name of the view's scenario and of each pin, without the values that differ.
 * @param {App} app
 * @param {View} view
 * @param {Known} current What is known of the view's scenario.
 * @param {(Known & { name: string })[]} pins
 */
export const givenNames = (app, view, current, pins) => [
  viewName(app, view, current) ?? "Current",
  ...pins.map((pin) => filledName(app, pin.name, pin)),
];

/**
 * Adds to each default name what differs, as in "Pin A: servers 2".
 * @param {App} app
 * @param {{ name: string, scenario: Json }[]} named
 * @param {View["typed_in"]} typed_in
 * @param {(string | undefined)[]} [varied] Fields that the chart varies, so that their values play no part in it.
 */
export function legendNames(app, named, typed_in, varied = []) {
  const names = named.map(({ name }) => name);
  if (names.length < 2 || !names.some(isDefaultName)) return names;
  const scenarios = named.map(({ scenario }) => scenario);
  return withDifferences(names, differencesOf(app, scenarios, typed_in, varied));
}

// Text that states a scenario's numbers: names in legends, lesson text, labels and an export's sentence. It is made
// from the numbers themselves, so it stays true when they change.
import { errorBoundOf, pretty } from "./format.js";
import { fieldAt, knobs, numericKnobs, valueAt } from "./form/schema.js";
import { Units } from "./units.js";
import { isSame } from "./view.js";

/** @typedef {import("./app.js").App} App */
/**
 * A scenario with as much of its solution as is known.
 * @typedef {{ scenario: Json, outline?: Outline, report?: Result }} Known
 */

/** Matches {loss}, {/buffer} and {pin1.loss}, and captures the pin's number and the name. */
export const PLACEHOLDER = /\{(?:pin(\d)\.)?([^{}\s]+)\}/g;
/** The numbers of an outline that text may name, even if the scenario cannot be solved. */
const OUTLINE_FIGURES = ["load", "service_time", "servers", "capacity", "threshold"];
const FIELD_DIGITS = 4;
const MEASURE_DIGITS = 3;

/** @param {Known} known @param {string} name @returns {Json} */
function lookUp({ scenario, outline, report }, name) {
  if (name.startsWith("/")) return valueAt(scenario, name) ?? outline?.equivalents[name];
  const figures = { ...outline?.figures, ...outline?.stations[0], ...outline };
  return valueAt(report?.measures, `/${name}`) ?? valueAt(figures, `/${name}`);
}

/**
 * The value of a field by its JSON pointer, or of a measure or a figure of the outline by its name.
 * @param {Known} known
 * @param {string} name
 */
export function numberOf(known, name) {
  const value = lookUp(known, name);
  return typeof value === "number" ? value : undefined;
}

/**
 * The names that can stand between braces for a scenario.
 * @param {Model} model
 * @param {Json} scenario
 * @returns {{ name: string, label: string }[]}
 */
export function placeholdersOf(model, scenario) {
  const figures = OUTLINE_FIGURES.filter((name) => model.measures.every((measure) => measure.name !== name));
  return [
    ...model.measures,
    ...figures.map((name) => ({ name, label: name[0].toUpperCase() + name.slice(1).replace("_", " ") })),
    ...knobs(model.fields, scenario).map(({ pointer, label }) => ({ name: pointer, label })),
  ];
}

/**
 * The number called `name` as text. It carries a real unit such as "min", but no model unit.
 * @param {Model} model
 * @param {Known} known
 * @param {View["typed_in"]} typed_in
 * @param {string} name
 */
export function figureText(model, known, typed_in, name) {
  const value = numberOf(known, name);
  if (value === undefined) return undefined;
  const units = new Units({ scenario: known.scenario, typed_in });
  const field = name.startsWith("/") ? fieldAt(model.fields, known.scenario, name) : undefined;
  const unit = field?.unit ?? model.measures.find((measure) => measure.name === name)?.unit;
  const outlineUnit = name === "service_time" ? model.time : "";
  const scale = field ? units.ofField(field, name) : units.ofMeasure(unit ?? outlineUnit);
  const digits = field ? FIELD_DIGITS : MEASURE_DIGITS;
  const errorBound = !field && known.report ? errorBoundOf(known.report, name, unit) : 0;
  const isInModelUnit = scale.name === (unit ?? model.time);
  return isInModelUnit ? pretty(value, digits, errorBound) : scale.text(value, digits, errorBound);
}

/**
 * A name for a legend, with its placeholders filled from the scenario that it stands for.
 * @param {App} app
 * @param {string} name
 * @param {Known} known
 */
export const filledName = (app, name, known) =>
  name.replace(
    PLACEHOLDER,
    (_match, _pin, key) => figureText(app.modelOf(known.scenario), known, undefined, key) ?? "?",
  );

/**
 * The name of the view's scenario. A fixed name that was written for other numbers is marked as changed.
 * @param {App} app
 * @param {View} view
 * @param {Known} known
 */
export function viewName(app, { name, original }, known) {
  if (name === undefined) return undefined;
  const isOutdated = original && !isSame(original.scenario, known.scenario) && name.search(PLACEHOLDER) < 0;
  return filledName(app, name, known) + (isOutdated ? " (changed)" : "");
}

/** @param {View} view */
export const titleOf = ({ title, original }) => title && (original ? `${title}, with changed numbers` : title);

/**
 * A measure's label, with the value that it depends on: "Service starts within 20 s".
 * @param {Model} model
 * @param {Measure} measure
 * @param {Json} scenario
 * @param {View["typed_in"]} typed_in
 */
export function labelOf(model, { label, given }, scenario, typed_in) {
  const value = given && figureText(model, { scenario }, typed_in, given.field);
  return given && value ? given.label.replace("{}", value) : label;
}

/**
 * The name of the row of rules that holds a cell, such as "arrive" for /events/0/rate.
 * @param {Json} scenario
 * @param {string} pointer
 * @returns {string | undefined}
 */
function ruleNameAt(scenario, pointer) {
  const row = pointer.match(/^\/\w+\/\d+(?=\/(?!name))/)?.[0];
  return row && valueAt(scenario, row)?.name;
}

/**
 * A solver's message, with the JSON pointer at its start replaced by the field's label in the form.
 * @param {Model} model
 * @param {Json} scenario
 * @param {string} message
 */
export function inFormsWords(model, scenario, message) {
  const [, pointer, reason] = message.match(/^(\/[\p{L}\p{N}_/]+): (.[^]*)/u) ?? [];
  if (!pointer) return message;
  const field = fieldAt(model.fields, scenario, pointer);
  const label = knobs(model.fields, scenario).find((knob) => knob.pointer === pointer)?.label ?? field?.label;
  const isSentence = /^[A-Z]/.test(reason);
  // A whole sentence about an item of a list, or about an expression, names it better than the label does.
  if (isSentence && (field?.kind === "list" || field?.is_rule || pointer === "/model")) return reason;
  const ruleName = field?.is_rule && ruleNameAt(scenario, pointer);
  if (ruleName) return `${label} of ${ruleName}${reason.startsWith('"') ? ":" : ""} ${reason}`;
  return label ? `${label}${isSentence ? "." : ""} ${reason}` : message;
}

/** A group's name that the field's label repeats, as the first word of "service: mean service time". */
const REDUNDANT_GROUP = /^real units: |^(\w{6})\w*: (?=(?:mean )?\1)/;

/**
 * What a field is called within a sentence.
 * @param {Units} units
 * @param {Knob} knob
 */
export function knobWords(units, { pointer, label, field }) {
  const name = units.ofField(field, pointer).naming(label);
  // The user's names keep their case, since K and k may differ.
  const inSentence = field.key === "parameters" ? name : name.toLowerCase();
  return inSentence.replace(REDUNDANT_GROUP, "").replace(/[:,]/g, "");
}

/**
 * A field with a value, in the user's unit: "arrival rate 5 per h".
 * @param {Units} units
 * @param {Knob} knob
 * @param {number} value
 */
export const knobText = (units, knob, value, digits = FIELD_DIGITS) =>
  `${knobWords(units, knob)} ${units.ofField(knob.field, knob.pointer).text(value, digits)}`;

/**
 * A scenario's main numbers in the form's words, such as "arrival rate 5 per h" and "servers 2".
 * @param {Model} model
 * @param {Json} scenario
 * @param {View["typed_in"]} typed_in
 * @param {(pointer: string) => boolean} isStated
 */
export function numbersOf(model, scenario, typed_in, isStated) {
  const units = new Units({ scenario, typed_in });
  const stated = numericKnobs(model, scenario).filter(({ pointer, field }) => !field.advanced && isStated(pointer));
  return stated.map((knob) => knobText(units, knob, valueAt(scenario, knob.pointer)));
}

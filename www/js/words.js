// Words that state a number are made from that number: legends' names, lesson text, labels and an export's sentence.
import { doubtOf, pretty } from "./format.js";
import { fieldAt, knobs, valueAt } from "./form/schema.js";
import { Units } from "./units.js";
import { isSame } from "./view.js";

/** @typedef {{ scenario: Json, outline?: Outline, report?: Result }} Known */

export const PLACEHOLDER = /\{(?:pin(\d)\.)?([^{}\s]+)\}/g;
const OUTLINE_FIGURES = ["load", "service_time", "servers", "capacity", "threshold"];

/** A field by JSON pointer, a measure by name, or a figure of the outline. @param {Known} known @param {string} name @returns {number | undefined} */
export function numberOf({ scenario, outline, report }, name) {
  const value = name.startsWith("/")
    ? (valueAt(scenario, name) ?? outline?.equivalents[name])
    : (valueAt(report?.measures, `/${name}`) ??
      valueAt({ ...outline?.figures, ...outline?.stations[0], ...outline }, `/${name}`));
  return typeof value === "number" ? value : undefined;
}

/** What can stand between braces for a scenario, each with its label. @param {Model} model @param {Json} scenario @returns {[string, string][]} */
export const placeholdersOf = (model, scenario) => [
  ...model.measures.map(({ name, label }) => /** @type {[string, string]} */ ([name, label])),
  ...OUTLINE_FIGURES.filter((name) => model.measures.every((measure) => measure.name !== name)).map(
    (name) => /** @type {[string, string]} */ ([name, name[0].toUpperCase() + name.slice(1).replace("_", " ")]),
  ),
  ...knobs(model.fields, scenario).map(({ pointer, label }) => /** @type {[string, string]} */ ([pointer, label])),
];

/** The number called `name`, with its unit if that is a real one. @param {Model} model @param {Known} known @param {View["typed_in"]} typed_in @param {string} name */
export function figureText(model, known, typed_in, name) {
  const value = numberOf(known, name);
  if (value === undefined) return undefined;
  const units = new Units({ scenario: known.scenario, typed_in });
  const field = name.startsWith("/") ? fieldAt(model.fields, known.scenario, name) : undefined;
  const unit = field?.unit ?? model.measures.find((measure) => measure.name === name)?.unit;
  const scale = field
    ? units.ofField(field, name)
    : units.ofMeasure(unit ?? (name === "service_time" ? model.time : ""));
  const digits = field ? 4 : 3;
  const doubt = !field && known.report ? doubtOf(known.report, name, unit) : 0;
  return scale.name === (unit ?? model.time) ? pretty(value, digits, doubt) : scale.text(value, digits, doubt);
}

/** A name for a legend, with the numbers of the scenario that it stands for. @param {import("./app.js").App} app @param {string} name @param {Known} known */
export const filledName = (app, name, known) =>
  name.replace(PLACEHOLDER, (_, __, key) => figureText(app.modelOf(known.scenario), known, undefined, key) ?? "?");

/** The name of the view's own scenario. One that was written for other numbers says so. @param {import("./app.js").App} app @param {View} view @param {Known} known */
export function ownName(app, { name, original }, known) {
  if (name === undefined) return undefined;
  const isOutdated = original && !isSame(original.scenario, known.scenario) && name.search(PLACEHOLDER) < 0;
  return filledName(app, name, known) + (isOutdated ? " (changed)" : "");
}

/** @param {View} view */
export const titleOf = ({ title, original }) => title && (original ? `${title}, with changed numbers` : title);

/** A measure's label, with the value that it depends on: "Service starts within 20 s". @param {Model} model @param {Measure} measure @param {Json} scenario @param {View["typed_in"]} typed_in */
export function labelOf(model, { label, given }, scenario, typed_in) {
  const value = given && figureText(model, { scenario }, typed_in, given.field);
  return given && value ? given.label.replace("{}", value) : label;
}

/** A solver's message with its field called as the form calls it. @param {Model} model @param {Json} scenario @param {string} message */
export const inFormsWords = (model, scenario, message) =>
  message.replace(/^(\/[\p{L}\p{N}_/]+): (.)/u, (whole, pointer, first) => {
    const [label, field] = [
      knobs(model.fields, scenario).find((knob) => knob.pointer === pointer)?.label,
      fieldAt(model.fields, scenario, pointer),
    ];
    const [name, isSentence] = [label ?? field?.label, /[A-Z]/.test(first)];
    // A sentence about an item of a list, or about an expression, names it better than its field does.
    if (isSentence && (field?.kind === "list" || field?.is_rule || pointer === "/model")) return first;
    const item = field?.is_rule && valueAt(scenario, pointer.match(/^\/\w+\/\d+(?=\/(?!name))/)?.[0] ?? "/none")?.name;
    if (item) return `${name} of ${item}${first === '"' ? ":" : ""} ${first}`;
    return name ? `${name}${isSentence ? "." : ""} ${first}` : whole;
  });

/** The user's own names keep their case, since K and k may differ. @param {string} label @param {NumberField} field */
const inSentence = (label, field) => (field.key === "parameters" ? label : label.toLowerCase());

/** What a field is called within a sentence. A group's name is left out where the field's repeats it. @param {Units} units @param {Knob} knob */
export const knobWords = (units, { pointer, label, field }) =>
  inSentence(units.ofField(field, pointer).naming(label), field)
    .replace(/^real units: |^(\w{6})\w*: (?=(?:mean )?\1)/, "")
    .replace(/[:,]/g, "");

/** A field with a value, in the user's unit: "arrival rate 5 per h". @param {Units} units @param {Knob} knob @param {number} value */
export const knobText = (units, knob, value, digits = 4) =>
  `${knobWords(units, knob)} ${units.ofField(knob.field, knob.pointer).text(value, digits)}`;

/** A scenario's numbers in the form's words: "arrival rate 5 per h, servers 2". @param {Model} model @param {Json} scenario @param {View["typed_in"]} typed_in @param {(pointer: string) => boolean} isStated */
export function numbersOf(model, scenario, typed_in, isStated) {
  const units = new Units({ scenario, typed_in });
  const stated = knobs(model.fields, scenario).filter(
    ({ pointer, field }) =>
      !field.advanced &&
      !pointer.startsWith("/trace_check/") &&
      typeof valueAt(scenario, pointer) === "number" &&
      isStated(pointer),
  );
  return stated.map((knob) => knobText(units, knob, valueAt(scenario, knob.pointer)));
}

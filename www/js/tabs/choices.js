// The menus of fields and measures that Sweep and Size share.
import { select } from "../dom.js";
import { knobs } from "../form/schema.js";
import { Units } from "../units.js";

/** @typedef {[value: string, label: string]} Option */

/** These fields change no measure in the model's own units. A link can vary them, but the menus do not offer them. */
const UNOFFERED_FIELDS = /\/horizon$|^\/(units|trace_check)\//;

/**
 * A link can choose what a menu does not offer, and the menu must still show it.
 * @param {Option[]} options
 * @param {string | undefined} chosen
 * @returns {Option[]}
 */
function including(options, chosen) {
  if (chosen === undefined || options.some(([value]) => value === chosen)) return options;
  return [[chosen, chosen || "Choose…"], ...options];
}

/**
 * The numbers that the menus offer to vary.
 * @param {App} app
 */
export const offeredKnobs = ({ model, view }) =>
  knobs(model.fields, view.scenario).filter(({ pointer }) => !UNOFFERED_FIELDS.test(pointer));

/**
 * @param {App} app
 * @param {string | undefined} chosen A JSON pointer.
 * @param {(knob: Knob | undefined) => void} choose
 * @param {Option[]} [leading] Options before the fields, such as "None".
 */
export function fieldMenu(app, chosen, choose, leading = []) {
  const offered = offeredKnobs(app);
  const units = new Units(app.view);
  /** @type {Option[]} */
  const options = offered.map(({ pointer, label, field }) => [pointer, units.ofField(field, pointer).naming(label)]);
  const choosePointer = (/** @type {string} */ pointer) => choose(offered.find((knob) => knob.pointer === pointer));
  return select(including([...leading, ...options], chosen), chosen, choosePointer);
}

/** @param {App} app @param {string} chosen @param {(name: string) => void} choose */
export function measureMenu(app, chosen, choose) {
  /** @type {Option[]} */
  const options = app.model.measures.map(({ name, label }) => [name, label]);
  return select(including(options, chosen), chosen, choose);
}

/**
 * Throws if there is no field to vary, and says how to get one.
 * @param {App} app
 * @param {string} pointer
 */
export function checkVaried({ outline }, pointer) {
  if (pointer) return;
  const remedy = outline?.onward ? `Press “${outline.onward.label}” beside the form` : "Add a parameter";
  throw new Error(`This scenario has no number to vary. ${remedy}, and then choose it here.`);
}

/**
 * What the menus depend on, as a key for `refill`.
 * @param {App} app
 */
export const menusKey = (app) => [
  offeredKnobs(app).map(({ pointer, label }) => pointer + label),
  app.model.measures.map(({ name, label }) => name + label),
];

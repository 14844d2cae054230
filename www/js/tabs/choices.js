// The menus of fields and measures that Sweep and Size share.
import { select } from "../dom.js";
import { knobs } from "../form/schema.js";
import { Units } from "../units.js";

/** @param {[string, string][]} options @param {string | undefined} chosen @returns {[string, string][]} */
const including = (options, chosen) =>
  chosen === undefined || options.some(([value]) => value === chosen)
    ? options
    : [[chosen, chosen || "Choose…"], ...options];

/** Real units change no result in the model's own, so a link can vary them but the menus do not offer it. @param {{ model: Model, view: View }} app */
export const knobsOf = ({ model, view }, withAll = false) =>
  knobs(model.fields, view.scenario).filter(
    ({ pointer }) => withAll || !/\/horizon$|^\/(units|trace_check)\//.test(pointer),
  );

/** @param {import("../app.js").App} app @param {string | undefined} chosen @param {(knob: Knob | undefined) => void} choose @param {[string, string][]} [first] */
export function fieldMenu(app, chosen, choose, first = []) {
  const all = knobsOf(app);
  const units = new Units(app.view);
  /** @type {[string, string][]} */
  const options = all.map(({ pointer, label, field }) => [pointer, units.ofField(field, pointer).naming(label)]);
  return select(including([...first, ...options], chosen), chosen, (chosen) =>
    choose(all.find(({ pointer }) => pointer === chosen)),
  );
}

/** @param {import("../app.js").App} app @param {string} chosen @param {(name: string) => void} choose */
export const measureMenu = (app, chosen, choose) =>
  select(
    including(
      app.model.measures.map(({ name, label }) => [name, label]),
      chosen,
    ),
    chosen,
    choose,
  );

/** Refuses to vary nothing, and says how to get something. @param {import("../app.js").App} app @param {string} pointer */
export function checkVaried({ outline }, pointer) {
  const way = outline?.onward ? `Press “${outline.onward.label}” beside the form` : "Add a parameter";
  if (!pointer) throw new Error(`This scenario has no number to vary. ${way}, and then choose it here.`);
}

/** What the menus depend on. @param {import("../app.js").App} app */
export const menusKey = (app) => [
  knobsOf(app).map(({ pointer, label }) => pointer + label),
  app.model.measures.map(({ name, label }) => name + label),
];

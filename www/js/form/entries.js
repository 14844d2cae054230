// Chooses the control for a list of numbers or a matrix. Entries that belong to named items, such as stations, get a
// box each. Any others are typed as text.
import { h } from "../dom.js";
import { boxed } from "./box.js";
import { gridControl } from "./grid.js";
import { numberControl } from "./number.js";
import { entryKnobs, titlesAlong, valueAt } from "./schema.js";
import { MOST_TABLE_ROWS, tableControl } from "./table.js";

/** @typedef {import("./controls.js").Controls} Controls */

/**
 * The length of a flat list or of a square matrix, as the field requires, or 0 for anything else.
 * @param {Field} field
 * @param {Json} value
 */
export function regularLength({ kind }, value) {
  if (!Array.isArray(value)) return 0;
  const isRegular =
    kind === "matrix"
      ? value.every((row) => Array.isArray(row) && row.length === value.length)
      : value.every((entry) => !Array.isArray(entry));
  return isRegular ? value.length : 0;
}

/**
 * One entry, whose label follows the title of its item.
 * @param {Controls} controls
 * @param {Knob} knob
 * @param {() => string} currentTitle
 */
function entryControl(controls, knob, currentTitle) {
  const control = numberControl(controls, knob);
  control.onRefresh(() => {
    const title = currentTitle();
    if (control.label.textContent === title) return;
    control.label.textContent = title;
    control.name = `${knob.field.label} at ${title}`;
    for (const input of control.element.querySelectorAll("input"))
      input.setAttribute("aria-label", control.name + (input.type === "range" ? ", slider" : ""));
  });
  return control;
}

/** @param {Controls} controls @param {GridField} field @param {string} pointer */
export function arrayField(controls, field, pointer) {
  const { app } = controls;
  const titles = () => titlesAlong({ fields: app.model.fields, object: app.view.scenario }, field) ?? [];
  const value = valueAt(app.view.scenario, pointer);
  const length = regularLength(field, value);
  const hasBoxEach = !field.advanced && length > 0 && length === titles().length && length <= MOST_TABLE_ROWS;
  if (!hasBoxEach) return controls.add(gridControl(controls, field, pointer));
  if (field.kind === "matrix") return controls.add(tableControl(controls, field, pointer, titles));
  const knobs = entryKnobs(field, value, { pointer, label: field.label }, titles());
  const contents = knobs.map((knob, index) => controls.add(entryControl(controls, knob, () => titles()[index])));
  const aside = field.help && h("span", { class: "help" }, field.help);
  return controls.add(boxed(field, pointer, { aside, contents }));
}

// A text area for a list, a matrix or a probability mass function (pmf), typed or pasted from a spreadsheet.
import { h } from "../dom.js";
import { isSame } from "../view.js";
import { Control } from "./control.js";
import { followTyping } from "./entry.js";
import { gridScale, gridText, readGrid } from "./grid-text.js";
import { withoutLabels } from "./labelled-matrix.js";
import { valueAt } from "./schema.js";

const MOST_VISIBLE_ROWS = 8;

/** @param {import("./controls.js").Controls} controls @param {GridField} field @param {string} pointer */
export function gridControl(controls, field, pointer) {
  const control = new Control(field, pointer);
  const area = h("textarea", {
    wrap: "off",
    spellcheck: "false",
    placeholder: field.absent ?? undefined,
    ...control.described,
  });
  const unit = h("span", { class: "unit" });
  const scale = () => gridScale(controls.app.view, pointer, field);
  const fitHeight = () => (area.rows = Math.min(area.value.split("\n").length, MOST_VISIBLE_ROWS));
  control.show = (value) => {
    area.value = gridText(value, scale());
    control.reset();
    fitHeight();
  };
  control.onRefresh(() => (unit.textContent = control.hasTypedUnit ? "" : scale().label));
  // Pasted labels must not contradict names that were changed afterwards.
  control.onRefresh(() => {
    if (!field.is_rule || control.fault || document.activeElement === area) return;
    const { scenario } = controls.app.view;
    const labels = withoutLabels(area.value)?.names;
    if (labels && !isSame(labels, scenario.states)) control.show(valueAt(scenario, pointer));
  });
  const prompt = followTyping(controls, control, area, (base) => {
    fitHeight();
    return readGrid(base, pointer, field, area.value);
  });
  control.build(h("div", { class: "line" }, control.label, unit), area);
  control.help.before(prompt);
  return control;
}

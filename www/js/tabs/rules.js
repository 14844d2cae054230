// The Rules tab: the variables, events and measures of a model that the user writes.
// They need more room than the form has.
import { h } from "../dom.js";
import { Builder, shapeOf } from "../form/builder.js";
import { Controls } from "../form/controls.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";

/**
 * Says which unit of time the rules use, since a number inside an expression has no box that could show it.
 * @param {View} view
 */
function unitOfRules(view) {
  const units = new Units(view);
  if (!units.seconds || units.clock.is_slotted) return "";
  const { name } = units.ofStored("time units");
  if (name !== "time units") return `In the rules, rates are per ${name} and times are in ${name}.`;
  const length = `${pretty(units.seconds)} s`;
  return `In the rules, rates are per ${length} and times are in units of ${length}.`;
}

/** @param {App} app @returns {Tab} */
export function rulesTab(app) {
  const controls = new Controls(app, h("div", { class: "form rules" }));
  const unit = h("p", { class: "help" });
  return {
    element: h("div", { class: "tab" }, unit, controls.element),
    update() {
      unit.textContent = unitOfRules(app.view);
      unit.hidden = !unit.textContent;
      const fields = app.model.fields.filter(({ is_rule }) => is_rule);
      controls.update(shapeOf(fields, app.view.scenario), () => new Builder(controls).fields(fields, ""));
    },
    hasFault: () => controls.hasFault,
  };
}

// The fields that need the room of a table: a model's own variables, events and measures.
import { h } from "../dom.js";
import { Builder, shapeOf } from "../form/builder.js";
import { Controls } from "../form/controls.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";

/** Plain numbers in the rules have no box that could show their unit. @param {View} view */
function unitOfRules(view) {
  const units = new Units(view);
  if (!units.seconds || units.clock.is_slotted) return "";
  const { name } = units.own("time units");
  const unit = name === "time units" ? `${pretty(units.seconds)} s` : name;
  return `In the rules, rates are per ${unit} and times are in ${name === "time units" ? `units of ${unit}` : unit}.`;
}

/** @param {import("../app.js").App} app @returns {Tab} */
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

// The controls for words: a menu of choices, and a box for a name.
import { h, select } from "../dom.js";
import { Control } from "./control.js";
import { withValue } from "./schema.js";

/** @typedef {import("./controls.js").Controls} Controls */

/** @param {Controls} controls @param {ChoiceField} field @param {string} pointer */
export function choiceControl({ app }, field, pointer) {
  const control = new Control(field, pointer);
  /** @type {[string, string][]} */
  const options = field.absent === null ? field.options : [["", field.absent], ...field.options];
  const choose = (/** @type {string} */ word) =>
    app.edit(withValue(app.view, `/scenario${pointer}`, word || undefined));
  const menu = select(options, undefined, choose, control.described);
  control.show = (value) => (menu.value = typeof value === "string" ? value : "");
  control.build(h("div", { class: "line" }, control.label, menu));
  return control;
}

/** @param {Controls} controls @param {FieldOf<"text">} field @param {string} pointer */
export function textControl(controls, field, pointer) {
  const control = new Control(field, pointer);
  const box = h("input", {
    type: "text",
    maxlength: field.longest,
    autocomplete: "off",
    "aria-label": field.label,
    ...control.described,
  });
  box.addEventListener("input", () =>
    controls.edit(withValue(controls.app.view, `/scenario${pointer}`, box.value || undefined), pointer),
  );
  control.show = (value) => (box.value = typeof value === "string" ? value : "");
  control.build(box);
  control.element.classList.add("name");
  return control;
}

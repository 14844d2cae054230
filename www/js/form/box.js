// The titled box around the fields of a group or of a list's item.
import { button, h } from "../dom.js";
import { Control } from "./control.js";

/**
 * The box is a control itself, so that it can show a refusal that belongs to none of its fields.
 * @param {Field} field
 * @param {string} pointer
 * @param {{ title?: string, aside?: import("../dom.js").Child, contents: HTMLElement[] }} parts `aside` ends the
 *   title's line.
 */
export function boxed(field, pointer, { title = field.label, aside, contents }) {
  const control = new Control(field, pointer, title);
  const heading = h("strong", { id: control.id, title: field.help || undefined }, title);
  // A menu of variants that comes first moves up beside the title.
  const menu = contents[0]?.matches("select") && contents[0];
  control.build(h("div", { class: "line" }, heading, menu, aside));
  control.help.remove();
  control.element.append(...(menu ? contents.slice(1) : contents));
  control.element.className = "box";
  control.element.setAttribute("role", "group");
  control.element.setAttribute("aria-labelledby", control.id);
  return control;
}

/**
 * @param {string} what Its name for a screen reader.
 * @param {() => void} remove
 */
export const removeButton = (what, remove, { disabled = false } = {}) =>
  button("×", remove, { class: "quiet", "aria-label": `Remove ${what}`, title: "Remove", disabled });

// A table of the user's variables, events or measures, with a row for each.
import { button, h } from "../dom.js";
import { removeButton } from "./box.js";
import { Control } from "./control.js";
import { ruleControl } from "./rules.js";
import { valueAt, valuesFor, withValue } from "./schema.js";

/**
 * A row with the default values, under the first free name of "n", "n2", "n3" and so on.
 * @param {ListField} field
 * @param {Json[]} items
 */
function newItem(field, items) {
  const item = valuesFor(field.fields, {}, "", {});
  const taken = items.map((other) => other?.name);
  const candidates = [item.name, ...taken.map((_, count) => `${item.name}${count + 2}`)];
  return { ...item, name: candidates.find((name) => !taken.includes(name)) };
}

/** @param {import("./controls.js").Controls} controls @param {ListField} field @param {string} pointer */
export function ruleTable(controls, field, pointer) {
  const { app } = controls;
  const noun = field.item.toLowerCase();
  /** @returns {Json[]} */
  const items = () => [valueAt(app.view.scenario, pointer) ?? []].flat();
  const setItems = (/** @type {Json[]} */ all) =>
    app.edit(withValue(app.view, `/scenario${pointer}`, all.length ? all : undefined));
  const focus = (/** @type {string} */ selector) =>
    /** @type {HTMLElement | null} */ (controls.element.querySelector(selector))?.focus();

  const add = () => {
    setItems([...items(), newItem(field, items())]);
    focus(`[data-field="${pointer}/${items().length - 1}/name"] textarea`);
  };
  const remove = (/** @type {number} */ index) => {
    setItems(items().toSpliced(index, 1));
    focus(`[data-field="${pointer}"] > .parts > button`);
  };

  const rowCount = Math.min(items().length, field.most);
  const isLastRequired = rowCount === 1 && field.absent === null;
  const row = (/** @type {number} */ index) => {
    const title = `${noun} ${index + 1}`;
    const cells = field.fields.map((column) =>
      controls.add(ruleControl(controls, column, `${pointer}/${index}/${column.key}`, `${column.label} of ${title}`)),
    );
    const remover = removeButton(title, () => remove(index), { disabled: isLastRequired });
    return h("div", { class: "row", "data-columns": field.fields.map(({ key }) => key).join(" ") }, cells, remover);
  };
  const rows = Array.from({ length: rowCount }, (_, index) => row(index));

  const control = new Control(field, pointer);
  const article = /^[aeiou]/.test(noun) ? "an" : "a";
  control.build(h("h2", {}, field.label), button(`Add ${article} ${noun}`, add, { disabled: rowCount >= field.most }));
  control.element.classList.add("rule-table");
  control.help.before(...rows);
  return controls.add(control);
}

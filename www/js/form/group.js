// A group of fields in a box. An optional group can be added and removed.
import { button, fill, h, labelled, select } from "../dom.js";
import { isObject } from "../view.js";
import { boxed, removeButton } from "./box.js";
import { fieldAt, initialValue } from "./schema.js";

/** @typedef {import("./builder.js").Builder} Builder */

/** @param {HTMLElement} slot @param {ChoiceField} field @param {(word: string) => void} choose */
function askForChoice(slot, { label, help, options }, choose) {
  const menu = select([["", "Choose…"], ...options], "", choose);
  fill(slot, h("div", { class: "asking" }, labelled(label, menu), h("p", { class: "help" }, help)));
  menu.focus();
}

/**
 * Says what leaving the group out means, and offers to add it. A choice with no default is asked for first.
 * @param {Builder} builder
 * @param {GroupField} field
 * @param {string} pointer
 */
function absentGroup(builder, field, pointer) {
  const initial = initialValue(field, pointer, {});
  const members = Object.keys(initial).map((key) => fieldAt(field.fields, initial, `/${key}`));
  const undecided = members.find((member) => member && initial[member.key] === null);
  const question = h("div");
  const add = () => {
    if (undecided?.kind !== "choice") builder.set(pointer, initial);
    else askForChoice(question, undecided, (word) => builder.set(pointer, { ...initial, [undecided.key]: word }));
  };
  const adder = button("Add", add, { "aria-label": `Add ${field.label}` });
  const aside = h("span", { class: "absent" }, field.absent, " ", adder);
  return boxed(field, pointer, { aside, contents: undecided ? [question] : [] });
}

/**
 * @param {Builder} builder
 * @param {GroupField} field
 * @param {string} pointer
 * @returns {HTMLElement}
 */
export function groupField(builder, field, pointer) {
  const isOptional = field.absent !== null;
  if (isOptional && !isObject(builder.get(pointer))) return builder.controls.add(absentGroup(builder, field, pointer));
  const aside = isOptional && removeButton(field.label, () => builder.set(pointer, undefined));
  const contents = builder.fields(field.fields, pointer);
  return builder.controls.add(boxed(field, pointer, { aside, contents }));
}

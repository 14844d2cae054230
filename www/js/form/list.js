// A list of groups, such as classes, stations or hops: a box for each item, with buttons that add, copy and remove one.
import { button, h } from "../dom.js";
import { rearranged } from "../edit.js";
import { inStep } from "./along.js";
import { boxed, removeButton } from "./box.js";
import { Control } from "./control.js";
import { titlesOf, valueAt, valuesFor, withValue } from "./schema.js";

/** A copied name is cut to this length, which leaves room for its number. */
const LONGEST_STEM = 36;

/**
 * Gives a copy of "Disk" the first free name of "Disk 2", "Disk 3" and so on.
 * @param {View} view
 * @param {string} pointer The list's pointer.
 * @param {number} index The copy's index.
 * @returns {View}
 */
function withCopyRenamed(view, pointer, index) {
  /** @type {Json[]} */
  const items = valueAt(view.scenario, pointer);
  const names = items.map((item) => item?.name);
  if (typeof names[index] !== "string") return view;
  const stem = names[index].replace(/ \d+$/, "").slice(0, LONGEST_STEM);
  const candidates = names.map((_, count) => `${stem} ${count + 2}`);
  const free = candidates.find((name) => !names.includes(name));
  return withValue(view, `/scenario${pointer}/${index}/name`, free);
}

class ItemList {
  /** @param {import("./builder.js").Builder} builder @param {ListField} field @param {string} pointer */
  constructor(builder, field, pointer) {
    this.builder = builder;
    this.app = builder.app;
    this.field = field;
    this.pointer = pointer;
  }

  /** @returns {Json[]} */
  get #items() {
    const items = this.builder.get(this.pointer);
    return Array.isArray(items) ? items : [];
  }

  /** @returns {HTMLElement[]} */
  build() {
    const { field } = this;
    const boxes = this.#items.slice(0, field.most).map((_, index) => this.#itemBox(index));
    const control = new Control(field, this.pointer);
    control.build(
      button(`Add a ${field.item.toLowerCase()}`, () => this.#add(), { disabled: boxes.length >= field.most }),
    );
    return [...boxes, this.builder.controls.add(control)];
  }

  /** @param {number} index */
  #itemBox(index) {
    const { builder, field } = this;
    const pointer = `${this.pointer}/${index}`;
    const { length } = this.#items;
    const copier = length < field.most && button("Copy", () => this.#copy(index), { class: "quiet" });
    const remover = length > 1 && removeButton("", () => this.#remove(index));
    const aside = h("span", { class: "line" }, copier, remover);
    const control = boxed(field, pointer, { title: "", aside, contents: builder.fields(field.fields, pointer) });
    const heading = /** @type {HTMLElement} */ (control.element.querySelector("strong"));
    this.#headWithName(control.element, heading, index);
    // The title follows the name as it is typed, and the box being typed in must not be rebuilt for that.
    control.onRefresh(() => {
      const title = titlesOf(field, this.#items)[index];
      if (title === control.name) return;
      control.name = title;
      heading.textContent = title;
      if (copier) copier.setAttribute("aria-label", `Copy ${title}`);
      if (remover) remover.setAttribute("aria-label", `Remove ${title}`);
    });
    return builder.controls.add(control);
  }

  /**
   * If the item can have a name, the input for it takes the heading's place.
   * @param {HTMLElement} box
   * @param {HTMLElement} heading
   * @param {number} index
   */
  #headWithName(box, heading, index) {
    const name = box.querySelector(":scope > .name");
    if (!name) return;
    heading.classList.add("unseen");
    heading.after(name);
    const input = name.querySelector("input");
    input?.setAttribute("placeholder", `${this.field.item} ${index + 1}`);
    input?.setAttribute("aria-label", `Name of ${this.field.item.toLowerCase()} ${index + 1}`);
  }

  #add() {
    const { app, pointer } = this;
    const item = valuesFor(this.field.fields, {}, `${pointer}/${this.#items.length}`, this.builder.equivalents);
    app.edit(inStep(app.model, withValue(app.view, `/scenario${pointer}`, [...this.#items, item])));
    this.#focus(`${pointer}/${this.#items.length - 1}`, "input");
  }

  /** @param {number} index */
  #copy(index) {
    const order = [...this.#items.keys()].toSpliced(index, 0, index);
    this.app.edit(withCopyRenamed(this.#inOrder(order), this.pointer, index + 1));
    this.#focus(`${this.pointer}/${index + 1}`, "input");
  }

  /** @param {number} index */
  #remove(index) {
    const order = [...this.#items.keys()].toSpliced(index, 1);
    this.app.edit(this.#inOrder(order));
    this.#focus(this.pointer, "button");
  }

  /**
   * The view with the list rearranged, and with the fields that run along it.
   * @param {number[]} order For each new item, its old index.
   */
  #inOrder(order) {
    const { app, pointer } = this;
    return inStep(app.model, rearranged(app.view, pointer, order), { list: pointer, order });
  }

  /**
   * A changed list shifts every control after it, so the focus is placed anew.
   * @param {string} pointer
   * @param {"input" | "button"} tag
   */
  #focus(pointer, tag) {
    this.builder.controls.at(pointer)?.element.querySelector(tag)?.focus();
  }
}

/** @param {import("./builder.js").Builder} builder @param {ListField} field @param {string} pointer */
export const listField = (builder, field, pointer) => new ItemList(builder, field, pointer).build();

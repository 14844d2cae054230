// Builds the controls of a model's fields from their description.
import { button, fill, h, labelled, select } from "../dom.js";
import { rearranged } from "../edit.js";
import { pretty } from "../format.js";
import { slotRounding, withTypedIn } from "../meaning.js";
import { Units } from "../units.js";
import { heldInStudy } from "../varied.js";
import { isObject } from "../view.js";
import { inStep } from "./along.js";
import { Control } from "./control.js";
import { gridControl } from "./grid.js";
import { distributionPicture } from "./distribution-picture.js";
import { numberControl } from "./number.js";
import { parameterControls } from "./parameters.js";
import { ruleControl, ruleTable } from "./rules.js";
import {
  entryKnobs,
  fieldAt,
  initialValue,
  keysOf,
  titlesAlong,
  titlesOf,
  valueAt,
  valuesFor,
  variantOf,
  withValue,
} from "./schema.js";
import { MOST_TABLE_ROWS, tableControl } from "./table.js";
import { linkRateAt } from "./typed.js";

/** The length of a list or a square matrix, or 0 for anything else. @param {Field} field @param {Json} value */
const fittingLength = ({ kind }, value) =>
  Array.isArray(value) &&
  value.every((row) => (kind === "matrix" ? Array.isArray(row) && row.length === value.length : !Array.isArray(row)))
    ? value.length
    : 0;

/** Which variants, groups and list items a scenario has. @param {Field[]} fields @param {Json} object @returns {unknown[]} */
export function shapeOf(fields, object) {
  return fields.map((field) => {
    const value = object?.[field.key];
    if (field.kind === "one_of")
      return [variantOf(field, object), shapeOf(field.variants[variantOf(field, object)].fields, object)];
    if (field.kind === "list")
      return Array.isArray(value) && value.slice(0, field.most).map((item) => shapeOf(field.fields, item));
    if (field.kind === "parameters") return isObject(value) && Object.keys(value);
    if (field.along && !field.advanced) return fittingLength(field, value);
    return field.kind === "group" && isObject(value) && shapeOf(field.fields, value);
  });
}

/**
 * For a scenario that a change of variant made, the scenarios that it came from, by the variant that each had.
 * Switching back before any other edit restores one, since not every variant can hold all that another does.
 * @type {WeakMap<object, Map<string, Pick<View, "scenario" | "typed_in">>>}
 */
const leftBehind = new WeakMap();

export class Builder {
  /** @param {import("./controls.js").Controls} controls */
  constructor(controls) {
    this.controls = controls;
    this.app = controls.app;
  }

  get #equivalents() {
    return this.app.outline?.equivalents ?? {};
  }

  /** @param {string} pointer @returns {Json} */
  #at(pointer) {
    return valueAt(this.app.view.scenario, pointer);
  }

  /** @param {string} pointer @param {Json} value */
  #set(pointer, value) {
    this.app.edit(withValue(this.app.view, `/scenario${pointer}`, value));
  }

  /** For a change that may bring new lists with an entry for each item of another. @param {string} pointer @param {Json} value */
  #setInStep(pointer, value) {
    this.app.edit(inStep(this.app.model, withValue(this.app.view, `/scenario${pointer}`, value)));
  }

  /** @param {Field[]} fields @param {string} pointer @returns {HTMLElement[]} */
  fields(fields, pointer) {
    const build = (/** @type {Field} */ field) => this.#field(field, `${pointer}/${field.key}`, pointer);
    const advanced = fields.filter((field) => field.advanced);
    const open = advanced.some(({ key }) => this.#at(`${pointer}/${key}`) !== undefined);
    const main = fields.filter((field) => !field.advanced).flatMap(build);
    return advanced.length
      ? [...main, h("details", { open }, h("summary", {}, "More"), advanced.flatMap(build))]
      : main;
  }

  /** @param {Field} field @param {string} pointer @param {string} parent @returns {HTMLElement[]} */
  #field(field, pointer, parent) {
    switch (field.kind) {
      case "number":
        return [this.#number(field, pointer)];
      case "choice":
        return [this.#choice(field, pointer)];
      case "one_of":
        return [
          ...this.#oneOf(field, parent),
          ...(field.is_distribution ? [this.controls.add(distributionPicture(this.app, field, parent))] : []),
        ];
      case "text":
        return [this.#text(field, pointer)];
      case "group":
        return [this.#group(field, pointer)];
      case "list":
        return field.is_rule ? [ruleTable(this.controls, field, pointer)] : this.#list(field, pointer);
      case "parameters":
        return [this.#box(field, pointer, field.label, false, parameterControls(this.controls, field, pointer))];
      case "expression":
      case "assignments":
      case "names":
        return [this.controls.add(ruleControl(this.controls, field, pointer))];
      default:
        return [this.#grid(field, pointer)];
    }
  }

  /** A number, with what its box cannot say of its real value. @param {NumberField} field @param {string} pointer */
  #number(field, pointer) {
    const inForm = { ...field, isInForm: true };
    const control = numberControl(this.controls, { field: inForm, pointer, label: field.label });
    const { showUnit } = control;
    const notes = h("span", { class: "hint" });
    control.hint.after(notes);
    control.showUnit = () => {
      showUnit();
      const { view } = this.app;
      const rate = linkRateAt(view, pointer);
      const scale = rate && new Units(view).named(view.typed_in?.[pointer], field.dimension, pointer);
      const sentences = [
        rate && !(scale && scale.isInverse) && `Link rate ${rate}`,
        scale && !control.hint.textContent && slotRounding(scale, this.#at(pointer)),
        heldInStudy(this.app.model, view, pointer),
      ];
      const text = sentences.map((sentence) => (sentence ? `${sentence}. ` : "")).join("");
      if (notes.textContent !== text) notes.textContent = text;
    };
    return this.controls.add(control);
  }

  /** Entries that belong to named items get a box each, as far as there is room. @param {GridField} field @param {string} pointer */
  #grid(field, pointer) {
    const titles = () => titlesAlong({ fields: this.app.model.fields, object: this.app.view.scenario }, field) ?? [];
    const length = fittingLength(field, this.#at(pointer));
    if (field.advanced || !length || length !== titles().length || length > MOST_TABLE_ROWS)
      return this.controls.add(gridControl(this.controls, field, pointer));
    if (field.kind === "matrix") return this.controls.add(tableControl(this.controls, field, pointer, titles));
    const entries = entryKnobs(field, this.#at(pointer), { pointer, label: field.label }, titles()).map(
      (knob, place) => {
        const control = numberControl(this.controls, knob);
        const { showUnit } = control;
        control.showUnit = () => {
          showUnit();
          if (control.label.textContent === titles()[place]) return;
          [control.label.textContent, control.name] = [titles()[place], `${field.label} at ${titles()[place]}`];
          for (const input of control.element.querySelectorAll("input"))
            input.setAttribute("aria-label", control.name + (input.type === "range" ? ", slider" : ""));
        };
        return this.controls.add(control);
      },
    );
    return this.#box(field, pointer, field.label, field.help && h("span", { class: "help" }, field.help), entries);
  }

  /** @param {FieldOf<"text">} field @param {string} pointer */
  #text(field, pointer) {
    const control = new Control(field, pointer);
    /** @type {() => void} */
    const take = () =>
      this.controls.edit(withValue(this.app.view, `/scenario${pointer}`, box.value || undefined), pointer);
    const box = h("input", {
      type: "text",
      maxlength: field.longest,
      autocomplete: "off",
      "aria-label": field.label,
      oninput: take,
      ...control.described,
    });
    control.show = (value) => (box.value = typeof value === "string" ? value : "");
    control.build(box);
    control.element.classList.add("name");
    return this.controls.add(control);
  }

  /** @param {ChoiceField} field @param {string} pointer */
  #choice(field, pointer) {
    const control = new Control(field, pointer);
    /** @type {[string, string][]} */
    const none = field.absent === null ? [] : [["", field.absent]];
    const menu = select(
      [...none, ...field.options],
      undefined,
      (word) => this.#set(pointer, word || undefined),
      control.described,
    );
    control.show = (value) => (menu.value = typeof value === "string" ? value : "");
    control.build(h("div", { class: "line" }, control.label, menu));
    return this.controls.add(control);
  }

  /** @param {View} before @param {View} after @param {string} left Names the variant that `before` has. */
  #changeVariant(before, after, left) {
    const { scenario, typed_in } = before;
    const variants = new Map(leftBehind.get(scenario)).set(left, { scenario, typed_in });
    const isReturn = [...variants.values()].some((own) => own.scenario === after.scenario);
    if (isReturn) this.app.store.set(after);
    else this.app.edit(after);
    if (isReturn) this.app.setRemark("");
    leftBehind.set(this.app.view.scenario, variants);
  }

  /** @param {OneOfField} field @param {string} parent */
  #oneOf(field, parent) {
    const chosen = variantOf(field, this.#at(parent));
    const choose = (/** @type {string} */ index) => {
      const before = this.app.view;
      const earlier = leftBehind.get(before.scenario)?.get(`${parent} ${field.label} ${index}`);
      if (earlier) return this.#changeVariant(before, { ...before, ...earlier }, `${parent} ${field.label} ${chosen}`);
      const [object, { fields, remark }] = [this.#at(parent), field.variants[Number(index)]];
      // Rules that use the names of one variant mean nothing in another.
      const dropped = keysOf(field.is_rule ? this.app.model.fields.filter(({ is_rule }) => is_rule) : [field]);
      const others = Object.entries(isObject(object) ? object : {}).filter(([key]) => !dropped.includes(key));
      // A list or a matrix can have the same key in two variants and still not fit both.
      const kept = Object.fromEntries(
        Object.entries(object ?? {}).filter(([, value]) => typeof value === "number" && !field.is_rule),
      );
      // An equivalent that suits only one variant has its label in front.
      const { label } = field.variants[Number(index)];
      const own = Object.entries(this.#equivalents).flatMap(([key, value]) =>
        key.startsWith(`${label}/`) ? [[key.slice(label.length), value]] : [],
      );
      const values = valuesFor(fields, kept, parent, { ...this.#equivalents, ...Object.fromEntries(own) }, true);
      const [first] = fields;
      let view = withValue(this.app.view, `/scenario${parent}`, {
        ...Object.fromEntries(others),
        ...(Object.keys(values).length ? values : { [first.key]: first.initial }),
      });
      // A load in Mbit/s becomes a rate in Mbit/s, where both can be told in that unit.
      if (singles.every(Boolean)) {
        const unit = view.typed_in?.[`${parent}/${singles[chosen]?.key}`];
        const key = `${parent}/${first.key}`;
        view = withTypedIn(view, key, new Units(view).named(unit, first.dimension, key)?.name);
      }
      this.#changeVariant(before, inStep(this.app.model, view), `${parent} ${field.label} ${chosen}`);
      if (remark) this.app.setRemark(remark);
    };
    const options = field.variants.map(({ label }, index) => /** @type {[string, string]} */ ([String(index), label]));
    const menu = select(options, String(chosen), choose, { "aria-label": field.label, class: "variant" });
    const { label, fields } = field.variants[chosen];
    // A group that only repeats its variant's name needs no box of its own.
    const [only] = fields;
    const inner =
      only.kind === "group" && only.label === label
        ? this.fields(only.fields, `${parent}/${only.key}`)
        : this.fields(fields, parent);
    const singles = field.variants.map(({ label, fields: [only, second] }) =>
      !second && only.kind === "number" && only.label === label ? only : undefined,
    );
    const control = this.controls.all.at(-1);
    if (!control || !singles.every(Boolean)) return [menu, ...inner];
    // Where each variant is one number, the menu stands in for its label, and the others' values are shown beside it.
    control.label.classList.add("unseen");
    control.label.before(
      menu,
      ...(control.field.symbol ? [h("var", { "aria-hidden": "true" }, control.field.symbol)] : []),
    );
    const [showUnit, others] = [control.showUnit, h("span", { class: "hint" })];
    control.help.prepend(others);
    control.showUnit = () => {
      showUnit();
      const values = singles.map(
        (other) =>
          other && other.key !== control.field.key && { other, value: this.#equivalents[`${parent}/${other.key}`] },
      );
      others.textContent = values
        .map((entry) =>
          entry && typeof entry.value === "number" ? `${entry.other.label} ${pretty(entry.value)}. ` : "",
        )
        .join("");
    };
    return inner;
  }

  /** A titled box, which also shows a refusal that none of its fields can. @param {Field} field @param {string} pointer @param {string} title @param {import("../dom.js").Child} action @param {HTMLElement[]} inner */
  #box(field, pointer, title, action, inner) {
    const control = new Control(field, pointer, title);
    const menu = inner[0]?.matches("select") && inner.shift();
    control.build(
      h("div", { class: "line" }, h("strong", { id: control.id, title: field.help || undefined }, title), menu, action),
    );
    control.help.remove();
    control.element.append(...inner);
    control.element.className = "box";
    control.element.setAttribute("role", "group");
    control.element.setAttribute("aria-labelledby", control.id);
    return this.controls.add(control);
  }

  /** @param {string} pointer A list's. @param {number[]} order For each new item, the old one that it is. @param {number} [copy] The place of a copy. */
  #rearrange(pointer, order, copy) {
    let view = inStep(this.app.model, rearranged(this.app.view, pointer, order), { list: pointer, order });
    /** @type {Json[]} */
    const names = valueAt(view.scenario, pointer).map((/** @type {Json} */ item) => item?.name);
    if (copy !== undefined && typeof names[copy] === "string") {
      const stem = names[copy].replace(/ \d+$/, "").slice(0, 36);
      view = withValue(
        view,
        `/scenario${pointer}/${copy}/name`,
        names.map((_, count) => `${stem} ${count + 2}`).find((name) => !names.includes(name)),
      );
    }
    this.app.edit(view);
  }

  /** A changed list shifts every control after it, so the focus is placed anew. @param {string} pointer */
  #focusOn(pointer, kind = "input") {
    this.controls.all
      .find((control) => control.pointer === pointer)
      ?.element.querySelector(/** @type {"input"} */ (kind))
      ?.focus();
  }

  /** @param {string} title @param {() => void} remove */
  #remover(title, remove) {
    return button("×", remove, {
      class: "quiet",
      "aria-label": `Remove ${title}`,
      title: "Remove",
    });
  }

  /** @param {GroupField} field @param {string} pointer */
  #group(field, pointer) {
    if (field.absent === null || isObject(this.#at(pointer))) {
      return this.#box(
        field,
        pointer,
        field.label,
        field.absent !== null && this.#remover(field.label, () => this.#set(pointer, undefined)),
        this.fields(field.fields, pointer),
      );
    }
    const initial = initialValue(field, pointer, {});
    // A choice that has no default is asked for first.
    const asked = Object.keys(initial)
      .map((key) => fieldAt(field.fields, initial, `/${key}`))
      .find((inner) => inner && initial[inner.key] === null);
    const question = h("div");
    const ask = (/** @type {ChoiceField} */ { key, label, help, options }) => {
      const choose = (/** @type {string} */ word) => this.#set(pointer, { ...initial, [key]: word });
      const menu = select([["", "Choose…"], ...options], "", choose);
      fill(question, h("div", { class: "asking" }, labelled(label, menu), h("p", { class: "help" }, help)));
      menu.focus();
    };
    const add = button("Add", () => (asked?.kind === "choice" ? ask(asked) : this.#set(pointer, initial)), {
      "aria-label": `Add ${field.label}`,
    });
    const absent = h("span", { class: "absent" }, field.absent, " ", add);
    return this.#box(field, pointer, field.label, absent, asked ? [question] : []);
  }

  /** @param {ListField} field @param {string} pointer */
  #list(field, pointer) {
    const items = () => (Array.isArray(this.#at(pointer)) ? /** @type {Json[]} */ (this.#at(pointer)) : []);
    /** @param {number} index */
    const box = (index) => {
      const [own, places] = [`${pointer}/${index}`, [...items().keys()]];
      const copy = () => {
        this.#rearrange(pointer, places.toSpliced(index, 0, index), index + 1);
        this.#focusOn(`${pointer}/${index + 1}`);
      };
      const remove = () => {
        this.#rearrange(pointer, places.toSpliced(index, 1));
        this.#focusOn(pointer, "button");
      };
      const copier = places.length < field.most && button("Copy", copy, { class: "quiet" });
      const remover = places.length > 1 && this.#remover("", remove);
      const element = this.#box(
        field,
        own,
        "",
        h("span", { class: "line" }, copier, remover),
        this.fields(field.fields, own),
      );
      const [control, heading] = [this.controls.all.at(-1), element.querySelector("strong")];
      // An item that can have a name is headed by the box for it.
      const name = element.querySelector(":scope > .name");
      if (name) heading?.classList.add("unseen");
      if (name) heading?.after(name);
      name?.querySelector("input")?.setAttribute("placeholder", `${field.item} ${index + 1}`);
      name?.querySelector("input")?.setAttribute("aria-label", `Name of ${field.item.toLowerCase()} ${index + 1}`);
      // A title follows what is typed, and the box being typed in must not be rebuilt for that.
      const entitle = () => {
        const title = titlesOf(field, items())[index];
        if (!control || !heading || title === control.name) return;
        heading.textContent = control.name = title;
        if (copier) copier.setAttribute("aria-label", `Copy ${title}`);
        if (remover) remover.setAttribute("aria-label", `Remove ${title}`);
      };
      if (control) control.showUnit = entitle;
      return element;
    };
    const boxes = [...items().keys()].slice(0, field.most).map(box);
    const added = () => [...items(), valuesFor(field.fields, {}, `${pointer}/${items().length}`, this.#equivalents)];
    const add = () => {
      this.#setInStep(pointer, added());
      this.#focusOn(`${pointer}/${items().length - 1}`);
    };
    const control = new Control(field, pointer);
    control.build(
      button(`Add a ${field.item.toLowerCase()}`, add, {
        disabled: boxes.length >= field.most,
      }),
    );
    return [...boxes, this.controls.add(control)];
  }
}

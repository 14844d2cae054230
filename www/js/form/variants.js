// A field that can be given in several ways, such as a load or an arrival rate: a menu of its variants, and the fields
// of the chosen one. Switching to another variant keeps the queue the same as far as that variant can.
import { h, select } from "../dom.js";
import { pretty } from "../format.js";
import { withTypedIn } from "../meaning.js";
import { Units } from "../units.js";
import { isObject } from "../view.js";
import { inStep } from "./along.js";
import { chosenFields, isWithin, keysOf, valuesFor, variantOf, withValue } from "./schema.js";

/** @typedef {import("./builder.js").Builder} Builder */

/**
 * For a scenario that a switch of variant made, the scenarios that it came from, by the variant that each had.
 * Switching back before any other edit restores one, since not every variant can hold all that another does.
 * @type {WeakMap<object, Map<string, Pick<View, "scenario" | "typed_in">>>}
 */
const earlierScenarios = new WeakMap();

/**
 * The one field of each variant, if every variant is a single number under the variant's own label.
 * @param {OneOfField} field
 */
function singleNumbersOf({ variants }) {
  const areSingle = variants.every(
    ({ label, fields }) => fields.length === 1 && fields[0].kind === "number" && fields[0].label === label,
  );
  return areSingle ? variants.map(({ fields }) => fields[0]) : undefined;
}

/**
 * An equivalent that suits only one variant has that variant's label before its pointer.
 * @param {Record<string, Json>} equivalents
 * @param {string} label
 */
function equivalentsFor(equivalents, label) {
  const specific = Object.entries(equivalents)
    .filter(([key]) => key.startsWith(`${label}/`))
    .map(([key, value]) => [key.slice(label.length), value]);
  return { ...equivalents, ...Object.fromEntries(specific) };
}

/**
 * The times and rates among `fields`, each with its pointer. Listed times are left out, since they keep no typed unit.
 * @param {Field[]} fields
 * @param {Json} object
 * @param {string} parent
 * @returns {{ pointer: string, field: Field }[]}
 */
function timesAndRates(fields, object, parent) {
  return fields.flatMap((field) => {
    const pointer = `${parent}/${field.key}`;
    if (field.kind === "one_of") return timesAndRates(chosenFields(field, object), object, parent);
    if (field.kind === "group") return timesAndRates(field.fields, object?.[field.key], pointer);
    return field.kind !== "times" && ["time", "rate"].includes(field.dimension) ? [{ pointer, field }] : [];
  });
}

class Variants {
  /** @param {Builder} builder @param {OneOfField} field @param {string} parent */
  constructor(builder, field, parent) {
    this.builder = builder;
    this.app = builder.app;
    this.field = field;
    this.parent = parent;
    this.chosen = variantOf(field, builder.get(parent));
    this.singleNumbers = singleNumbersOf(field);
  }

  /** @returns {HTMLElement[]} */
  build() {
    const { builder, field, parent, singleNumbers } = this;
    /** @type {[string, string][]} */
    const options = field.variants.map(({ label }, index) => [String(index), label]);
    const choose = (/** @type {string} */ index) => this.#switchTo(Number(index));
    const menu = select(options, String(this.chosen), choose, { "aria-label": field.label, class: "variant" });
    const { label, fields } = field.variants[this.chosen];
    const [first] = fields;
    // A group that only repeats its variant's name needs no box of its own.
    const elements =
      first.kind === "group" && first.label === label
        ? builder.fields(first.fields, `${parent}/${first.key}`)
        : builder.fields(fields, parent);
    const control = builder.controls.all.at(-1);
    if (!control || !singleNumbers) return [menu, ...elements];
    this.#useMenuAsLabel(control, menu, singleNumbers);
    return elements;
  }

  /**
   * Where each variant is one number, the menu replaces its label, and the other variants' values are shown below.
   * @param {import("./control.js").Control} control
   * @param {HTMLElement} menu
   * @param {Field[]} numbers
   */
  #useMenuAsLabel(control, menu, numbers) {
    const { key, symbol } = control.field;
    control.label.classList.add("unseen");
    control.label.before(menu);
    if (symbol) control.label.before(h("var", { "aria-hidden": "true" }, symbol));
    const others = numbers.filter((other) => other.key !== key);
    const describe = (/** @type {Field} */ other) => {
      const value = this.builder.equivalents[`${this.parent}/${other.key}`];
      return typeof value === "number" ? `${other.label} ${pretty(value)}. ` : "";
    };
    const hint = h("span", { class: "hint" });
    control.help.prepend(hint);
    control.onRefresh(() => (hint.textContent = others.map(describe).join("")));
  }

  /** Names a variant among all those of the form. @param {number} index */
  #idOf(index) {
    return `${this.parent} ${this.field.label} ${index}`;
  }

  /** @param {number} index */
  #switchTo(index) {
    const { app } = this;
    const { scenario, typed_in } = app.view;
    const history = new Map(earlierScenarios.get(scenario));
    const earlier = history.get(this.#idOf(index));
    history.set(this.#idOf(this.chosen), { scenario, typed_in });
    if (earlier) {
      // The earlier scenario comes back exactly, without the side effects of an edit.
      app.store.set(this.#withStudiesMoved({ ...app.view, ...earlier }, index));
      app.setRemark("");
    } else {
      app.edit(this.#convertedTo(index));
    }
    earlierScenarios.set(app.view.scenario, history);
    const { remark } = this.field.variants[index];
    if (remark && !earlier) app.setRemark(remark);
  }

  /**
   * The view with the chosen variant replaced by another.
   * @param {number} index
   * @returns {View}
   */
  #convertedTo(index) {
    const { app, field, parent } = this;
    const object = this.builder.get(parent);
    // Rules that use the names of one variant mean nothing in another.
    const droppedKeys = keysOf(field.is_rule ? app.model.fields.filter(({ is_rule }) => is_rule) : [field]);
    const siblings = Object.entries(isObject(object) ? object : {}).filter(([key]) => !droppedKeys.includes(key));
    const replacement = { ...Object.fromEntries(siblings), ...this.#valuesOf(index, object) };
    const view = withValue(app.view, `/scenario${parent}`, replacement);
    const converted = this.#keepingRealTime(this.#keepingTypedUnit(view, index), index, replacement);
    return inStep(app.model, this.#withStudiesMoved(converted, index));
  }

  /**
   * A value with no typed unit changes its meaning with the link rate. So what was typed in real units stays in real
   * units, whichever fields now hold it.
   * @param {View} view
   * @param {number} index
   * @param {Json} object What holds the new variant's values.
   */
  #keepingRealTime(view, index, object) {
    const { field, parent } = this;
    const oldPointers = keysOf(field.variants[this.chosen].fields).map((key) => `${parent}/${key}`);
    const wasReal = Object.keys(view.typed_in ?? {}).some((key) => oldPointers.some((old) => isWithin(key, old)));
    if (!wasReal || !view.scenario.units?.link_rate) return view;
    const { time } = new Units(view);
    for (const { pointer, field: quantity } of timesAndRates(field.variants[index].fields, object, parent))
      if (!view.typed_in?.[pointer]) view = withTypedIn(view, pointer, quantity.dimension === "time" ? time : "per s");
    return view;
  }

  /**
   * A question about the capacity becomes one about the waiting room, when that takes its place.
   * @param {View} view
   * @param {number} index
   * @returns {View}
   */
  #withStudiesMoved(view, index) {
    const { parent, singleNumbers } = this;
    if (!singleNumbers) return view;
    const old = `${parent}/${singleNumbers[this.chosen].key}`;
    const vary = `${parent}/${singleNumbers[index].key}`;
    const size = view.size?.vary === old ? { ...view.size, vary } : view.size;
    // A sweep's range is in the old field's terms, so the tab starts a new one.
    const isSwept = [view.sweep?.x.field, view.sweep?.by?.field].includes(old);
    return { ...view, size, sweep: isSwept ? undefined : view.sweep };
  }

  /**
   * The starting values of a variant's fields.
   * @param {number} index
   * @param {Json} object What holds the chosen variant's values.
   * @returns {Json}
   */
  #valuesOf(index, object) {
    const { label, fields } = this.field.variants[index];
    // Only numbers carry over. A list or a matrix can have the same key in two variants and still not fit both.
    const numbers = Object.entries(object ?? {}).filter(([, value]) => typeof value === "number");
    const carried = this.field.is_rule ? {} : Object.fromEntries(numbers);
    const equivalents = equivalentsFor(this.builder.equivalents, label);
    const values = valuesFor(fields, carried, this.parent, equivalents, { setsOptional: true });
    // A variant is recognized by its keys, so it needs at least one.
    return Object.keys(values).length ? values : { [fields[0].key]: fields[0].initial };
  }

  /**
   * A load in Mbit/s becomes a rate in Mbit/s, if both can be given in that unit.
   * @param {View} view
   * @param {number} index
   */
  #keepingTypedUnit(view, index) {
    const { parent, singleNumbers } = this;
    if (!singleNumbers) return view;
    const unit = view.typed_in?.[`${parent}/${singleNumbers[this.chosen].key}`];
    const { key, dimension } = singleNumbers[index];
    const pointer = `${parent}/${key}`;
    return withTypedIn(view, pointer, new Units(view).named(unit, dimension, pointer)?.name);
  }
}

/** @param {Builder} builder @param {OneOfField} field @param {string} parent */
export const variantField = (builder, field, parent) => new Variants(builder, field, parent).build();

// Builds the controls of a model's fields from their description. Each kind of field has a component in a file nearby.
import { h } from "../dom.js";
import { isObject } from "../view.js";
import { boxed } from "./box.js";
import { choiceControl, textControl } from "./choice.js";
import { distributionPicture } from "./distribution-picture.js";
import { arrayField, regularLength } from "./entries.js";
import { groupField } from "./group.js";
import { listField } from "./list.js";
import { numberField } from "./number-field.js";
import { parameterControls } from "./parameters.js";
import { ruleControl } from "./rules.js";
import { ruleTable } from "./rule-table.js";
import { chosenFields, valueAt, variantOf, withValue } from "./schema.js";
import { variantField } from "./variants.js";

/**
 * Which variants, groups and list items a scenario has. The form is rebuilt only when this changes.
 * @param {Field[]} fields
 * @param {Json} object
 * @returns {unknown[]}
 */
export function shapeOf(fields, object) {
  return fields.map((field) => {
    const value = object?.[field.key];
    if (field.kind === "one_of") return [variantOf(field, object), shapeOf(chosenFields(field, object), object)];
    if (field.kind === "list")
      return Array.isArray(value) && value.slice(0, field.most).map((item) => shapeOf(field.fields, item));
    if (field.kind === "parameters") return isObject(value) && Object.keys(value);
    if (field.along && !field.advanced) return regularLength(field, value);
    return field.kind === "group" && isObject(value) && shapeOf(field.fields, value);
  });
}

/** Components that hold other fields are given the builder, and call `fields` to build those. */
export class Builder {
  /** @param {import("./controls.js").Controls} controls */
  constructor(controls) {
    this.controls = controls;
    this.app = controls.app;
  }

  /** By pointer, the values that would describe the same queue in other variants, as the solver last gave them. */
  get equivalents() {
    return this.app.outline?.equivalents ?? {};
  }

  /**
   * The scenario's current value at `pointer`.
   * @param {string} pointer
   * @returns {Json}
   */
  get(pointer) {
    return valueAt(this.app.view.scenario, pointer);
  }

  /** @param {string} pointer @param {Json} value */
  set(pointer, value) {
    this.app.edit(withValue(this.app.view, `/scenario${pointer}`, value));
  }

  /**
   * Advanced fields go under More, which starts open if one of them is set.
   * @param {Field[]} fields
   * @param {string} parent The pointer of the object that holds them.
   * @returns {HTMLElement[]}
   */
  fields(fields, parent) {
    const build = (/** @type {Field} */ field) => this.#field(field, parent);
    const main = fields.filter((field) => !field.advanced).flatMap(build);
    const advanced = fields.filter((field) => field.advanced);
    if (!advanced.length) return main;
    const open = advanced.some(({ key }) => this.get(`${parent}/${key}`) !== undefined);
    return [...main, h("details", { open }, h("summary", {}, "More"), advanced.flatMap(build))];
  }

  /** @param {Field} field @param {string} parent @returns {HTMLElement | HTMLElement[]} */
  #field(field, parent) {
    const { app, controls } = this;
    const pointer = `${parent}/${field.key}`;
    switch (field.kind) {
      case "number":
        return controls.add(numberField(controls, field, pointer));
      case "choice":
        return controls.add(choiceControl(controls, field, pointer));
      case "text":
        return controls.add(textControl(controls, field, pointer));
      case "one_of": {
        const elements = variantField(this, field, parent);
        if (field.is_distribution) elements.push(controls.add(distributionPicture(app, field, parent)));
        return elements;
      }
      case "group":
        return groupField(this, field, pointer);
      case "list":
        return field.is_rule ? ruleTable(controls, field, pointer) : listField(this, field, pointer);
      case "parameters":
        return controls.add(boxed(field, pointer, { contents: parameterControls(controls, field, pointer) }));
      case "expression":
      case "assignments":
      case "names":
        return controls.add(ruleControl(controls, field, pointer));
      default:
        return arrayField(controls, field, pointer);
    }
  }
}

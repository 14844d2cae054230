// The parameters of a model that the user writes: numbers under names of their choosing, each with a slider.
import { button, fill, h, refill, setAlert, VERBATIM } from "../dom.js";
import { isObject } from "../view.js";
import { readQuantity, Refusal } from "../wasm.js";
import { removeButton } from "./box.js";
import { NumberControl } from "./number.js";
import { isName, namesIn, withRenames } from "./rename.js";
import { fieldAt, parameterKnobs, valueAt, withValue } from "./schema.js";

/** @typedef {import("../app.js").App} App */
/** @typedef {import("./controls.js").Controls} Controls */

const MOST_PARAMETERS = 100;
/** Matches "mu", "mu = 2", "mu: 2" and "mu 2", and captures the name and the value. */
const NEW_PARAMETER = /^\s*([\p{L}_][\p{L}\p{N}_]*)\s*(?:[=:\s]\s*(\S.*?))?\s*$/u;

/** Whether `text` is a time or a rate with its unit. @param {string} text */
function hasTimeUnit(text) {
  try {
    const reading = readQuantity(text, "time", { seconds: 1 });
    return "value" in reading && reading.unit !== null;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/**
 * A button that opens a small form for the parameter's new name, and the element in which it opens.
 * @param {App} app
 * @param {string} name
 */
function renamer(app, name) {
  const slot = h("div");
  const refusal = h("p", { class: "refusal" });
  const box = h("input", { type: "text", value: name, "aria-label": `New name of ${name}`, spellcheck: "false" });
  const rename = (/** @type {Event} */ event) => {
    event.preventDefault();
    const wanted = box.value.trim();
    if (wanted === name) return fill(slot);
    if (!isName(wanted)) return setAlert(refusal, "A name starts with a letter, and has only letters, digits and _");
    if (namesIn(app.model, app.view.scenario).includes(wanted))
      return setAlert(refusal, `${wanted} already names something else`);
    app.edit(withRenames(app.model, app.view, new Map([[name, wanted]])));
  };
  const open = () => {
    fill(slot, h("form", { class: "line", onsubmit: rename }, box, h("button", {}, "Rename")), refusal);
    box.select();
  };
  return { slot, opener: button("✎", open, { class: "quiet", "aria-label": `Rename ${name}`, title: "Rename" }) };
}

/** A number whose range and dimension the solver infers from the rules, and so can change with any edit. */
class ParameterControl extends NumberControl {
  #dimensionButtons = h("div", { class: "marked" });

  /** @param {Controls} controls @param {Knob} knob */
  constructor(controls, knob) {
    const { app } = controls;
    const remover = removeButton(knob.label, () =>
      app.edit(withValue(app.view, `/scenario${knob.pointer}`, undefined)),
    );
    const { opener, slot } = renamer(app, knob.label);
    super(controls, knob, h("span", { class: "line" }, opener, remover));
    this.help.before(slot, this.#dimensionButtons);
  }

  refresh() {
    this.#followDescription();
    this.#askForDimension();
    super.refresh();
  }

  /** The slider takes the solver's range only when it must, so that it never moves under a drag. */
  #followDescription() {
    const { app, box, pointer } = this;
    const { field } = this.knob;
    const latest = fieldAt(app.model.fields, app.view.scenario, pointer);
    if (latest?.kind !== "number") return;
    const value = valueAt(app.view.scenario, pointer);
    const [low, high] = field.slider ?? [0, 0];
    const hasNewDimension = latest.dimension !== field.dimension;
    const hasNewLimits = latest.whole !== field.whole || latest.min !== field.min;
    if (hasNewDimension || hasNewLimits || value < low || value > high) {
      Object.assign(field, latest);
      this.follow(value);
    }
    if (!hasNewDimension) return;
    // Text that waited for the dimension is read again, once the page has been brought up to date.
    if (this.fault) queueMicrotask(() => box.dispatchEvent(new Event("input")));
    else if (box !== document.activeElement) this.show(value);
  }

  /** If a unit is typed and the rules do not show whether the parameter is a rate or a time, the user says which. */
  #askForDimension() {
    const canHaveUnit = this.field.dimension === "plain" && this.app.model.time !== "slots";
    const isAsked = Boolean(this.fault) && canHaveUnit && hasTimeUnit(this.box.value);
    if (isAsked) this.fault = "the rules do not show that this is a rate or a time. Which is it?";
    refill(this.#dimensionButtons, isAsked, () =>
      isAsked
        ? [button("A rate", () => this.#listUnder("rates")), button("A time", () => this.#listUnder("times"))]
        : [],
    );
  }

  /** @param {"rates" | "times"} key The scenario's list of the parameters with that dimension. */
  #listUnder(key) {
    const { app } = this;
    app.edit(withValue(app.view, `/scenario/${key}`, [...(app.view.scenario[key] ?? []), this.name]));
  }
}

/**
 * Adds a parameter and moves the focus on.
 * @param {Controls} controls
 * @param {string} pointer The new parameter's pointer.
 * @param {string} text Its value as typed.
 */
function addParameter(controls, pointer, text) {
  const { app } = controls;
  const isNumber = Number.isFinite(Number(text));
  app.edit(withValue(app.view, `/scenario${pointer}`, isNumber ? Number(text) : 1));
  if (isNumber) return controls.element.querySelector(".adder")?.querySelector("input")?.focus();
  // Any other value goes into the parameter's own box, which reads it or says why it cannot.
  const box = controls.at(pointer)?.element.querySelector("input");
  if (!box) return;
  box.focus();
  box.value = text;
  box.dispatchEvent(new Event("input"));
}

/**
 * The form for a new parameter, and the line for its refusal.
 * @param {Controls} controls
 * @param {string} pointer
 * @param {Json} values The existing parameters.
 */
function adder(controls, pointer, values) {
  const refusal = h("p", { class: "refusal" });
  const box = h("input", { type: "text", placeholder: "mu = 2", "aria-label": "New parameter", ...VERBATIM });
  const add = (/** @type {Event} */ event) => {
    event.preventDefault();
    const [, name, text = "1"] = box.value.match(NEW_PARAMETER) ?? [];
    if (!name) return setAlert(refusal, "Give a name, such as mu, or a name and a value, such as mu = 2");
    if (isObject(values) && Object.hasOwn(values, name))
      return setAlert(refusal, `There is already a parameter ${name}`);
    addParameter(controls, `${pointer}/${name}`, text);
  };
  const submit = h("button", { "aria-label": "Add the parameter" }, "Add");
  return [h("form", { class: "line adder", onsubmit: add }, box, submit), refusal];
}

/** @param {Controls} controls @param {Field} field @param {string} pointer */
export function parameterControls(controls, field, pointer) {
  const values = valueAt(controls.app.view.scenario, pointer);
  const knobs = parameterKnobs(field, values, pointer).slice(0, MOST_PARAMETERS);
  const elements = knobs.map((knob) => controls.add(new ParameterControl(controls, knob)));
  return [...elements, ...adder(controls, pointer, values)];
}

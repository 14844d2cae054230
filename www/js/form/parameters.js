// Numbers under names of the user's choosing, each with a slider.
import { button, fill, h, refill, setAlert } from "../dom.js";
import { isObject } from "../view.js";
import { readQuantity, Refusal } from "../wasm.js";
import { numberControl } from "./number.js";
import { isName, namesIn, withRenames } from "./rename.js";
import { fieldAt, parameterKnobs, valueAt, withValue } from "./schema.js";

/** @typedef {import("./controls.js").Controls} Controls */
/** @typedef {import("./control.js").Control} Control */

const MOST = 100;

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
 * Where the rules leave a parameter's unit open and one is typed, the user says which it is.
 * @param {Controls} controls @param {Control} control @param {HTMLInputElement} box @returns {() => void} Shows or hides the question.
 */
function askForDimension({ app }, control, box) {
  const place = h("div", { class: "marked" });
  control.help.before(place);
  /** @param {string} key The scenario's list of such parameters. */
  const declare = (key) =>
    app.edit(withValue(app.view, `/scenario/${key}`, [...(app.view.scenario[key] ?? []), control.name]));
  return () => {
    const canHaveUnit = control.field.dimension === "plain" && app.model.time !== "slots";
    const isAsked = Boolean(control.fault) && canHaveUnit && hasTimeUnit(box.value);
    if (isAsked) control.fault = "the rules do not show that this is a rate or a time. Which is it?";
    refill(place, isAsked, () =>
      isAsked ? [button("A rate", () => declare("rates")), button("A time", () => declare("times"))] : [],
    );
  };
}

/** A button that opens a box for the parameter's new name. @param {Controls} controls @param {string} name */
function renamer({ app }, name) {
  const place = h("div");
  const refusal = h("p", { class: "refusal" });
  const box = h("input", { type: "text", value: name, "aria-label": `New name of ${name}`, spellcheck: "false" });
  const rename = (/** @type {Event} */ event) => {
    event.preventDefault();
    const wanted = box.value.trim();
    if (wanted === name) return fill(place);
    if (!isName(wanted)) return setAlert(refusal, "A name starts with a letter, and has only letters, digits and _");
    if (namesIn(app.model, app.view.scenario).includes(wanted))
      return setAlert(refusal, `${wanted} already names something else`);
    app.edit(withRenames(app.model, app.view, new Map([[name, wanted]])));
  };
  const open = () => {
    fill(place, h("form", { class: "line", onsubmit: rename }, box, h("button", {}, "Rename")), refusal);
    box.select();
  };
  return { place, opener: button("✎", open, { class: "quiet", "aria-label": `Rename ${name}`, title: "Rename" }) };
}

/** @param {Controls} controls @param {Knob} knob */
function parameterControl(controls, knob) {
  const { app } = controls;
  const remove = () => app.edit(withValue(app.view, `/scenario${knob.pointer}`, undefined));
  const remover = button("×", remove, { class: "quiet", "aria-label": `Remove ${knob.label}`, title: "Remove" });
  const renaming = renamer(controls, knob.label);
  const control = numberControl(controls, knob, h("span", { class: "line" }, renaming.opener, remover));
  control.help.before(renaming.place);
  const box = /** @type {HTMLInputElement} */ (control.element.querySelector("input"));
  const ask = askForDimension(controls, control, box);
  const { showUnit } = control;
  // The solver suggests a range for each value. The slider takes it only when it must, so that it never moves under a drag.
  control.showUnit = () => {
    const value = valueAt(app.view.scenario, knob.pointer);
    const now = fieldAt(app.model.fields, app.view.scenario, knob.pointer);
    const [low, high] = knob.field.slider ?? [0, 0];
    if (now?.kind === "number") {
      const hasNewUnit = now.dimension !== knob.field.dimension;
      if (hasNewUnit || now.whole !== knob.field.whole || now.min !== knob.field.min || value < low || value > high) {
        Object.assign(knob.field, now);
        control.follow(value);
      }
      // Text that waited for the unit is read again, once the page has been brought up to date.
      if (hasNewUnit && control.fault) queueMicrotask(() => box.dispatchEvent(new Event("input")));
      else if (hasNewUnit && box !== document.activeElement) control.show(value);
    }
    ask();
    showUnit();
  };
  return controls.add(control);
}

/** @param {Controls} controls @param {Field} field @param {string} pointer */
export function parameterControls(controls, field, pointer) {
  const { app } = controls;
  const values = valueAt(app.view.scenario, pointer);
  const knobs = parameterKnobs(field, values, pointer).slice(0, MOST);
  const refusal = h("p", { class: "refusal" });
  const box = h("input", {
    type: "text",
    placeholder: "mu = 2",
    "aria-label": "New parameter",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
  });
  const add = (/** @type {Event} */ event) => {
    event.preventDefault();
    const [, name, text = "1"] = box.value.match(/^\s*([\p{L}_][\p{L}\p{N}_]*)\s*(?:[=:\s]\s*(\S.*?))?\s*$/u) ?? [];
    if (!name) return setAlert(refusal, "Give a name, such as mu, or a name and a value, such as mu = 2");
    if (isObject(values) && Object.hasOwn(values, name))
      return setAlert(refusal, `There is already a parameter ${name}`);
    const isNumber = Number.isFinite(Number(text));
    app.edit(withValue(app.view, `/scenario${pointer}/${name}`, isNumber ? Number(text) : 1));
    // Any other value goes into the parameter's own box, which reads it or says why it cannot.
    const added = controls.all.find((control) => control.pointer === `${pointer}/${name}`);
    const next = isNumber ? controls.element.querySelector(".adder") : added?.element;
    const input = next?.querySelector("input");
    input?.focus();
    if (isNumber || !input) return;
    input.value = text;
    input.dispatchEvent(new Event("input"));
  };
  return [
    ...knobs.map((knob) => parameterControl(controls, knob)),
    h("form", { class: "line adder", onsubmit: add }, box, h("button", { "aria-label": "Add the parameter" }, "Add")),
    refusal,
  ];
}

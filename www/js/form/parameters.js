// Numbers under names of the user's choosing, each with a slider.
import { button, h, setAlert } from "../dom.js";
import { isObject } from "../view.js";
import { numberControl } from "./number.js";
import { fieldAt, parameterKnobs, valueAt, withValue } from "./schema.js";

const MOST = 100;

/** @param {import("./controls.js").Controls} controls @param {Field} field @param {string} pointer */
export function parameterControls(controls, field, pointer) {
  const { app } = controls;
  const set = (/** @type {string} */ place, /** @type {Json} */ value) =>
    app.edit(withValue(app.view, `/scenario${place}`, value));
  const values = valueAt(app.view.scenario, pointer);
  const sliders = parameterKnobs(field, values, pointer)
    .slice(0, MOST)
    .map((knob) => {
      const remover = button("×", () => set(knob.pointer, undefined), {
        class: "quiet",
        "aria-label": `Remove ${knob.label}`,
        title: "Remove",
      });
      const control = numberControl(controls, knob, remover);
      const { showUnit } = control;
      // The solver suggests a range for each value. The slider takes it only when it must, so that it never moves under a drag.
      control.showUnit = () => {
        const [value, now] = [
          valueAt(app.view.scenario, knob.pointer),
          fieldAt(app.model.fields, app.view.scenario, knob.pointer),
        ];
        const [low, high] = knob.field.slider ?? [0, 0];
        if (
          now?.kind === "number" &&
          (now.whole !== knob.field.whole || now.min !== knob.field.min || value < low || value > high)
        ) {
          Object.assign(knob.field, now);
          control.follow(value);
        }
        showUnit();
      };
      return controls.add(control);
    });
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
    const [, name, value = "1"] = box.value.match(/^\s*([\p{L}_][\p{L}\p{N}_]*)\s*(?:[=:\s]\s*(\S+))?\s*$/u) ?? [];
    if (!name || !Number.isFinite(Number(value)))
      return setAlert(refusal, "Give a name, such as mu, or a name and a number, such as mu = 2");
    if (isObject(values) && Object.hasOwn(values, name))
      return setAlert(refusal, `There is already a parameter ${name}`);
    set(`${pointer}/${name}`, Number(value));
    /** @type {HTMLElement | null} */ (controls.element.querySelector(".adder input"))?.focus();
  };
  return [
    ...sliders,
    h("form", { class: "line adder", onsubmit: add }, box, h("button", { "aria-label": "Add the parameter" }, "Add")),
    refusal,
  ];
}

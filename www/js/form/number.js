// A number: a typed value paired with a slider.
import { h } from "../dom.js";
import { plain } from "../format.js";
import { Units } from "../units.js";
import { Control } from "./control.js";
import { followTyping } from "./entry.js";
import { valueAt, withValue } from "./schema.js";
import { nearestStop, rangeOf, stopsOf } from "./slider.js";
import { readTyped, understood, withField } from "./typed.js";

/**
 * @param {import("./controls.js").Controls} controls
 * @param {Knob} knob
 * @param {import("../dom.js").Child} [extra] Stands beside the slider.
 */
export function numberControl(controls, { field, pointer, label }, extra) {
  const { app } = controls;
  const control = new Control(field, pointer, label);
  const typed = h("input", {
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    placeholder: field.absent ?? undefined,
    ...control.described,
  });
  const slider = h("input", { type: "range", min: 0, "aria-label": `${label}, slider` });
  const [unit, real] = [h("span", { class: "unit" }), h("span", { class: "hint" })];
  const scaleFor = (/** @type {Json} */ value) => {
    const units = new Units(app.view);
    const scale = units.ofField(field, pointer);
    return scale.isInverse && value === 0 ? units.own(field.unit) : scale;
  };
  /** @type {{ key: string, stops: number[] }} */
  let track = { key: "", stops: [] };

  /** @param {Json} value */
  const place = (value) => {
    const [isSet, scale] = [typeof value === "number", scaleFor(value)];
    const key = `${scale.name} ${scale.one} ${field.slider} ${field.whole}`;
    // A value that is on the slider keeps its range, so that the range never jumps under a drag.
    if (key !== track.key || (isSet && !track.stops.includes(value))) {
      track = { key, stops: stopsOf(field, rangeOf(field, app.view.scenario, value), scale) };
      slider.max = String(track.stops.length - 1);
    }
    slider.value = String(isSet ? nearestStop(track.stops, value) : 0);
    slider.setAttribute("aria-valuetext", isSet ? plain(scale.show(value)) : (field.absent ?? ""));
    slider.classList.toggle("unset", !isSet);
  };
  control.show = (value) => {
    typed.value =
      typeof value === "number"
        ? plain(scaleFor(value).show(value), 10)
        : value === undefined || value === null
          ? ""
          : JSON.stringify(value);
    control.reset();
    place(value);
  };
  control.showUnit = () => {
    const [value, units] = [valueAt(app.view.scenario, pointer), new Units(app.view)];
    const scale = scaleFor(value);
    const text = control.hasTypedUnit || control.fault ? "" : scale.label;
    if (unit.textContent !== text) unit.textContent = text;
    // Slots and time units are told in seconds too, where that is known.
    const inReal = scale.name === field.unit && typeof value === "number" && units.ofMeasure(field.unit);
    const told = inReal && inReal.name !== scale.name && !control.hint.textContent ? `${inReal.text(value)}. ` : "";
    if (real.textContent !== told) real.textContent = told;
  };

  slider.addEventListener("input", () => {
    const value = track.stops[Number(slider.value)];
    control.show(value);
    controls.edit(withValue(app.view, `/scenario${pointer}`, value), pointer);
  });
  const asking = followTyping(controls, control, typed, (base) => {
    if (field.absent !== null && ["", field.absent].includes(typed.value.trim().toLowerCase()) && !Number(typed.value))
      return { view: withValue(base, `/scenario${pointer}`, undefined), hasUnit: false, hint: "" };
    const { value, view, hasUnit, remarks } = readTyped(base, pointer, field, typed.value);
    const said = Number(typed.value) === value ? [] : [`Read as ${understood(view, pointer, field, value)}`];
    const hint = [...said, ...remarks].map((sentence) => `${sentence}. `).join("");
    return { view: withField(view, pointer, field, value), hasUnit, hint };
  });
  control.follow = place;
  const refuse = control.refuse.bind(control);
  // The solver quotes the value in the model's unit, and the box may show another.
  control.refuse = (refusal) => {
    const value = valueAt(app.view.scenario, pointer);
    const scale = refusal && typeof value === "number" && scaleFor(value);
    refuse(
      scale && scale.one !== 1 ? refusal.replace(/ is -?[\d.e+-]+, but/, ` is ${scale.text(value, 6)}, but`) : refusal,
    );
  };
  control.help.prepend(real);
  control.build(
    h("div", { class: "line" }, control.label, typed, unit),
    field.slider && h("div", { class: "line" }, slider, extra),
  );
  control.help.before(asking);
  return control;
}

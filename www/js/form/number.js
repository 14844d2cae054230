// A number: a typed value paired with a slider.
import { h } from "../dom.js";
import { plain } from "../format.js";
import { Units } from "../units.js";
import { Control } from "./control.js";
import { followTyping } from "./entry.js";
import { withClockUnits } from "./readings.js";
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
  /** The unit in which a bare number is read. */
  const scaleIn = (view = app.view) => new Units(view).ofField(field, pointer);
  /** A rate of 0 has no mean time, and so is told in words or with its own unit. @param {Json} value */
  const isEndless = (value) => value === 0 && scaleIn().isInverse;
  /** @param {number} value */
  const textOf = (value) =>
    isEndless(value)
      ? (field.absent ?? `0 ${new Units(app.view).own(field.unit).name}`)
      : plain(scaleIn().show(value), 10);
  let shownLabel = label;
  /** @type {{ key: string, stops: number[] }} */
  let track = { key: "", stops: [] };

  /** @param {Json} value */
  const place = (value) => {
    const [isSet, scale] = [typeof value === "number", scaleIn()];
    const key = `${scale.name} ${scale.one} ${field.slider} ${field.whole}`;
    // A value that is on the slider keeps its range, so that the range never jumps under a drag.
    if (key !== track.key || (isSet && !track.stops.includes(value))) {
      track = { key, stops: stopsOf(field, rangeOf(field, app.view.scenario, value), scale) };
      slider.max = String(track.stops.length - 1);
    }
    slider.value = String(isSet ? nearestStop(track.stops, value) : 0);
    slider.setAttribute("aria-valuetext", isSet ? textOf(value) : (field.absent ?? ""));
    slider.classList.toggle("unset", !isSet);
  };
  control.show = (value) => {
    typed.value =
      typeof value === "number" ? textOf(value) : value === undefined || value === null ? "" : JSON.stringify(value);
    control.reset();
    control.hasTypedUnit = isEndless(value);
    place(value);
  };
  control.showUnit = () => {
    const [value, units] = [valueAt(app.view.scenario, pointer), new Units(app.view)];
    const scale = scaleIn();
    if (scale.naming(label) !== shownLabel) {
      shownLabel = scale.naming(label);
      control.rename(shownLabel, scale.isInverse && field.symbol ? `1/${field.symbol}` : field.symbol);
    }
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
    // "never" is enough for "never abandons".
    const blanks = field.absent === null ? [] : ["", field.absent, field.absent.split(" ")[0]];
    if (blanks.includes(typed.value.trim().toLowerCase()) && !Number(typed.value))
      return { view: withValue(base, `/scenario${pointer}`, undefined), hasUnit: false, hint: "" };
    const text = withClockUnits(typed.value, scaleIn(base).name);
    const { value, view, hasUnit, remarks } = readTyped(base, pointer, field, text);
    const said = Number(typed.value) === value ? [] : [`Read as ${understood(view, pointer, field, value)}`];
    const hint = [...said, ...remarks].map((sentence) => `${sentence}. `).join("");
    return { view: withField(view, pointer, field, value), hasUnit, hint };
  });
  control.follow = place;
  const refuse = control.refuse.bind(control);
  // The solver quotes the value in the model's unit, and the box may show another.
  control.refuse = (refusal) => {
    const value = valueAt(app.view.scenario, pointer);
    const scale = refusal && typeof value === "number" && !isEndless(value) && scaleIn();
    refuse(
      scale && (scale.one !== 1 || scale.isInverse)
        ? refusal.replace(/ is -?[\d.e+-]+, but/, ` is ${scale.text(value, 6)}, but`)
        : refusal,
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

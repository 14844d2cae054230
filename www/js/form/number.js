// A number: a typed value paired with a slider.
import { h, messageOf } from "../dom.js";
import { dimensionOf, plain, pretty, realUnit } from "../format.js";
import { readNumber } from "../wasm.js";
import { Control } from "./control.js";
import { withValue } from "./schema.js";

const POSITIONS = 200;

/** The values along a field's slider: round, rising and distinct. @param {NumberField} field */
export function stopsOf({ slider, log, whole }) {
  if (!slider) return [];
  const [low, high] = slider;
  const grain = 10 ** Math.floor(Math.log10((high - low) / 40));
  const stop = (/** @type {number} */ share) => {
    const value = log
      ? Number((low * (high / low) ** share).toPrecision(2))
      : Number((Math.round((low + (high - low) * share) / grain) * grain).toPrecision(6));
    return Math.min(Math.max(whole ? Math.round(value) : value, low), high);
  };
  return [...new Set(Array.from({ length: POSITIONS + 1 }, (_, index) => stop(index / POSITIONS)))];
}

/** The place of the stop nearest to `value`. @param {number[]} stops @param {number} value */
export const nearestStop = (stops, value) =>
  stops.reduce((best, stop, index) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? index : best), 0);

/**
 * @param {import("../app.js").App} app
 * @param {Knob} knob
 * @param {(scenario: Json, pointer: string) => void} edit
 * @param {import("../dom.js").Child} [extra] Stands beside the slider.
 */
export function numberControl(app, { field, pointer, label }, edit, extra) {
  const control = new Control(field, pointer, label);
  const stops = stopsOf(field);
  const typed = h("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    placeholder: field.absent ?? undefined,
    ...control.described,
  });
  const slider = h("input", { type: "range", min: 0, max: stops.length - 1, "aria-label": `${label}, slider` });
  const unit = h("span", { class: "unit" });
  const seconds = () => (app.view.scenario.units ? app.outline?.seconds : null);

  /** @param {Json} value */
  const place = (value) => {
    const isSet = typeof value === "number";
    slider.value = String(isSet ? nearestStop(stops, value) : 0);
    slider.setAttribute("aria-valuetext", isSet ? plain(value) : (field.absent ?? ""));
    slider.classList.toggle("unset", !isSet);
  };
  control.show = (value) => {
    typed.value =
      typeof value === "number" ? plain(value, 10) : value === undefined || value === null ? "" : JSON.stringify(value);
    [control.fault, control.hint.textContent] = ["", ""];
    place(value);
  };
  control.showUnit = () => {
    const real = realUnit(field.unit, seconds());
    const text = Math.abs(real.factor - 1) < 1e-9 && field.unit !== "slots" ? real.unit : field.unit;
    if (unit.textContent !== text) unit.textContent = text;
  };

  slider.addEventListener("input", () => {
    const value = stops[Number(slider.value)];
    control.show(value);
    edit(withValue(app.view.scenario, pointer, value), pointer);
  });
  typed.addEventListener("input", () => {
    [control.fault, control.hint.textContent] = ["", ""];
    let { scenario } = app.view;
    try {
      const isCleared = typed.value.trim() === "" && field.absent !== null;
      const read = isCleared
        ? undefined
        : readNumber(typed.value, field.whole ? "plain" : dimensionOf(field.unit), seconds());
      if (read?.adopted) scenario = withValue(scenario, "/units", { time: read.adopted });
      if (read && Number(typed.value) !== read.value) control.hint.textContent = `Read as ${pretty(read.value, 6)}. `;
      place(read?.value);
      edit(withValue(scenario, pointer, read?.value), pointer);
    } catch (error) {
      control.fault = messageOf(error);
      app.notify();
    }
  });
  control.build(
    h("div", { class: "line" }, control.label, typed, field.unit && unit),
    stops.length > 0 && h("div", { class: "line" }, slider, extra),
  );
  return control;
}

/**
 * A typed number for a tab's own setting.
 * @param {number | undefined} value @param {(value: number) => void} set
 * @param {(value: number) => string | false} [refuse] Says why a number is not allowed.
 */
export const numberInput = (value, set, refuse) =>
  parsedInput(value === undefined ? "" : plain(value), (text) => {
    const { value } = readNumber(text);
    const refusal = refuse?.(value);
    if (refusal) throw new Error(refusal);
    set(value);
  });

/** A text input that keeps what was typed, and shows beside it why `take` threw. @param {string} value @param {(text: string) => void} take */
export function parsedInput(value, take) {
  const input = h("input", { type: "text", value, autocomplete: "off", spellcheck: "false" });
  const wrapper = h("span", { class: "parsed" }, input);
  input.addEventListener("change", () => {
    wrapper.querySelector(".refusal")?.remove();
    try {
      take(input.value);
    } catch (error) {
      wrapper.append(
        h("span", { class: "refusal", role: "alert" }, `${input.labels?.[0]?.textContent}: ${messageOf(error)}`),
      );
    }
  });
  return wrapper;
}

/** @param {number} least @param {number} most @returns {(value: number) => string | false} */
export const unlessWhole = (least, most) => (value) =>
  !(Number.isInteger(value) && value >= least && value <= most) && `must be a whole number from ${least} to ${most}`;

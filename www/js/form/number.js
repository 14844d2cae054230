// The control for a number: a text box paired with a slider.
import { h, setText, VERBATIM } from "../dom.js";
import { Units } from "../units.js";
import { Control } from "./control.js";
import { followTyping } from "./entry.js";
import { withClockUnits } from "./readings.js";
import { valueAt, withValue } from "./schema.js";
import { nearestStop, rangeOf, stopsOf } from "./slider.js";
import { asSentences, boxText, readTyped, understood, withField } from "./typed.js";

/** @typedef {import("./controls.js").Controls} Controls */
/** @typedef {import("../units.js").Scale} Scale */

/** A range input whose positions stand for a list of round values, its stops. */
class Slider {
  /** @type {number[]} */
  #stops = [];
  /** The unit and the range that the stops were made for. */
  #madeFor = "";

  /** @param {NumberField} field @param {string} label @param {(value: number) => void} onDrag */
  constructor(field, label, onDrag) {
    this.field = field;
    this.input = h("input", { type: "range", min: 0, "aria-label": `${label}, slider` });
    this.input.addEventListener("input", () => onDrag(this.#stops[Number(this.input.value)]));
  }

  /**
   * @param {Json} value
   * @param {Json} scenario
   * @param {Scale} scale
   * @param {string} spoken The value for a screen reader.
   */
  moveTo(value, scenario, scale, spoken) {
    const { field, input } = this;
    const isSet = typeof value === "number";
    const key = `${scale.name} ${scale.one} ${field.slider} ${field.whole}`;
    // A value that is one of the stops keeps them, so that the range never jumps under a drag.
    if (key !== this.#madeFor || (isSet && !this.#stops.includes(value))) {
      this.#madeFor = key;
      this.#stops = stopsOf(field, rangeOf(field, scenario, value), scale);
      input.max = String(this.#stops.length - 1);
    }
    input.value = String(isSet ? nearestStop(this.#stops, value) : 0);
    input.setAttribute("aria-valuetext", spoken);
    input.classList.toggle("unset", !isSet);
  }
}

/**
 * Whether `text` leaves an optional field unset. "never" is enough for "never abandons".
 * @param {NumberField} field
 * @param {string} text
 */
function meansAbsent({ absent }, text) {
  if (absent === null || Number(text)) return false;
  return ["", absent, absent.split(" ")[0]].includes(text.trim().toLowerCase());
}

/**
 * Puts a box's text into a view, or throws.
 * @param {View} base
 * @param {Knob} knob
 * @param {string} typed
 * @returns {import("./entry.js").Reading}
 */
function readNumberBox(base, { field, pointer }, typed) {
  if (meansAbsent(field, typed))
    return { view: withValue(base, `/scenario${pointer}`, undefined), hasUnit: false, hint: "" };
  const text = withClockUnits(typed, new Units(base).ofField(field, pointer).name);
  const { value, view, hasUnit, remarks } = readTyped(base, pointer, field, text);
  const echo = Number(typed) !== value && `Read as ${understood(view, pointer, field, value)}`;
  const hint = asSentences([echo, ...remarks]);
  return { view: withField(view, pointer, field, value), hasUnit, hint };
}

export class NumberControl extends Control {
  #unit = h("span", { class: "unit" });
  /** A value in slots or time units, repeated in real time. */
  #realValue = h("span", { class: "hint" });
  #shownLabel;

  /** @param {Controls} controls @param {Knob} knob @param {import("../dom.js").Child} besideSlider */
  constructor(controls, knob, besideSlider) {
    const { field, pointer, label } = knob;
    super(field, pointer, label);
    this.app = controls.app;
    this.knob = knob;
    this.#shownLabel = label;
    this.box = h("input", { type: "text", ...VERBATIM, placeholder: field.absent ?? undefined, ...this.described });
    this.slider = new Slider(field, label, (value) => {
      this.show(value);
      controls.edit(withValue(this.app.view, `/scenario${pointer}`, value), pointer);
    });
    const prompt = followTyping(controls, this, this.box, (base) => readNumberBox(base, knob, this.box.value));
    this.help.prepend(this.#realValue);
    this.build(
      h("div", { class: "line" }, this.label, this.box, this.#unit),
      field.slider && h("div", { class: "line" }, this.slider.input, besideSlider),
    );
    this.help.before(prompt);
    this.onRefresh(() => {
      const scale = this.#scale;
      this.#showLabel(scale);
      setText(this.#unit, this.hasTypedUnit || this.fault ? "" : scale.label);
      setText(this.#realValue, this.#inRealTime(scale));
    });
  }

  /** The unit in which a bare number is read and shown. */
  get #scale() {
    return new Units(this.app.view).ofField(this.field, this.pointer);
  }

  get #value() {
    return valueAt(this.app.view.scenario, this.pointer);
  }

  /** Whether `value` is a rate of 0 in a box that shows mean times. @param {Json} value */
  #isInfiniteTime(value) {
    return value === 0 && this.#scale.isInverse;
  }

  /** An infinite time is written in words, or as a rate with its unit. @param {number} value */
  #textOf(value) {
    if (!this.#isInfiniteTime(value)) return boxText(this.#scale.show(value));
    return this.field.absent ?? `0 ${new Units(this.app.view).ofStored(this.field.unit).name}`;
  }

  /** @param {Json} value */
  show(value) {
    this.box.value = typeof value === "number" ? this.#textOf(value) : boxText(value);
    this.reset();
    this.hasTypedUnit = this.#isInfiniteTime(value);
    this.follow(value);
  }

  /** @param {Json} value */
  follow(value) {
    const spoken = typeof value === "number" ? this.#textOf(value) : (this.field.absent ?? "");
    this.slider.moveTo(value, this.app.view.scenario, this.#scale, spoken);
  }

  /** A rate that is shown as a time has another label, and 1/μ for its symbol. @param {Scale} scale */
  #showLabel(scale) {
    const label = scale.naming(this.knob.label);
    if (label === this.#shownLabel) return;
    this.#shownLabel = label;
    const { symbol } = this.field;
    this.rename(label, scale.isInverse && symbol ? `1/${symbol}` : symbol);
  }

  /** The value in real time, if the box is in model units and no hint already gives it. @param {Scale} scale */
  #inRealTime(scale) {
    const value = this.#value;
    if (scale.name !== this.field.unit || typeof value !== "number" || this.hint.textContent) return "";
    const real = new Units(this.app.view).ofMeasure(this.field.unit);
    return real.name === scale.name ? "" : `${real.text(value)}. `;
  }

  /** @param {string} refusal */
  refuse(refusal) {
    super.refuse(refusal && this.#quotingShownValue(refusal));
  }

  /** The solver quotes the value in model units, but the box may show it in another. @param {string} refusal */
  #quotingShownValue(refusal) {
    const value = this.#value;
    if (typeof value !== "number" || this.#isInfiniteTime(value)) return refusal;
    const scale = this.#scale;
    if (scale.one === 1 && !scale.isInverse) return refusal;
    return refusal.replace(/ is -?[\d.e+-]+, but/, ` is ${scale.text(value, 6)}, but`);
  }
}

/** @param {Controls} controls @param {Knob} knob @param {import("../dom.js").Child} [besideSlider] */
export const numberControl = (controls, knob, besideSlider) => new NumberControl(controls, knob, besideSlider);

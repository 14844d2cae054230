// The target of a sizing question: its unit, how it is typed, and how it is remembered for each measure.
import { measureNamed } from "../../description.js";
import { pretty } from "../../format.js";
import { ambiguityRefusal } from "../../form/readings.js";
import { fieldAt } from "../../form/schema.js";
import { readTyped, withField } from "../../form/typed.js";
import { isPercent } from "../../measures.js";
import { measured, Scale, Units } from "../../units.js";
import { CHART_RESET } from "../../view.js";
import { defaultTarget } from "./defaults.js";
import { boundOf, targetOf } from "./question.js";

export const PERCENT = new Scale("%", 0.01);
/** A service level with its time, such as "80% in 20 s" or "80% answered within 20 s". */
const SERVICE_LEVEL = /^(?<share>.*%)\s*(?:\p{L}+\s+)?(?:in|within)\s(?<time>.*)$/u;
/** A call centre's "80/20", which would otherwise be read as a fraction. */
const SERVICE_LEVEL_SHORTHAND = /^\s*[5-9]\d\s*\/\s*\d\d\s*$/;

/**
 * The one unit of the target's box, the verdict and the chart.
 * @param {View} view
 * @param {Sizing} size
 * @param {Measure | undefined} measure
 */
export function targetScale(view, size, measure) {
  if (measure && isPercent(measure, targetOf(size))) return PERCENT;
  return new Units(view).ofMeasure(measure?.unit ?? "", size.measure);
}

/**
 * Puts a typed target into a view. "80% in 20 s" also sets the time that the measure depends on.
 * @param {Model} model
 * @param {View} base
 * @param {Sizing} size
 * @param {string} text
 * @returns {View}
 */
export function withTypedTarget(model, base, size, text) {
  const measure = measureNamed(model, size.measure);
  const timePointer = measure?.given?.field;
  const timeField = timePointer && fieldAt(model.fields, base.scenario, timePointer);
  if (timeField) {
    const { share, time } = text.match(SERVICE_LEVEL)?.groups ?? {};
    if (time) {
      const { view, value } = readTyped(base, timePointer, timeField, time);
      return withTypedTarget(model, withField(view, timePointer, timeField, value), size, share);
    }
    if (SERVICE_LEVEL_SHORTHAND.test(text)) {
      const meant = `${text.trim().replace(/\s*\/\s*/, "% in ")} s`;
      throw ambiguityRefusal(`if you mean ${meant}, type that`, text.trim(), meant);
    }
  }
  const { view, value } = readTyped(base, size.measure, measured(measure?.unit ?? ""), text);
  if (measure?.is_share && value > 1)
    throw new Error(`a share is at most 1.${value <= 100 ? ` If you mean ${pretty(value)}%, type that` : ""}`);
  return { ...view, size: { ...size, [boundOf(size)]: value }, ...CHART_RESET };
}

/** Keeps each measure's target while another is chosen. It is kept as it was shown, to outlast a change of units. */
export class TargetMemory {
  /** @type {Map<string, { bound: "at_most" | "at_least", shown: number, scale: Scale }>} */
  #kept = new Map();
  #app;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    app.onNewSubject(() => this.#kept.clear());
  }

  /** @param {Sizing} size */
  keep(size) {
    const scale = new Units(this.#app.view).ofMeasure(this.#unitOf(size.measure), size.measure);
    this.#kept.set(size.measure, { bound: boundOf(size), shown: scale.show(targetOf(size)), scale });
  }

  /**
   * The target that a measure last had, or else its default.
   * @param {string} name
   * @returns {Partial<Sizing>}
   */
  recall(name) {
    const kept = this.#kept.get(name);
    const scale = kept && new Units(this.#app.view).like(kept.scale, measured(this.#unitOf(name)));
    if (!kept || !scale) return defaultTarget(this.#app, name);
    return { at_most: undefined, at_least: undefined, [kept.bound]: scale.read(kept.shown) };
  }

  /** @param {string} name */
  #unitOf(name) {
    return measureNamed(this.#app.model, name)?.unit ?? "";
  }
}

// The measures of a result. The headlines, which suit the scenario, are in large type, and the rest are a click away.
import { accuracyText } from "./accuracy.js";
import { ChangeDetector } from "./changes.js";
import { measuresNamed } from "./description.js";
import { fill, h, labelled, refill, select } from "./dom.js";
import { withTypedIn } from "./edit.js";
import { errorBoundOf, pretty } from "./format.js";
import { scopeOfHeadlines } from "./scope.js";
import { TIME_NAMES, Units } from "./units.js";
import { labelOf } from "./words.js";

/** @import { Scale } from "./units.js" */

/** Significant digits. */
const DIGITS = { simulated: 3, headline: 4, other: 8, tooltip: 12 };
/** A smaller share reads better as a power of ten. */
const LEAST_PERCENTAGE = 0.001;

/**
 * Shares are shown in per cent. Probabilities, whose symbol starts with P, are shown as they are.
 * @param {Measure} measure
 * @param {number} value
 */
export const isPercent = ({ is_share, log, symbol }, value) =>
  is_share && !log && !symbol.startsWith("P") && value >= LEAST_PERCENTAGE;

/**
 * The texts of a measure's number, of the half-width of its confidence interval, and of what follows them.
 * @param {Measure} measure
 * @param {Result} report
 * @param {Scale} scale
 * @param {number} digits
 */
function textsOf(measure, report, scale, digits) {
  const value = report.measures[measure.name];
  const errorBound = errorBoundOf(report, measure.name, measure.unit);
  const [low, high] = report.intervals?.[measure.name] ?? [0, 0];
  const halfWidth = (high - low) / 2;
  const inPercent = isPercent(measure, value);
  const number = inPercent
    ? `${pretty(100 * value, digits, 100 * errorBound)}%`
    : pretty(scale.show(value), digits, errorBound);
  const margin = halfWidth > 0 ? `±${pretty(inPercent ? 100 * halfWidth : scale.show(halfWidth), 1)} ` : "";
  if (measure.is_of_bottleneck && report.bottleneck) return { number, margin, unit: `at ${report.bottleneck}` };
  const singularUnit = scale.text(scale.read(1)).slice("1 ".length);
  return { number, margin, unit: number === "1" ? singularUnit : scale.label };
}

/** @param {Model} model @param {Measure} measure @param {Solved} solved @param {View} view @param {number} digits */
function measureElement(model, measure, { scenario, report }, { hidden, typed_in }, digits) {
  const { name, symbol, help } = measure;
  const scale = new Units({ scenario, typed_in }).ofMeasure(measure.unit);
  const term = h("dt", {}, labelOf(model, measure, scenario, typed_in), symbol && [" ", h("var", {}, symbol)]);
  if (hidden) {
    const question = h("dd", {}, h("b", {}, "?"), " ", h("span", { class: "unit" }, scale.label));
    return h("div", { title: help }, term, question);
  }
  const value = report.measures[name];
  const { number, margin, unit } = textsOf(measure, report, scale, digits);
  const numberElement = h("b", { "data-measure": name, "data-value": String(value) }, number);
  const definition = h("dd", {}, numberElement, " ", h("span", { class: "unit" }, margin, unit));
  return h("div", { title: `${scale.text(value, DIGITS.tooltip)}. ${help}` }, term, definition);
}

/**
 * The view's choice counts if it is empty or names some measure that exists. Otherwise the model chooses.
 * @param {Measure[]} available
 * @param {View} view
 * @param {Outline} outline
 */
function headlinesOf(available, view, outline) {
  const chosen = measuresNamed(available, view.headlines ?? []);
  return chosen.length || view.headlines?.length === 0 ? chosen : measuresNamed(available, outline.headlines);
}

export class Measures {
  /** Says what the headlines describe, where the chart shows something else. */
  scope = h("p", { class: "scope" });
  headlines = h("dl", { class: "headline" });
  #others = h("dl");
  #timeUnit = h("div", { class: "time-unit" });
  #badge = h("span", { class: "badge" });
  #changes = new ChangeDetector();
  #app;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    const region = { class: "others", tabindex: 0, role: "region", "aria-label": "Other measures" };
    const others = h("div", region, this.#timeUnit, this.#others);
    const more = h("details", { class: "more" }, h("summary", {}, "All measures"), others);
    app.onNewSubject(() => (more.open = false));
    this.element = h(
      "section",
      { class: "measures", "aria-label": "Measures" },
      h("div", { class: "leading" }, this.scope, this.headlines),
      h("div", { class: "aside" }, this.#badge, more),
    );
  }

  update() {
    const { view, solved } = this.#app;
    const scope = scopeOfHeadlines(this.#app);
    if (this.scope.textContent !== scope) this.scope.textContent = scope;
    if (!this.#changes.hasChanged([solved, Boolean(view.hidden), view.typed_in, view.headlines])) return;
    if (solved) this.#show(solved, view);
    else for (const part of [this.headlines, this.#others, this.#badge]) fill(part);
  }

  /** @param {Solved} solved @param {View} view */
  #show(solved, view) {
    const { report, outline, scenario } = solved;
    const model = this.#app.modelOf(scenario, outline);
    const available = model.measures.filter(({ name }) => name in report.measures);
    const headlines = headlinesOf(available, view, outline);
    const others = available.filter((measure) => !headlines.includes(measure));
    /** @param {Measure[]} measures @param {number} digits */
    const elementsOf = (measures, digits) =>
      measures.map((measure) =>
        measureElement(model, measure, solved, view, report.intervals ? DIGITS.simulated : digits),
      );
    fill(this.headlines, elementsOf(headlines, DIGITS.headline));
    this.headlines.dataset.count = String(headlines.length);
    fill(this.#others, elementsOf(others, DIGITS.other));
    this.#showTimeUnit(new Units({ scenario, typed_in: view.typed_in }).time);
    const headlineNames = headlines.map(({ name }) => name);
    this.#badge.textContent = accuracyText(report, headlineNames);
    this.#badge.dataset.accuracy = report.accuracy;
  }

  /** @param {string | undefined} chosen Undefined if the scenario has no real units. */
  #showTimeUnit(chosen) {
    const app = this.#app;
    /** @type {[string, string][]} */
    const options = TIME_NAMES.map((name) => [name, name]);
    const choose = (/** @type {string} */ name) => app.store.set(withTypedIn(app.view, "time", name));
    refill(this.#timeUnit, chosen, () => [chosen && labelled("Times in", select(options, chosen, choose))]);
  }
}

// The measures of a result: those that suit the scenario in large type, and the rest a click away.
import { fill, h, labelled, refill, select } from "./dom.js";
import { withTypedIn } from "./edit.js";
import { doubtOf, pretty } from "./format.js";
import { scopeOfHeadlines } from "./scope.js";
import { TIME_NAMES, Units } from "./units.js";
import { labelOf } from "./words.js";

/** Shares are told in percent, and probabilities, whose symbol starts with P, as they are. @param {Measure} measure @param {number} value */
export const isPercent = ({ is_share, log, symbol }, value) =>
  is_share && !log && !symbol.startsWith("P") && value >= 0.001;

/** @param {Measure} measure @param {import("./units.js").Scale} scale @param {number} value */
export const measureText = (measure, scale, value, digits = 4, doubt = 0) =>
  isPercent(measure, value) ? `${pretty(100 * value, digits, 100 * doubt)}%` : scale.text(value, digits, doubt);

/** @param {Model} model @param {Measure} measure @param {Solved} solved @param {View} view @param {number} digits */
function measureElement(model, measure, { scenario, report }, { hidden, typed_in }, digits) {
  const { name, symbol, unit, help } = measure;
  const [value, scale] = [report.measures[name], new Units({ scenario, typed_in }).ofMeasure(unit)];
  const doubt = doubtOf(report, name, unit);
  const text = isPercent(measure, value)
    ? measureText(measure, scale, value, digits, doubt)
    : pretty(scale.show(value), digits, doubt);
  const number = hidden ? h("b", {}, "?") : h("b", { "data-measure": name, "data-value": String(value) }, text);
  const [low, high] = (!hidden && report.intervals?.[name]) || [0, 0];
  const margin = (high - low) / 2;
  const plusMinus = margin > 0 && `±${pretty(isPercent(measure, value) ? 100 * margin : scale.show(margin), 1)} `;
  const whose = name.startsWith("bottleneck") && !hidden && report.bottleneck;
  return h(
    "div",
    { title: hidden ? help : `${scale.text(value, 12)}. ${help}` },
    h("dt", {}, labelOf(model, measure, scenario, typed_in), symbol && " ", symbol && h("var", {}, symbol)),
    h(
      "dd",
      {},
      number,
      " ",
      h(
        "span",
        { class: "unit" },
        plusMinus,
        whose ? `at ${whose}` : text === "1" && !hidden ? scale.text(scale.read(1)).slice(2) : scale.label,
      ),
    ),
  );
}

/** @param {import("./app.js").App} app */
export function createMeasures(app) {
  const [headline, list, timeUnit, badge] = [
    h("dl", { class: "headline" }),
    h("dl"),
    h("div", { class: "time-unit" }),
    h("span", { class: "badge" }),
  ];
  const others = h(
    "div",
    { class: "others", tabindex: 0, role: "region", "aria-label": "Other measures" },
    timeUnit,
    list,
  );
  const more = h("details", { class: "more" }, h("summary", {}, "All measures"), others);
  app.onNewSubject(() => (more.open = false));
  const scope = h("p", { class: "scope" });
  /** @type {unknown[]} */
  let shown = [];
  const update = () => {
    const { view, solved } = app;
    const said = scopeOfHeadlines(app);
    if (scope.textContent !== said) scope.textContent = said;
    const inputs = [solved, Boolean(view.hidden), view.typed_in, view.headlines];
    if (inputs.every((input, index) => input === shown[index])) return;
    shown = inputs;
    if (!solved) return [headline, list, badge].forEach((part) => fill(part));
    const [{ report, outline, scenario }, model] = [solved, app.modelOf(solved.scenario, solved.outline)];
    const present = model.measures.filter(({ name }) => name in report.measures);
    const named = (/** @type {string[]} */ names) =>
      names.flatMap((name) => present.filter((own) => own.name === name));
    const chosen = named(view.headlines ?? []);
    const leading = chosen.length || view.headlines?.length === 0 ? chosen : named(outline.headlines);
    const elements = (/** @type {Measure[]} */ measures, /** @type {number} */ digits) =>
      measures.map((measure) => measureElement(model, measure, solved, view, digits));
    fill(headline, elements(leading, report.intervals ? 3 : 4));
    headline.dataset.count = String(leading.length);
    fill(
      list,
      elements(
        present.filter((measure) => !leading.includes(measure)),
        report.intervals ? 3 : 8,
      ),
    );
    const { time } = new Units({ scenario, typed_in: view.typed_in });
    const choose = (/** @type {string} */ name) => app.store.set(withTypedIn(app.view, "time", name));
    refill(timeUnit, time, () => [
      time &&
        labelled(
          "Times in",
          select(
            TIME_NAMES.map((name) => [name, name]),
            time,
            choose,
          ),
        ),
    ]);
    // A result that is exact although a measure lies below its bound has relative accuracy, which the bound would belie.
    const bound = report.error_bound ?? 0;
    const isBelied = report.accuracy === "exact" && leading.some(({ name }) => report.measures[name] < 1e3 * bound);
    badge.textContent =
      report.accuracy +
      (["exact", "simulation"].includes(report.method) ? "" : `: ${report.method.replace("_", "–")}`) +
      (bound && !isBelied ? ` to ±${pretty(bound, 1)}` : "");
    badge.dataset.accuracy = report.accuracy;
  };
  const aside = h("div", { class: "aside" }, badge, more);
  return {
    element: h(
      "section",
      { class: "measures", "aria-label": "Measures" },
      h("div", { class: "leading" }, scope, headline),
      aside,
    ),
    scope,
    headline,
    update,
  };
}

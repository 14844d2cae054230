// The How it works tab: a sketch, assumptions, the order of events, formulas with the present numbers, and a glossary.
import { SceneCanvas } from "../charts/scene.js";
import { h, refill } from "../dom.js";
import { pretty } from "../format.js";
import { mathml } from "../mathml.js";
import { Units } from "../units.js";
import { numberOf } from "../words.js";

/** @typedef {Model["about"]} About */

/** @param {string[]} texts */
const listItems = (texts) => texts.map((text) => h("li", {}, text));

/** @param {About} about */
const introduction = ({ title, summary, source }) => [
  h("h2", {}, title),
  h("p", {}, summary),
  h("p", { class: "help" }, `Source: ${source}.`),
];

/** @param {About} about */
const assumptionsAndEvents = ({ assumptions, events }) => [
  h("h3", {}, "Assumptions"),
  h("ul", {}, listItems(assumptions)),
  h("h3", {}, "Order of events"),
  h("ol", {}, listItems(events)),
];

/** @param {About} about */
function glossary(about) {
  const entries = about.glossary.flatMap(([term, meaning]) => [h("dt", {}, term), h("dd", {}, meaning)]);
  return [h("h3", {}, "Glossary"), h("dl", {}, entries)];
}

/**
 * A number in a formula. While the results are hidden, only the scenario's own fields are filled in.
 * @param {App} app
 * @param {string} key A field's JSON pointer, or the name of a result.
 */
function numberText({ model, solved, view }, key) {
  const isSecret = view.hidden && !key.startsWith("/");
  const value = solved?.scenario.model === model.name && !isSecret ? numberOf(solved, key) : undefined;
  return value === undefined ? "?" : pretty(value);
}

/** @param {App} app */
function formulas(app) {
  const { model, solved } = app;
  const all = [...model.about.formulas, ...(solved?.report.formulas ?? [])];
  const applicable = all.filter(({ needs }) => !needs || (solved && numberOf(solved, needs) !== undefined));
  const elements = applicable.map(({ label, math }) => {
    const formula = mathml(math, (key) => numberText(app, key));
    return h("div", { class: "formula" }, h("p", { class: "help" }, label), formula);
  });
  const timeUnit = solved?.scenario.units && new Units(solved).ofMeasure("time units").text(1);
  return [
    h("h3", {}, "Formulas, with the present numbers"),
    timeUnit && h("p", { class: "help" }, `Here times and rates count in steps of ${timeUnit}.`),
    ...elements,
  ];
}

/** @param {App} app @returns {Tab} */
export function explainTab(app) {
  const sketch = new SceneCanvas();
  const aboveSketch = h("div");
  const belowSketch = h("div");
  const reference = h("div", { class: "follows" });
  return {
    element: h(
      "div",
      { class: "explain", tabindex: 0, role: "region", "aria-label": "How it works" },
      h("div", {}, aboveSketch, sketch.element, belowSketch),
      reference,
    ),
    update() {
      const { model, solved, outline, view } = app;
      sketch.sketch(outline, solved?.report, view.hidden);
      refill(aboveSketch, model.name, () => introduction(model.about));
      refill(belowSketch, model.name, () => assumptionsAndEvents(model.about));
      refill(reference, [model.name, solved?.scenario, view.hidden], () => [formulas(app), glossary(model.about)]);
    },
  };
}

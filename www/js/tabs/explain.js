// How the model works: a sketch, its assumptions, the order of events, formulas with the present numbers, a glossary.
import { SceneCanvas } from "../charts/scene.js";
import { h, refill } from "../dom.js";
import { pretty } from "../format.js";
import { mathml } from "../mathml.js";
import { Units } from "../units.js";
import { numberOf } from "../words.js";

/** @param {import("../app.js").App} app @returns {Tab} */
export function explainTab(app) {
  const sketch = new SceneCanvas();
  const [intro, prose, formulas] = [h("div"), h("div"), h("div", { class: "follows" })];
  const list = (/** @type {"ul" | "ol"} */ tag, /** @type {string[]} */ items) =>
    h(
      tag,
      {},
      items.map((item) => h("li", {}, item)),
    );
  return {
    element: h(
      "div",
      { class: "explain", tabindex: 0, role: "region", "aria-label": "How it works" },
      h("div", {}, intro, sketch.element, prose),
      formulas,
    ),
    update() {
      const [{ name, about }, { solved, outline }] = [app.model, app];
      sketch.sketch(outline, solved?.report, app.view.hidden);
      refill(intro, name, () => [
        h("h2", {}, about.title),
        h("p", {}, about.summary),
        h("p", { class: "help" }, `Source: ${about.source}.`),
      ]);
      refill(prose, name, () => [
        h("h3", {}, "Assumptions"),
        list("ul", about.assumptions),
        h("h3", {}, "Order of events"),
        list("ol", about.events),
      ]);
      const lookUp = (/** @type {string} */ key) => {
        const value =
          solved?.scenario.model === name && !(app.view.hidden && !key.startsWith("/"))
            ? numberOf(solved, key)
            : undefined;
        return value === undefined ? "?" : pretty(value);
      };
      refill(formulas, [name, solved?.scenario, app.view.hidden], () => [
        h("h3", {}, "Formulas, with the present numbers"),
        solved?.scenario.units &&
          h(
            "p",
            { class: "help" },
            `Here times and rates count in steps of ${new Units(solved).ofMeasure("time units").text(1)}.`,
          ),
        [...about.formulas, ...(solved?.report.formulas ?? [])]
          .filter(({ needs }) => !needs || (solved && numberOf(solved, needs) !== undefined))
          .map(({ label, math }) =>
            h("div", { class: "formula" }, h("p", { class: "help" }, label), mathml(math, lookUp)),
          ),
        h("h3", {}, "Glossary"),
        h(
          "dl",
          {},
          about.glossary.flatMap(([term, meaning]) => [h("dt", {}, term), h("dd", {}, meaning)]),
        ),
      ]);
    },
  };
}

// The exact distributions, with those of the pins over them.
import { besideTable } from "../charts/beside.js";
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { tableElement } from "../charts/table.js";
import { h } from "../dom.js";
import { pinButtons } from "../pins.js";
import { filledName } from "../words.js";

/**
 * Keeps `figure` showing the chosen distribution of the view's scenario and its pins.
 * @param {import("../app.js").App} app
 */
export function overlay(app) {
  const [figure, picker] = [new Figure(app), plotPicker(app)];
  const element = h("div", { class: "beside fitted" }, figure.element);
  const setBeside = (/** @type {HTMLElement | undefined} */ table) => {
    element.children[1]?.remove();
    table?.classList.add("secret");
    if (table) element.append(table);
  };
  app.onNewSubject(() => setBeside(undefined));
  /** @type {unknown[]} */
  let shown = [];
  const update = () => {
    const { solved, view, pins } = app;
    const inputs = [solved, pins, view.plot, view.name, view.typed_in, view.original];
    if (solved && inputs.some((input, index) => input !== shown[index])) {
      shown = inputs;
      // A chain's pictures have room for one result only.
      const plots = plotsOf(app.modelOf(solved.scenario, solved.outline), solved.report).filter(
        ({ kind }) => !pins.length || !["states", "heat"].includes(kind),
      );
      const plot = picker.update(plots, pins.length > 0);
      const results = app.allSolved;
      const table =
        plot?.beside && besideTable(plot.beside, app.modelOf(solved.scenario, solved.outline), solved, view.typed_in);
      setBeside(table ? tableElement(table, `${plot.title}, as a table`) : undefined);
      if (solved.isPreview) return figure.clear(["Only the measures are solved so far."]);
      if (!plot) return figure.clear(["This result has only the measures above, and no distribution or curve."]);
      const { chart, notes } = distributionChart(plot, results, { curve: view.plot, typed_in: view.typed_in });
      const lacking = results.filter(
        ({ name }) => results.length > 1 && !chart.series.some(({ label }) => label === name),
      );
      const remarks = pins.flatMap((pin) => {
        const name = filledName(app, pin.name, pin);
        return "refusal" in pin
          ? [`“${name}” has no result. ${pin.refusal}`]
          : pin.report.warnings.map((warning) => `“${name}”: ${warning}`);
      });
      if (plot.kind === "states" && solved.report.chain && solved.report.chain.variables.length > 1)
        notes.push(`Each state shows ${solved.report.chain.variables.join(", ")}, and its probability.`);
      figure.show(
        chart,
        [...notes, ...lacking.map(({ name }) => `“${name}” has no such distribution.`), ...remarks],
        ["diagram", "states"].includes(plot.kind) && results.length === 1 ? solved : undefined,
      );
    }
    figure.update();
  };
  return { element, figure, picker, update };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function distributionsTab(app) {
  const [{ element, figure, picker, update }, pinning] = [overlay(app), pinButtons(app)];
  return {
    element: h(
      "div",
      { class: "tab follows" },
      h("div", { class: "toolbar" }, picker.element, pinning.element, figure.tools),
      element,
    ),
    update() {
      update();
      pinning.update();
    },
    chart: () => figure.chart,
  };
}

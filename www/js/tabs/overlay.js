// The chosen distribution of the view's scenario, with those of the pins over it. Distributions and Compare share it.
import { ChangeDetector } from "../changes.js";
import { besideTable } from "../charts/beside.js";
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { tableElement } from "../charts/table.js";
import { h } from "../dom.js";
import { filledName } from "../words.js";

/** These pictures of a chain have room for one result only. */
const SINGLE_RESULT_KINDS = ["states", "heat"];
/** With one result, these are drawn as a diagram and not as a chart. */
const DIAGRAM_KINDS = ["diagram", "states"];

/**
 * Each pin's refusal or warnings.
 * @param {App} app
 */
function notesOnPins(app) {
  return app.pins.flatMap((pin) => {
    const name = filledName(app, pin.name, pin);
    if ("refusal" in pin) return `“${name}” has no result. ${pin.refusal}`;
    return pin.report.warnings.map((warning) => `“${name}”: ${warning}`);
  });
}

/** @param {Solved[]} results @param {Chart} chart */
function notesOnMissingCurves(results, chart) {
  if (results.length < 2) return [];
  const missing = results.filter(({ name }) => !chart.series.some(({ label }) => label === name));
  return missing.map(({ name }) => `“${name}” has no such distribution.`);
}

/** @param {Plot} plot @param {Result} report */
function notesOnStates(plot, { chain }) {
  if (plot.kind !== "states" || !chain || chain.variables.length < 2) return [];
  return [`Each state shows ${chain.variables.join(", ")}, and its probability.`];
}

export class Overlay {
  #app;
  #changes = new ChangeDetector();
  /** @type {HTMLElement | undefined} */
  #table;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.figure = new Figure(app);
    this.picker = plotPicker(app);
    /** The figure, with the table that some plots have beside them. */
    this.element = h("div", { class: "beside fitted" }, this.figure.element);
    app.onNewSubject(() => this.#setTable(undefined));
  }

  update() {
    const { solved, view, pins } = this.#app;
    const inputs = [solved, pins, view.plot, view.name, view.typed_in, view.original];
    if (solved && this.#changes.hasChanged(inputs)) this.#draw(solved);
    this.figure.update();
  }

  /** @param {HTMLElement | undefined} table */
  #setTable(table) {
    this.#table?.remove();
    this.#table = table;
    if (!table) return;
    table.classList.add("secret");
    this.element.append(table);
  }

  /** @param {Solved} solved */
  #draw(solved) {
    const app = this.#app;
    const { view } = app;
    const model = app.modelOf(solved.scenario, solved.outline);
    const isOverlay = app.pins.length > 0;
    const plots = plotsOf(model, solved.report).filter(
      ({ kind }) => !(isOverlay && SINGLE_RESULT_KINDS.includes(kind)),
    );
    const plot = this.picker.update(plots, { isOverlay });
    const table = plot?.beside && besideTable(plot.beside, model, solved, view.typed_in);
    this.#setTable(table ? tableElement(table, `${plot.title}, as a table`) : undefined);
    if (solved.isPreview) return this.figure.clear(["Only the measures are solved so far."]);
    if (!plot) return this.figure.clear(["This result has only the measures above, and no distribution or curve."]);

    const results = app.allSolved;
    const { chart, notes } = distributionChart(plot, results, { curve: view.plot, typed_in: view.typed_in });
    notes.push(...notesOnStates(plot, solved.report), ...notesOnMissingCurves(results, chart), ...notesOnPins(app));
    const isDiagram = DIAGRAM_KINDS.includes(plot.kind) && results.length === 1;
    this.figure.show(chart, notes, isDiagram ? solved : undefined);
  }
}

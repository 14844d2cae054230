// Every method of solving beside a simulation, each with its error, and the tables that the approximations bring.
import { methodsOf } from "../app.js";
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { tableElement } from "../charts/table.js";
import { fill, h } from "../dom.js";
import { pretty, withUnit } from "../format.js";
import { Refusal } from "../wasm.js";
import { Task } from "../work/task.js";
import { runSettings, tryToSolve } from "./simulate.js";

/** @typedef {{ name: string, report: Result }} Named */

/** A row for each method. Errors are against the exact result, or else the simulation. @param {Model} model @param {Named[]} results @returns {Table} */
function errors(model, results) {
  const truth = results.find(({ report }) => report.accuracy === "exact") ?? results[results.length - 1];
  const measures = model.measures.filter(({ headline, name }) => headline && name in truth.report.measures);
  /** @param {Named} result @param {string} name */
  const cell = (result, name) => {
    const [value, right, interval] = [
      result.report.measures[name],
      truth.report.measures[name],
      result.report.intervals?.[name],
    ];
    if (value === undefined) return null;
    if (interval && value === 0) return `below ${pretty(interval[1], 2)}`;
    const percent = Number((100 * (value / right - 1)).toFixed(1));
    const error = result === truth || !right ? "" : `\n${percent > 0 ? "+" : ""}${pretty(percent, 3)}%`;
    return pretty(value) + (interval ? `\n± ${pretty((interval[1] - interval[0]) / 2, 1)}` : "") + error;
  };
  const columns = ["Method", ...measures.map(({ label, unit }) => withUnit(label, unit))];
  return { columns, rows: results.map((result) => [result.name, ...measures.map(({ name }) => cell(result, name))]) };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function methodsTab(app) {
  const [figure, picker, settings, tables] = [
    new Figure(app),
    plotPicker(app),
    runSettings(app),
    h("div", { class: "fills stacked" }),
  ];
  /** @type {{ model: Model, solved: Named[], simulated: Result, notes: string[] } | undefined} */
  let results;
  let drawn = "";
  const draw = () => {
    if (!results || drawn === String(app.view.plot)) return;
    drawn = String(app.view.plot);
    const { model, solved, simulated, notes } = results;
    const plot = picker.update(plotsOf(model, simulated));
    if (plot) figure.show(distributionChart(plot, solved, { simulated, isOverlay: true }).chart, notes);
  };
  const task = new Task(
    "Comparing the methods",
    [figure.element, tables],
    async (/** @type {{ scenario: Json }} */ run, job) => {
      const model = app.modelOf(run.scenario);
      const solving = methodsOf(model).map(async ([method, name]) => ({
        name,
        report: await tryToSolve(app, { ...run.scenario, method }, job),
      }));
      const [outcomes, simulated] = await Promise.all([
        Promise.all(solving),
        app.pool.run({ op: "simulate", ...run }, job),
      ]);
      const solved = /** @type {Named[]} */ (outcomes.filter(({ report }) => !(report instanceof Refusal)));
      const all = [...solved, { name: "Simulation", report: simulated }];
      const notes = [...outcomes, all[solved.length]].flatMap(({ name, report }) =>
        report instanceof Refusal
          ? [`${name} is left out. ${report.message}`]
          : report.warnings.map((/** @type {string} */ warning) => `${name}: ${warning}`),
      );
      [results, drawn] = [{ model, solved, simulated, notes }, ""];
      const listings = solved.flatMap(({ name, report }) =>
        (report.tables ?? []).map((table) =>
          h(
            "details",
            {},
            h("summary", {}, `${table.title}: ${name.toLowerCase()}`),
            tableElement(table, `${table.title}: ${name}`, 5),
          ),
        ),
      );
      fill(
        tables,
        tableElement(errors(model, all), "The methods side by side"),
        h("p", { class: "help" }, "Errors are against the exact result, or else the simulation."),
        listings,
      );
      draw();
    },
  );
  return {
    element: h(
      "div",
      { class: "tab" },
      settings.element,
      h("div", { class: "toolbar" }, picker.element, figure.tools),
      task.element,
      h("div", { class: "beside" }, figure.element, tables),
    ),
    update() {
      const run = settings.update();
      if (run) task.request({ ...run, scenario: { ...run.scenario, method: undefined } });
      draw();
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

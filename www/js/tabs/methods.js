// Every method of solving beside a simulation, each with its error, and the tables that the approximations bring.
import { methodsOf } from "../app.js";
import { tableElement } from "../charts/table.js";
import { h } from "../dom.js";
import { doubtOf, pretty, withUnit } from "../format.js";
import { Units } from "../units.js";
import { Refusal } from "../wasm.js";
import { inFormsWords, labelOf } from "../words.js";
import { simulationPanel, tryToSolve } from "./simulation-panel.js";

/** @typedef {import("./simulation-panel.js").Named} Named */

/** A method that would hold up the others for longer is left out. */
const SLOW_SECONDS = 30;

/** A row for each method. Errors are against the exact result, or else the simulation. @param {Measure[]} leading @param {Units} units @param {Named[]} results @returns {Table} */
function errors(leading, units, results) {
  const truth = results.find(({ report }) => report.accuracy === "exact") ?? results[results.length - 1];
  const measures = leading.filter(({ name }) => name in truth.report.measures);
  /** @param {Named} result @param {Measure} measure */
  const cell = (result, { name, unit }) => {
    const { show } = units.ofMeasure(unit);
    const [value, right, interval] = [
      result.report.measures[name],
      truth.report.measures[name],
      result.report.intervals?.[name],
    ];
    if (value === undefined) return null;
    if (interval && value === 0) return `below ${pretty(show(interval[1]), 2)}`;
    const percent = Number((100 * (value / right - 1)).toFixed(1));
    const error = result === truth || !right ? "" : `\n${percent > 0 ? "+" : ""}${pretty(percent, 3)}%`;
    return (
      pretty(show(value), 4, doubtOf(result.report, name, unit)) +
      (interval ? `\n±${pretty(show(interval[1] - interval[0]) / 2, 1)}` : "") +
      error
    );
  };
  const columns = ["Method", ...measures.map(({ label, unit }) => withUnit(label, units.ofMeasure(unit).label))];
  return { columns, rows: results.map((result) => [result.name, ...measures.map((measure) => cell(result, measure))]) };
}

/** @param {Named} result */
const listings = ({ name, report }) =>
  (report.tables ?? []).map((table) =>
    h(
      "details",
      {},
      h("summary", {}, `${table.title}: ${name.toLowerCase()}`),
      tableElement(table, `${table.title}: ${name}`, 5),
    ),
  );

/** @param {import("../app.js").App} app @returns {Tab} */
export const methodsTab = (app) =>
  simulationPanel(app, "Comparing the methods", async (run, simulating, job) => {
    const { scenario } = run;
    const model = app.modelOf(scenario);
    const solving = methodsOf(model).map(async ([method, name]) => {
      const own = { ...scenario, method };
      const seconds = method === scenario.method ? 0 : await app.pool.run({ op: "estimate", scenario: own }, job);
      const message = `It may take about ${pretty(Number(seconds.toPrecision(1)))} seconds. Choose it as the method to run it.`;
      return {
        name,
        report: seconds > SLOW_SECONDS ? new Refusal({ field: "", message }) : await tryToSolve(app, own, job),
      };
    });
    const [outcomes, simulated] = await Promise.all([Promise.all(solving), simulating]);
    const solved = /** @type {Named[]} */ (outcomes.filter(({ report }) => !(report instanceof Refusal)));
    const simulation = { name: "Simulation", report: simulated };
    const shown = app.solved?.report.warnings ?? [];
    const notes = [...outcomes, simulation].flatMap(({ name, report }) =>
      report instanceof Refusal
        ? [`${name} is left out. ${inFormsWords(model, scenario, report.message)}`]
        : report.warnings.flatMap((/** @type {string} */ warning) =>
            shown.includes(warning) ? [] : `${name}: ${warning}`,
          ),
    );
    /** @type {Outline} */
    const outline = await app.pool.run({ op: "outline", scenario }, job);
    const { measures } = app.modelOf(scenario, outline);
    const leading = outline.headlines
      .slice(0, 3)
      .flatMap((name) => measures.filter((measure) => measure.name === name))
      .map((measure) => ({ ...measure, label: labelOf(model, measure, scenario, run.typed_in) }));
    const table = tableElement(errors(leading, new Units(run), [...solved, simulation]), "The methods side by side");
    const key = h("p", { class: "help" }, "Errors are against the exact result, or else the simulation.");
    return { simulated, solved, notes, aside: [table, key, ...solved.flatMap(listings)] };
  });

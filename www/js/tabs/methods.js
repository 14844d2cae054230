// The Methods tab: every method of solving beside a simulation, each with its error and any tables that it brings.
import { tableElement } from "../charts/table.js";
import { measuresNamed, methodsOf } from "../description.js";
import { h } from "../dom.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";
import { Refusal } from "../wasm.js";
import { inFormsWords, labelOf } from "../words.js";
import { reportOrRefusal, SimulationPanel } from "./simulation-panel.js";
import { errorTable } from "./simulation-tables.js";

/** @import { Compare, NamedReport, Run } from "./simulation-panel.js" */

/** A method that would hold up the others for longer is left out, unless the form has chosen it. */
const SLOW_SECONDS = 30;
const MOST_MEASURES = 3;

/** @param {App} app @param {Json} scenario @param {string} method @param {Job} job */
async function solveByMethod(app, scenario, method, job) {
  const withMethod = { ...scenario, method };
  const seconds = method === scenario.method ? 0 : await app.pool.run({ op: "estimate", scenario: withMethod }, job);
  if (seconds > SLOW_SECONDS) {
    const roughSeconds = pretty(Number(seconds.toPrecision(1)));
    const message = `It may take about ${roughSeconds} seconds. Choose it as the method to run it.`;
    return new Refusal({ field: "", message });
  }
  return reportOrRefusal(app, withMethod, job);
}

/**
 * Why a method is left out, or those of its warnings that do not already stand above the tabs.
 * @param {App} app
 * @param {Json} scenario
 * @param {{ name: string, report: Result | Refusal }} outcome
 */
function notesOnMethod(app, scenario, { name, report }) {
  if (report instanceof Refusal)
    return [`${name} is left out. ${inFormsWords(app.modelOf(scenario), scenario, report.message)}`];
  const shown = app.solved?.report.warnings ?? [];
  return report.warnings.filter((warning) => !shown.includes(warning)).map((warning) => `${name}: ${warning}`);
}

/**
 * The first headline measures, under their full labels.
 * @param {App} app
 * @param {Run} run
 * @param {Job} job
 */
async function measuresToCompare(app, { scenario, typed_in }, job) {
  const outline = await app.pool.run({ op: "outline", scenario }, job);
  const model = app.modelOf(scenario, outline);
  const measures = measuresNamed(model.measures, outline.headlines.slice(0, MOST_MEASURES));
  return measures.map((measure) => ({ ...measure, label: labelOf(model, measure, scenario, typed_in) }));
}

/**
 * The tables that a method brings, such as the states of a superposed process, each folded away.
 * @param {NamedReport} result
 */
function foldedTables({ name, report }) {
  return (report.tables ?? []).map((table) => {
    const summary = h("summary", {}, `${table.title}: ${name.toLowerCase()}`);
    return h("details", {}, summary, tableElement(table, `${table.title}: ${name}`, 5));
  });
}

/** @type {Compare} */
async function compareMethods({ app, run, model, simulating, job }) {
  const { scenario } = run;
  const solving = methodsOf(model).map(async ([method, name]) => ({
    name,
    report: await solveByMethod(app, scenario, method, job),
  }));
  const [outcomes, simulated] = await Promise.all([Promise.all(solving), simulating]);
  const solved = outcomes.flatMap(({ name, report }) => (report instanceof Refusal ? [] : { name, report }));
  const simulation = { name: "Simulation", report: simulated };
  const notes = [...outcomes, simulation].flatMap((outcome) => notesOnMethod(app, scenario, outcome));
  const errors = errorTable(await measuresToCompare(app, run, job), new Units(run), [...solved, simulation]);
  const aside = [
    tableElement(errors, "The methods side by side"),
    h("p", { class: "help" }, "Errors are against the exact result, or else the simulation."),
    ...solved.flatMap(foldedTables),
  ];
  return { simulated, solved, notes, aside };
}

/** @param {App} app @returns {Tab} */
export const methodsTab = (app) => new SimulationPanel(app, "Comparing the methods", compareMethods);

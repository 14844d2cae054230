// The Simulate tab: a simulation drawn over the solved result.
import { tableElement } from "../charts/table.js";
import { h } from "../dom.js";
import { Units } from "../units.js";
import { Refusal } from "../wasm.js";
import { labelOf } from "../words.js";
import { reportOrRefusal, SimulationPanel } from "./simulation-panel.js";
import { intervalTable } from "./simulation-tables.js";

/** @type {import("./simulation-panel.js").Compare} */
async function compareWithSolution({ app, run, model, simulating, job }) {
  const { scenario, typed_in, headlines } = run;
  const [simulated, outcome] = await Promise.all([simulating, reportOrRefusal(app, scenario, job)]);
  const solved = outcome instanceof Refusal || outcome.accuracy === "simulated" ? undefined : outcome;

  const all = model.measures.map((measure) => ({ ...measure, label: labelOf(model, measure, scenario, typed_in) }));
  // A slide that has chosen its measures has no room for the rest.
  const chosen = all.filter(({ name }) => headlines?.includes(name));
  const { table, footnote } = intervalTable(chosen.length ? chosen : all, new Units(run), simulated, solved);
  const aside = [tableElement(table, "Solved and simulated measures")];
  if (footnote) aside.push(h("p", { class: "help" }, footnote));
  return { simulated, solved: solved ? [{ name: "", report: solved }] : [], notes: simulated.warnings, aside };
}

/** @param {App} app @returns {Tab} */
export const simulateTab = (app) => new SimulationPanel(app, "Simulating", compareWithSolution);

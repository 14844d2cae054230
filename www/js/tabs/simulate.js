// A simulation drawn over the exact result.
import { tableElement } from "../charts/table.js";
import { h } from "../dom.js";
import { pretty, withUnit } from "../format.js";
import { Units } from "../units.js";
import { Refusal } from "../wasm.js";
import { labelOf } from "../words.js";
import { simulationPanel, tryToSolve } from "./simulation-panel.js";

/** @param {Measure[]} measures @param {Units} units @param {Result} simulated @param {Result | undefined} solved @returns {Table} */
function sideBySide(measures, units, simulated, solved) {
  const rows = measures
    .filter(({ name }) => name in simulated.measures)
    .map(({ name, label, unit }) => {
      const [value, [low, high], own] = [
        simulated.measures[name],
        simulated.intervals?.[name] ?? [0, 0],
        solved?.measures[name],
      ];
      const scale = units.ofMeasure(unit);
      const shown = (/** @type {number} */ value, doubt = (high - low) / 2) =>
        pretty(scale.show(value), 4, unit ? Infinity : doubt);
      const isOutside = own !== undefined && (own < low - 1e-9 * Math.abs(low) || own > high + 1e-9 * Math.abs(high));
      const interval = value === 0 && high > 0 ? `none seen;\nbelow ${shown(high)}` : `${shown(low)} to ${shown(high)}`;
      return [
        withUnit(label, scale.label),
        own === undefined ? null : shown(own, 0) + (isOutside ? " *" : ""),
        interval,
      ];
    });
  return {
    columns: [
      "Measure",
      solved ? (solved.accuracy === "exact" ? "Exact" : "Approximate") : "Not solved",
      "Simulated, 95%",
    ],
    rows,
  };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export const simulateTab = (app) =>
  simulationPanel(app, "Simulating", async (run, simulating, job, model) => {
    const { scenario } = run;
    const [simulated, outcome] = await Promise.all([simulating, tryToSolve(app, scenario, job)]);
    const report = outcome instanceof Refusal || outcome.accuracy === "simulated" ? undefined : outcome;
    const measures = model.measures.map((own) => ({ ...own, label: labelOf(model, own, scenario, run.typed_in) }));
    // A slide that has chosen its measures has no room for the rest.
    const chosen = measures.filter(({ name }) => run.headlines?.includes(name));
    const shown = chosen.length ? chosen : measures;
    const table = sideBySide(shown, new Units(run), simulated, report);
    const aside = [tableElement(table, "Solved and simulated measures")];
    if (table.rows.some((row) => String(row[1]).endsWith("*")))
      aside.push(h("p", { class: "help" }, "* Outside the interval, as one in twenty should be."));
    return { simulated, solved: report ? [{ name: "", report }] : [], notes: simulated.warnings, aside };
  });

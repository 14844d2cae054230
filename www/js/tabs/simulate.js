// A simulation drawn over the exact result.
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { tableElement } from "../charts/table.js";
import { button, fill, h, labelled, refill } from "../dom.js";
import { pretty, realUnit, withUnit } from "../format.js";
import { numberInput, unlessWhole } from "../form/number.js";
import { Refusal } from "../wasm.js";
import { Task } from "../work/task.js";

/** The length and the seed of a run. @param {import("../app.js").App} app */
export function runSettings(app) {
  const element = h("div", { class: "toolbar settings" });
  /** Returns the settings, or nothing while their defaults are being written into the view. */
  const update = () => {
    const { arrivals, seed } = app.view;
    if (arrivals === undefined || seed === undefined)
      return void app.store.amend({ arrivals: arrivals ?? 1e6, seed: seed ?? 1 });
    refill(element, [arrivals, seed], () => [
      labelled(
        "Arrivals",
        numberInput(arrivals, (arrivals) => app.store.change({ arrivals }), unlessWhole(1000, 1e15)),
      ),
      labelled(
        "Seed",
        numberInput(seed, (seed) => app.store.change({ seed }), unlessWhole(0, 2 ** 32 - 1)),
      ),
      button("Another run", () => app.store.change({ seed: (seed + 1) % 2 ** 32 })),
    ]);
    return { scenario: app.view.scenario, arrivals, seed };
  };
  return { element, update };
}

/** A solver's result, or its refusal. Anything else that goes wrong is thrown on. @param {import("../app.js").App} app @param {Json} scenario @param {Job} job */
export const tryToSolve = (app, scenario, { signal }) =>
  app.solve(scenario, { signal }).then(
    ({ report }) => report,
    (error) => (error instanceof Refusal ? error : Promise.reject(error)),
  );

/** @param {Model} model @param {Result} simulated @param {Result | undefined} solved @returns {Table} */
function sideBySide(model, simulated, solved) {
  const rows = model.measures
    .filter(({ name }) => name in simulated.measures)
    .map(({ name, label, unit }) => {
      const [value, [low, high], own] = [
        simulated.measures[name],
        simulated.intervals?.[name] ?? [0, 0],
        solved?.measures[name],
      ];
      const real = realUnit(unit, simulated.seconds_per_time_unit, value);
      const shown = (/** @type {number} */ value) => pretty(value * real.factor, 4);
      const isOutside = own !== undefined && (own < low - 1e-9 * Math.abs(low) || own > high + 1e-9 * Math.abs(high));
      const interval = value === 0 && high > 0 ? `none seen; below ${shown(high)}` : `${shown(low)} to ${shown(high)}`;
      return [withUnit(label, real.unit), own === undefined ? null : shown(own) + (isOutside ? " *" : ""), interval];
    });
  return { columns: ["Measure", solved?.accuracy === "approximate" ? "Approximate" : "Exact", "Simulated, 95%"], rows };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function simulateTab(app) {
  const [figure, picker, settings, table] = [
    new Figure(app),
    plotPicker(app),
    runSettings(app),
    h("div", { class: "fills" }),
  ];
  /** @type {{ model: Model, simulated: Result, solved: Result | undefined } | undefined} */
  let results;
  let drawn = "";
  const draw = () => {
    if (!results || drawn === String(app.view.plot)) return;
    drawn = String(app.view.plot);
    const { model, simulated, solved } = results;
    const plot = picker.update(plotsOf(model, simulated));
    if (plot)
      figure.show(
        distributionChart(plot, solved ? [{ name: "", report: solved }] : [], { simulated }).chart,
        simulated.warnings,
      );
  };
  const task = new Task("Simulating", [figure.element, table], async (/** @type {{ scenario: Json }} */ run, job) => {
    const [simulated, outcome] = await Promise.all([
      app.pool.run({ op: "simulate", ...run }, job),
      tryToSolve(app, run.scenario, job),
    ]);
    [results, drawn] = [
      { model: app.modelOf(run.scenario), simulated, solved: outcome instanceof Refusal ? undefined : outcome },
      "",
    ];
    fill(
      table,
      tableElement(sideBySide(results.model, simulated, results.solved), "Solved and simulated measures"),
      h("p", { class: "help" }, "* Outside the interval, as one in twenty should be."),
    );
    draw();
  });
  return {
    element: h(
      "div",
      { class: "tab" },
      settings.element,
      h("div", { class: "toolbar" }, picker.element, figure.tools),
      task.element,
      h("div", { class: "beside" }, figure.element, table),
    ),
    update() {
      const run = settings.update();
      if (run) task.request(run);
      draw();
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

// What Simulate and Methods share: the settings of a run, and a chart of it over solved results with tables beside.
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { button, fill, h, labelled, refill } from "../dom.js";
import { numberInput, unlessWhole } from "../form/number.js";
import { Refusal } from "../wasm.js";
import { Task } from "../work/task.js";

/** @typedef {{ name: string, report: Result }} Named */
/** @typedef {{ simulated: Result, solved: Named[], notes: string[], aside: HTMLElement[] }} Outcome */

/** A solver's result, or its refusal. Anything else that goes wrong is thrown on. @param {import("../app.js").App} app @param {Json} scenario @param {Job} job */
export const tryToSolve = (app, scenario, { signal }) =>
  app.solve(scenario, { signal }).then(
    ({ report }) => report,
    (error) => (error instanceof Refusal ? error : Promise.reject(error)),
  );

/**
 * @param {import("../app.js").App} app
 * @param {string} label What the work is called while it runs.
 * @param {(scenario: Json, simulating: Promise<Result>, job: Job) => Promise<Outcome>} work
 * @returns {Tab}
 */
export function simulationPanel(app, label, work) {
  const [figure, picker] = [new Figure(app), plotPicker(app)];
  const [settings, aside] = [h("div", { class: "cluster settings" }), h("div", { class: "fills stacked" })];
  /** @type {(Outcome & { model: Model, drawnPlot?: string }) | undefined} */
  let outcome;
  const draw = () => {
    if (!outcome || outcome.drawnPlot === String(app.view.plot)) return;
    outcome.drawnPlot = String(app.view.plot);
    const { model, solved, simulated, notes } = outcome;
    const plot = picker.update(plotsOf(model, simulated));
    if (plot)
      figure.show(
        distributionChart(plot, solved, { simulated, isOverlay: solved.some(({ name }) => name) }).chart,
        notes,
      );
  };
  const task = new Task(label, [figure.element, aside], async (/** @type {{ scenario: Json }} */ run, job) => {
    const simulating = app.pool.run({ op: "simulate", ...run }, job);
    outcome = { ...(await work(run.scenario, simulating, job)), model: app.modelOf(run.scenario) };
    fill(aside, outcome.aside);
    draw();
  });
  return {
    element: h(
      "div",
      { class: "tab" },
      h("div", { class: "toolbar" }, settings, picker.element, figure.tools),
      task.element,
      h("div", { class: "beside" }, figure.element, aside),
    ),
    update() {
      const { scenario, arrivals, seed } = app.view;
      if (arrivals === undefined || seed === undefined)
        return app.store.amend({ arrivals: arrivals ?? 1e6, seed: seed ?? 1 });
      refill(settings, [arrivals, seed], () => [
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
      const run = { scenario, arrivals, seed };
      task.request(run);
      draw();
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

// What Simulate and Methods share: the settings of a run, and a chart of it over solved results with tables beside.
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { button, fill, h, labelled, refill } from "../dom.js";
import { numberInput, unlessWhole } from "../form/settings.js";
import { Refusal } from "../wasm.js";
import { Task } from "../work/task.js";

/** @typedef {{ name: string, report: Result }} Named */
/** @typedef {{ scenario: Json, arrivals: number, seed: number, typed_in: View["typed_in"], headlines: View["headlines"] }} Run */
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
 * @param {(run: Run, simulating: Promise<Result>, job: Job, model: Model) => Promise<Outcome>} work
 * @returns {Tab}
 */
export function simulationPanel(app, label, work) {
  const [figure, picker] = [new Figure(app), plotPicker(app)];
  const [settings, aside] = [h("div", { class: "cluster settings" }), h("div", { class: "fills stacked secret" })];
  /** @type {(Outcome & { run: Run, model: Model, drawnPlot?: string }) | undefined} */
  let outcome;
  const draw = () => {
    if (!outcome || outcome.drawnPlot === String(app.view.plot)) return;
    outcome.drawnPlot = String(app.view.plot);
    const { run, model, solved, simulated, notes } = outcome;
    const plot = picker.update(plotsOf(model, simulated));
    const results = solved.map((result) => ({ ...result, scenario: run.scenario }));
    const options = { ...run, simulated: { ...run, report: simulated }, isOverlay: solved.some(({ name }) => name) };
    if (plot) figure.show(distributionChart(plot, results, options).chart, notes);
  };
  /** @param {Run} run @param {Job} job */
  const simulate = async (run, job) => {
    const { scenario, arrivals, seed } = run;
    const model = await app.describe(scenario, job);
    const simulating = app.pool.run({ op: "simulate", scenario, arrivals, seed }, job);
    outcome = { ...(await work(run, simulating, job, model)), run, model };
    fill(aside, outcome.aside);
    draw();
  };
  const task = new Task(label, [figure.element, aside], simulate, app);
  app.onNewSubject(() => {
    outcome = undefined;
    fill(aside);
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
      const { scenario, arrivals, seed, typed_in, headlines } = app.view;
      if (arrivals === undefined || seed === undefined)
        return app.store.amend({ arrivals: arrivals ?? 1e6, seed: seed ?? 1 });
      const counted = app.outline?.counted === "events" ? "Events" : "Arrivals";
      refill(settings, [arrivals, seed, counted], () => [
        labelled(
          counted,
          numberInput(app, arrivals, (arrivals) => app.store.change({ arrivals }), unlessWhole(1000, 1e15)),
        ),
        labelled(
          "Seed",
          numberInput(app, seed, (seed) => app.store.change({ seed }), unlessWhole(0, 2 ** 32 - 1)),
        ),
        button("Another run", () => app.store.change({ seed: (seed + 1) % 2 ** 32 })),
      ]);
      task.request({ scenario, arrivals, seed, typed_in, headlines });
      draw();
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

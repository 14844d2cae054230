// What Simulate and Methods share: the settings of a run, and a chart of it over solved results with tables beside.
import { distributionChart, plotsOf } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { plotPicker } from "../charts/plot-picker.js";
import { button, fill, h, labelled, refill } from "../dom.js";
import { numberInput, unlessWhole } from "../form/settings.js";
import { Refusal } from "../wasm.js";
import { Task } from "../work/task.js";

/** @typedef {{ name: string, report: Result }} NamedReport */
/** @typedef {Pick<View, "scenario" | "typed_in" | "headlines"> & { arrivals: number, seed: number }} Run */
/** @typedef {{ simulated: Result, solved: NamedReport[], notes: string[], aside: HTMLElement[] }} Outcome */

/**
 * Finds what to set beside a simulation, while that is under way.
 * @callback Compare
 * @param {{ app: App, run: Run, model: Model, simulating: Promise<Result>, job: Job }} context
 * @returns {Promise<Outcome>}
 */

const ARRIVALS = { least: 1000, usual: 1e6, most: 1e15 };
const SEEDS = 2 ** 32;

/**
 * A solver's result, or its refusal. Any other error is thrown.
 * @param {App} app
 * @param {Json} scenario
 * @param {Job} job
 */
export async function reportOrRefusal(app, scenario, { signal }) {
  try {
    return (await app.solve(scenario, { signal })).report;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** @param {App} app @param {{ arrivals: number, seed: number, counted: string }} settings */
function runControls(app, { arrivals, seed, counted }) {
  const { store } = app;
  const refuseLength = unlessWhole(ARRIVALS.least, ARRIVALS.most);
  const lengthBox = numberInput(app, arrivals, (arrivals) => store.change({ arrivals }), refuseLength);
  const seedBox = numberInput(app, seed, (seed) => store.change({ seed }), unlessWhole(0, SEEDS - 1));
  const another = button("Another run", () => store.change({ seed: (seed + 1) % SEEDS }));
  return [labelled(counted, lengthBox), labelled("Seed", seedBox), another];
}

/** @implements {Tab} */
export class SimulationPanel {
  #settings = h("div", { class: "cluster settings" });
  #aside = h("div", { class: "fills stacked secret" });
  #app;
  #compare;
  #figure;
  #picker;
  /** @type {Task<Run>} */
  #task;
  /** @type {(Outcome & { run: Run, model: Model, drawnPlot?: string }) | undefined} */
  #outcome;

  /**
   * @param {App} app
   * @param {string} label What the work is called while it runs.
   * @param {Compare} compare
   */
  constructor(app, label, compare) {
    this.#app = app;
    this.#compare = compare;
    this.#figure = new Figure(app);
    this.#picker = plotPicker(app);
    this.#task = new Task(label, [this.#figure.element, this.#aside], (run, job) => this.#simulate(run, job), app);
    app.onNewSubject(() => {
      this.#outcome = undefined;
      fill(this.#aside);
    });
    this.element = h(
      "div",
      { class: "tab" },
      h("div", { class: "toolbar" }, this.#settings, this.#picker.element, this.#figure.tools),
      this.#task.element,
      h("div", { class: "beside" }, this.#figure.element, this.#aside),
    );
  }

  update() {
    const app = this.#app;
    const { scenario, arrivals, seed, typed_in, headlines } = app.view;
    if (arrivals === undefined || seed === undefined)
      return app.store.amend({ arrivals: arrivals ?? ARRIVALS.usual, seed: seed ?? 1 });
    const settings = { arrivals, seed, counted: app.outline?.counted === "events" ? "Events" : "Arrivals" };
    refill(this.#settings, settings, () => runControls(app, settings));
    this.#task.request({ scenario, arrivals, seed, typed_in, headlines });
    this.#draw();
    this.#figure.update();
  }

  leave() {
    this.#task.pause();
  }

  chart() {
    return this.#figure.chart;
  }

  /** @param {Run} run @param {Job} job */
  async #simulate(run, job) {
    const app = this.#app;
    const { scenario, arrivals, seed } = run;
    const model = await app.describe(scenario, job);
    const simulating = app.pool.run({ op: "simulate", scenario, arrivals, seed }, job);
    const outcome = await this.#compare({ app, run, model, simulating, job });
    this.#outcome = { ...outcome, run, model };
    fill(this.#aside, outcome.aside);
    this.#draw();
  }

  #draw() {
    const outcome = this.#outcome;
    const wantedPlot = String(this.#app.view.plot);
    if (!outcome || outcome.drawnPlot === wantedPlot) return;
    outcome.drawnPlot = wantedPlot;
    const { run, model, solved, simulated, notes } = outcome;
    const plot = this.#picker.update(plotsOf(model, simulated));
    if (!plot) return;
    const { scenario, seed, typed_in } = run;
    const results = solved.map((result) => ({ ...result, scenario }));
    const isOverlay = solved.some(({ name }) => name);
    const options = { simulated: { scenario, seed, report: simulated }, isOverlay, typed_in };
    this.#figure.show(distributionChart(plot, results, options).chart, notes);
  }
}

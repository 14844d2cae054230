// The Over time tab: the transient distribution, from an empty system or a chain's initial state.
import { ChangeDetector } from "../changes.js";
import { ChartCanvas } from "../charts/canvas.js";
import { Figure } from "../charts/figure.js";
import { h, labelled, refill } from "../dom.js";
import { quantityInput } from "../form/settings.js";
import { measured, Units } from "../units.js";
import { isSame } from "../view.js";
import { Task } from "../work/task.js";
import { evolutionChart, snapshotChart } from "./transient/charts.js";
import { Timeline } from "./transient/timeline.js";

/** @typedef {{ scenario: Json, until: number }} TransientRequest */

/** The default horizon, in mean service times. Outside slotted queues it is divided by the root of the servers. */
const HORIZON = { slotted: 200, oneServer: 50 };

/** @param {App} app */
function defaultHorizon({ model, outline }) {
  const station = outline?.stations[0];
  const isSlottedQueue = model.time === "slots" && station;
  const services = isSlottedQueue ? HORIZON.slotted : HORIZON.oneServer / Math.sqrt(station?.servers ?? 1);
  return Number((services * (outline?.service_time ?? 1)).toPrecision(1));
}

/** @param {App} app @param {number} until */
function horizonControl(app, until) {
  const box = quantityInput(app, "until", measured(app.model.time), until, (view, until) => ({ ...view, until }));
  return labelled("Until", box);
}

/** @implements {Tab} */
export class TransientTab {
  #settings = h("div", { class: "contents" });
  #evolution = new ChartCanvas();
  #changes = new ChangeDetector();
  #app;
  #figure;
  #timeline;
  /** @type {Task<TransientRequest>} */
  #task;
  /** @type {{ scenario: Json, transient: Transient } | undefined} */
  #result;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#figure = new Figure(app);
    this.#timeline = new Timeline(app);
    this.#evolution.element.classList.add("secret");
    const charts = [this.#figure.element, this.#evolution.element];
    this.#task = new Task("Following the queue", charts, (request, job) => this.#solve(request, job), app);
    app.onNewSubject(() => this.#clear());
    const settings = h("div", { class: "settings contents" }, this.#settings);
    this.element = h(
      "div",
      { class: "tab" },
      h("div", { class: "toolbar" }, settings, this.#timeline.elements, this.#figure.tools),
      this.#task.element,
      h("div", { class: "beside" }, charts),
    );
  }

  update() {
    const app = this.#app;
    const { until, scenario, typed_in } = app.view;
    if (until === undefined) {
      // The default depends on the outline, so it waits for the first solve to end.
      if (app.outline || app.refused) app.store.amend({ until: defaultHorizon(app) });
      return;
    }
    refill(this.#settings, [until, app.model.time, typed_in, scenario.units], () => [horizonControl(app, until)]);
    this.#task.request({ scenario, until });
    this.#draw();
    this.#figure.update();
  }

  leave() {
    this.#timeline.pause();
    this.#task.pause();
  }

  chart() {
    return this.#figure.chart;
  }

  togglePlay() {
    this.#timeline.togglePlay();
  }

  #clear() {
    this.#result = undefined;
    this.#evolution.clear();
    this.#timeline.lastFrame = 0;
    this.#timeline.pause();
  }

  /** @param {TransientRequest} request @param {Job} job */
  async #solve(request, job) {
    const transient = await this.#app.pool.run({ op: "transient", ...request }, job);
    this.#result = { scenario: request.scenario, transient };
    this.#timeline.lastFrame = transient.times.length - 1;
    this.#draw();
  }

  #draw() {
    const app = this.#app;
    const { solved, outline, view } = app;
    const { frame } = this.#timeline;
    if (!this.#result || !this.#changes.hasChanged([this.#result, frame, solved, view.typed_in])) return;
    const { scenario, transient } = this.#result;
    const model = app.modelOf(scenario);
    const steady = isSame(solved?.scenario, scenario) ? solved?.report : undefined;
    const scale = new Units({ ...view, scenario }).ofMeasure(model.time, "until");
    const moment = { model, scenario, transient, frame, steady, scale };
    this.#timeline.show(`t = ${scale.text(transient.times[frame])}`);
    this.#figure.show(snapshotChart(moment), transient.warnings);
    const variable = outline?.stations.length === 0 ? model.occupancy : undefined;
    this.#evolution.show(evolutionChart(moment, variable));
  }
}

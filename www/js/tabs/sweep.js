// The Sweep tab: a measure against one field, with a second field as a family of curves or as a heat map.
import { Figure } from "../charts/figure.js";
import { sweptAxis } from "../charts/sweep.js";
import { h } from "../dom.js";
import { valueAt } from "../form/schema.js";
import { notesOnHeld, withVaried } from "../varied.js";
import { isSame } from "../view.js";
import { runSweep } from "../work/sweep.js";
import { Task } from "../work/task.js";
import { checkVaried } from "./choices.js";
import { defaultSweep } from "./sweep/defaults.js";
import { SweepSettings } from "./sweep/settings.js";

/** A picked point of a range is rounded to the digits that a person would type. */
const PICKED_DIGITS = 4;

/**
 * The fields that lie along the chart's axes, each with its unit. Only a heat map has one along y.
 * @param {Model} model
 * @param {SweepView} view
 */
function fieldAxesOf(model, view) {
  const { x, by, heat } = view.sweep;
  const isHeatMap = heat && by;
  const pins = isHeatMap ? [] : (view.pins ?? []);
  const scenarios = [view, ...pins].map(({ scenario }) => scenario);
  /** @param {"x" | "y"} direction @param {Grid} grid */
  const along = (direction, grid) => {
    const { scales, knob } = sweptAxis(model, view, scenarios, grid);
    return { direction, grid, scale: scales[0], isWhole: knob?.field.whole };
  };
  return isHeatMap ? [along("x", x), along("y", by)] : [along("x", x)];
}

/**
 * Marks the scenario's own values, where they are on the chart.
 * @param {Model} model
 * @param {SweepView} view
 */
function guidesAtPresentValues(model, view) {
  return fieldAxesOf(model, view).flatMap(({ direction, grid, scale }) => {
    const value = valueAt(view.scenario, grid.field);
    const swept = grid.values ?? [grid.from ?? 0, grid.to ?? 0];
    const isOnChart = typeof value === "number" && value >= Math.min(...swept) && value <= Math.max(...swept);
    return isOnChart ? { label: `Now ${scale.text(value)}`, vertical: direction === "x", at: scale.show(value) } : [];
  });
}

/**
 * Puts the values of a point of the chart into the form.
 * @param {App} app
 * @param {import("../charts/readout.js").Picked} point
 */
function moveTo(app, point) {
  const { model } = app;
  const { sweep } = app.view;
  if (!sweep) return;
  const varied = [sweep.x.field, sweep.by?.field];
  let { view } = app;
  for (const { direction, grid, scale, isWhole } of fieldAxesOf(model, { ...view, sweep })) {
    const shown = point[direction] ?? 0;
    // The points of a list were typed, so they need no rounding.
    const value = scale.read(isWhole || grid.values ? shown : Number(shown.toPrecision(PICKED_DIGITS)));
    view = withVaried(model, view, grid.field, isWhole ? Math.round(value) : value, varied);
  }
  app.edit(view);
}

/**
 * The parts of the view that the sweep depends on. A change to any other does not run it again.
 * @param {App} app
 * @returns {SweepView}
 */
function sweepInput(app) {
  const { version, scenario, pins, name, seed, typed_in, original, sweep = defaultSweep(app) } = app.view;
  return { version, scenario, pins, name, seed, typed_in, original, sweep };
}

/** @implements {Tab} */
export class SweepTab {
  #app;
  #figure;
  #settings;
  /** @type {Task<SweepView>} */
  #task;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#figure = new Figure(app, (point) => moveTo(app, point));
    this.#settings = new SweepSettings(app);
    this.#task = new Task("Sweeping", [this.#figure.element], (view, job) => this.#run(view, job), app);
    const { main, moreButton, more } = this.#settings;
    const toolbar = h("div", { class: "toolbar" }, main, moreButton, this.#figure.tools);
    this.element = h("div", { class: "tab" }, toolbar, more, this.#task.element, this.#figure.element);
  }

  update() {
    const app = this.#app;
    if (!app.view.sweep) {
      // The default depends on the outline, so it waits for the first solve to end.
      if (app.outline || app.refused) app.store.amend({ sweep: defaultSweep(app) });
      return;
    }
    this.#settings.show(app.view.sweep);
    this.#task.request(sweepInput(app));
    this.#figure.update();
  }

  leave() {
    this.#task.pause();
  }

  chart() {
    return this.#figure.chart;
  }

  /** @param {SweepView} view @param {Job} job */
  async #run(view, job) {
    const app = this.#app;
    checkVaried(app, view.sweep.x.field);
    await runSweep(app, view, job, (chart, notes) => {
      const model = app.modelOf(view.scenario);
      const held = notesOnHeld(model, { ...view, tab: "sweep" });
      this.#figure.show({ ...chart, guides: guidesAtPresentValues(model, view) }, [...held, ...notes]);
      // These points are of the newest input, though not all may be there yet.
      if (isSame(view, sweepInput(app))) this.#task.showPartial();
    });
  }
}

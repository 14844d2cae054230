// The settings of a sweep: the main ones in the toolbar, and the rest behind its More button.
import { button, h, labelled, refill, toggle } from "../../dom.js";
import { pinButtons } from "../../pins.js";
import { CHART_RESET } from "../../view.js";
import { fieldMenu, measureMenu, menusKey } from "../choices.js";
import { defaultSweep, gridFor, POINTS } from "./defaults.js";
import { spacingControls, valueControls } from "./grid-controls.js";

/** @param {boolean | undefined} isHeatMap */
const pointsOfSecondField = (isHeatMap) => (isHeatMap ? POINTS.heatMap : POINTS.family);

export class SweepSettings {
  main = h("div", { class: "contents settings" });
  moreButton = button("More", () => this.#toggleMore(), {
    class: "settings",
    "aria-expanded": "false",
    title: "Points, a second field, simulation and pins",
  });
  #spacing = h("div", { class: "contents" });
  #secondField = h("div", { class: "cluster", role: "group", "aria-label": "Second axis" });
  #options = h("div", { class: "pinning" });
  #app;
  #pinning;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#pinning = pinButtons(app);
    const parts = [this.#spacing, this.#secondField, this.#options, this.#pinning.element];
    this.more = h("div", { class: "toolbar settings", hidden: true }, parts);
  }

  /** @param {Sweep} sweep */
  show(sweep) {
    const app = this.#app;
    const { x, by, measure, heat, simulate } = sweep;
    const menus = [menusKey(app), app.view.typed_in, app.view.scenario.units];
    refill(this.main, [x, measure, menus], () => this.#mainControls(sweep));
    refill(this.#spacing, [x, menus], () => spacingControls(app, "x", x));
    refill(this.#secondField, [by, menus], () => this.#secondFieldControls(by));
    refill(this.#options, [Boolean(by), heat, simulate], () => [
      by && toggle("Heat map", heat, (isOn) => this.#setHeatMap(isOn)),
      !(by && heat) && toggle("Simulate too", simulate, (isOn) => this.#change({ simulate: isOn })),
    ]);
    this.#pinning.update();
  }

  /** A control can outlive the sweep that it was built for, so it changes the present one. */
  get #sweep() {
    return this.#app.view.sweep ?? defaultSweep(this.#app);
  }

  /** @param {Partial<Sweep>} changes */
  #change(changes) {
    this.#app.store.change({ sweep: { ...this.#sweep, ...changes }, ...CHART_RESET });
  }

  #toggleMore() {
    this.more.hidden = !this.more.hidden;
    this.moreButton.ariaExpanded = String(!this.more.hidden);
  }

  /** @param {boolean} heat */
  #setHeatMap(heat) {
    const { by } = this.#sweep;
    this.#change({ heat, by: by && !by.values ? { ...by, points: pointsOfSecondField(heat) } : by });
  }

  /** @param {Sweep} sweep */
  #mainControls({ x, measure }) {
    const app = this.#app;
    const measures = measureMenu(app, measure, (name) => this.#change({ measure: name }));
    const fields = fieldMenu(app, x.field, (knob) => {
      this.#change({ x: knob ? gridFor(knob, app.view.scenario, POINTS.curve) : x });
    });
    return [labelled("Measure", measures), labelled("Against", fields), valueControls(app, "x", x)];
  }

  /** @param {Grid | undefined} by */
  #secondFieldControls(by) {
    const app = this.#app;
    const choose = (/** @type {Knob | undefined} */ knob) =>
      this.#change({ by: knob && gridFor(knob, app.view.scenario, pointsOfSecondField(this.#sweep.heat)) });
    const menu = labelled("Second field", fieldMenu(app, by?.field ?? "", choose, [["", "None"]]));
    return by ? [menu, valueControls(app, "by", by), spacingControls(app, "by", by)] : [menu];
  }
}

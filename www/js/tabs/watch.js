// The Animation tab: the real simulator as a moving picture, with its events in words and two charts of its run.
import { ChartCanvas } from "../charts/canvas.js";
import { fill, h, messageOf, setAlert } from "../dom.js";
import { Units } from "../units.js";
import { histogram, stripChart } from "./watch/charts.js";
import { createControls, stepName } from "./watch/controls.js";
import { Lanes } from "./watch/lanes.js";
import { Pace, speedOf } from "./watch/pace.js";

/** The charts need not follow every frame of the animation. */
const CHART_MS = 90;
/** A paused animation draws for this long after a change, so that the packets in flight can land. */
const SETTLING_MS = 800;
/** Up to this many steps a second, the events can be read as they happen. */
const READABLE_SPEED = 8;
const MOST_LISTED_EVENTS = 12;

/** @implements {Tab} */
export class WatchTab {
  #strip = new ChartCanvas();
  #histogram = new ChartCanvas();
  #eventList = h("ol", { class: "told", "aria-label": "What just happened" });
  #refusal = h("p", { class: "refusal" });
  #pace = new Pace();
  #isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  #isShowing = false;
  #isLooping = false;
  /** The user has asked for one step, whose events are to be listed. */
  #isSingleStep = false;
  #settledAt = 0;
  /** @type {Chart | undefined} */
  #histogramChart;
  #app;
  #lanes;
  #controls;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#lanes = new Lanes(app, () => this.#animate());
    this.#controls = createControls(app, {
      togglePlay: () => this.togglePlay(),
      step: () => this.#step(),
      skip: (steps) => this.#skip(steps),
      restart: () => this.#restart(),
    });
    app.onNewSubject(() => this.#clear());
    document.addEventListener("visibilitychange", () => {
      if (document.hidden && this.#isShowing) this.#pause();
    });
    this.element = h(
      "div",
      { class: "tab watch" },
      this.#controls.element,
      this.#refusal,
      this.#lanes.element,
      this.#eventList,
      h("div", { class: "beside even secret" }, this.#strip.element, this.#histogram.element),
    );
  }

  update() {
    this.#isShowing = true;
    this.#controls.update({ isPlaying: this.#isPlaying, canSplit: this.#lanes.canSplit });
    this.#animate();
  }

  leave() {
    this.#isShowing = false;
    this.#lanes.stopSolving();
  }

  chart() {
    return this.#histogramChart;
  }

  togglePlay() {
    this.#isPlaying = !this.#isPlaying;
    this.update();
  }

  #pause() {
    this.#isPlaying = false;
    this.update();
  }

  #step() {
    this.#pace.owed = 1;
    this.#isSingleStep = true;
    this.#pause();
  }

  /** @param {number} steps */
  #skip(steps) {
    this.#pace.owed += steps;
    this.#animate();
  }

  #restart() {
    this.#lanes.restart();
    fill(this.#eventList);
    this.#animate();
  }

  #clear() {
    this.#histogramChart = undefined;
    this.#lanes.clear();
    this.#strip.clear();
    this.#histogram.clear();
    fill(this.#eventList);
  }

  /** Draws frames until nothing moves any more. A call while it runs only makes it last longer. */
  async #animate() {
    this.#settledAt = performance.now() + SETTLING_MS;
    if (this.#isLooping) return;
    this.#isLooping = true;
    this.#pace.start(performance.now());
    let chartedAt = 0;
    while (this.#isShowing && (this.#isPlaying || performance.now() < this.#settledAt)) {
      await new Promise(requestAnimationFrame);
      const now = performance.now();
      const steps = this.#pace.stepsAt(now, this.#isPlaying ? speedOf(this.#app.view) : 0);
      if (steps === undefined) continue;
      const hasAdvanced = await this.#advance(steps);
      if (!hasAdvanced) break;
      if (now - chartedAt < CHART_MS) continue;
      chartedAt = now;
      this.#drawCharts();
    }
    this.#isLooping = false;
  }

  /**
   * Simulates one frame's steps, and says whether it could.
   * @param {number} steps
   */
  async #advance(steps) {
    const listsEvents = this.#isSingleStep || (this.#isPlaying && speedOf(this.#app.view) <= READABLE_SPEED);
    this.#isSingleStep = false;
    try {
      await this.#lanes.advance(steps);
    } catch (error) {
      // A scenario that cannot be read is refused above the tabs, and the last one stays frozen.
      setAlert(this.#refusal, this.#app.refused ? "" : messageOf(error));
      return false;
    }
    setAlert(this.#refusal, "");
    if (steps && listsEvents) this.#listEvents();
    else if (steps) fill(this.#eventList);
    return true;
  }

  #listEvents() {
    this.#eventList.setAttribute("aria-live", this.#isPlaying ? "off" : "polite");
    const texts = this.#lanes.main.events.slice(0, MOST_LISTED_EVENTS).map(({ text }) => text);
    // In play, a step without events leaves the last ones to be read.
    if (!texts.length && this.#isPlaying) return;
    if (!texts.length) texts.push(`Nothing arrived or left in this ${stepName(this.#app.model)}`);
    const items = texts.map((text) => h("li", {}, text));
    fill(this.#eventList, items);
  }

  #drawCharts() {
    const { model, view } = this.#app;
    const lanes = this.#lanes.shown;
    this.#strip.show(stripChart(lanes, model, new Units(view).ofMeasure(model.time)));
    this.#histogramChart = histogram(lanes, model);
    this.#histogram.show(this.#histogramChart);
  }
}

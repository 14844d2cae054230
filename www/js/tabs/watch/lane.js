// One running simulation, with its picture and a line of counts. The simulator itself lives in a worker.
import { SceneCanvas } from "../../charts/scene.js";
import { HeatWalk } from "../../charts/walk.js";
import { fill, h } from "../../dom.js";
import { pretty } from "../../format.js";
import { programOf } from "../../programs.js";
import { Units } from "../../units.js";
import { STRIP_STEPS } from "./sample-path.js";

/**
 * What a lane simulates. `key` is the scenario as JSON.
 * @typedef {{ scenario: Json, key: string, subject: number, seed: number, outline: Outline }} LaneRun
 */

/**
 * Digits that would only flicker are left off.
 * @param {number} value
 */
const countText = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 1000 ? 2 : 0 });

/**
 * The events to show in flight. Those of several steps would be a blur, so then only losses are shown.
 * @param {Glimpse} glimpse
 * @param {Outline} outline
 * @returns {SceneEvent[]}
 */
function eventsToShow({ events, trace }, { stations }) {
  if (trace.length <= 1) return events;
  const drops = events.filter(({ kind }) => kind === "drop");
  // Only the last steps come with their events. With one station, an earlier loss can still get its mark.
  const hasEarlierLoss = !drops.length && stations.length === 1 && trace.some(([, , lost]) => lost);
  return hasEarlierLoss ? [{ kind: "drop", station: 0, from: null, stream: 0, text: "" }] : drops;
}

/** @param {Glimpse} glimpse @param {Outline} outline */
function countsInWords({ arrivals, lost }, { counted, stations }) {
  const arrived = `${countText(arrivals)} ${arrivals === 1 ? counted.replace(/s$/, "") : counted}`;
  if (stations.every(({ capacity }) => capacity === null)) return { arrivals: `${arrived} so far`, losses: "" };
  const lossRatio = lost ? ` (${pretty(lost / arrivals, 3)})` : "";
  return { arrivals: `${arrived} offered`, losses: `, ${countText(lost)} lost${lossRatio}` };
}

export class Lane {
  picture = new SceneCanvas();
  #heatWalk = new HeatWalk();
  #status = h("p", { class: "status" });
  element = h("div", { class: "lane" }, this.#status, this.picture.element, this.#heatWalk.element);
  /** Tells it from the lane beside it, if there is one. */
  label = "";
  /**
   * What the worker is simulating. While it is unset, the next step starts anew.
   * @type {LaneRun | undefined}
   */
  run;
  /** @type {import("./sample-path.js").Sample[]} */
  samples = [];
  /**
   * The solution of the same scenario, once it is known.
   * @type {Result | undefined}
   */
  report;
  /** @type {Glimpse | undefined} */
  #glimpse;
  #app;
  #worker;
  #isSecond;

  /**
   * @param {App} app
   * @param {import("../../work/pool.js").Pool} worker It must be a pool of one, since that worker holds the state.
   * @param {{ isSecond: boolean }} options A worker can hold two simulations.
   */
  constructor(app, worker, { isSecond }) {
    this.#app = app;
    this.#worker = worker;
    this.#isSecond = isSecond;
  }

  /** The events of the last steps. */
  get events() {
    return this.#glimpse?.events ?? [];
  }

  /** The distribution of the number in the system, as observed so far. */
  get observed() {
    return this.#glimpse?.observed ?? [];
  }

  clear() {
    this.run = undefined;
    this.#glimpse = undefined;
    this.samples = [];
    this.report = undefined;
    this.picture.clear();
    fill(this.#status);
  }

  /**
   * Simulates some steps and draws the result. A changed scenario carries on from the present state, and a new
   * subject or seed restarts.
   * @param {Json} scenario
   * @param {number} steps With 0 it only draws, which moves the packets in flight.
   */
  async advance(scenario, steps) {
    const app = this.#app;
    const { subject } = app;
    const seed = app.view.seed ?? 1;
    const key = JSON.stringify(scenario);
    const isRestart = this.run?.subject !== subject || this.run?.seed !== seed;
    const unchanged = !isRestart && this.run?.key === key ? this.run : undefined;
    if (unchanged && !steps) return this.#draw(unchanged.outline);

    const outline = unchanged?.outline ?? (await this.#worker.run({ op: "outline", scenario }));
    const changes = { scenario: unchanged ? undefined : scenario, seed: isRestart ? seed : undefined };
    const job = { program: programOf(scenario) };
    const glimpse = await this.#worker.run({ op: "watch", is_second: this.#isSecond, steps, ...changes }, job);
    if (subject !== app.subject) return;
    // A worker that was replaced has forgotten the run, and the next frame starts it again.
    this.run = glimpse ? { scenario, key, subject, seed, outline } : undefined;
    if (!glimpse) return;

    if (!unchanged) this.report = JSON.stringify(app.solved?.scenario) === key ? app.solved?.report : undefined;
    this.#glimpse = glimpse;
    const newSamples = glimpse.trace.map(([time, present]) => ({ time, present }));
    this.samples = [...(isRestart ? [] : this.samples), ...newSamples].slice(-STRIP_STEPS);
    this.#draw(outline, eventsToShow(glimpse, outline));
    this.#showStatus(glimpse, scenario, outline);
  }

  /**
   * A model with no stations moves on its state diagram, or on its heat map if it has too many states for that.
   * @param {Outline} outline
   * @param {SceneEvent[]} [events]
   */
  #draw(outline, events) {
    const { hidden } = this.#app.view;
    const scene = this.#glimpse?.scene;
    const chain = this.report?.chain;
    const isHeatMap = Boolean(chain?.joint && !chain.states.length && !hidden);
    this.#heatWalk.element.hidden = !isHeatMap;
    this.picture.element.hidden = !outline.stations.length && !chain?.states.length;
    if (outline.stations.length) this.picture.show(outline, scene, events);
    else if (chain && scene && isHeatMap) this.#heatWalk.show(chain, scene.state);
    else if (chain?.states.length) this.picture.showStates(chain, scene?.state, hidden);
  }

  /** @param {Glimpse} glimpse @param {Json} scenario @param {Outline} outline */
  #showStatus(glimpse, scenario, outline) {
    const { view, model } = this.#app;
    const { time } = glimpse.scene;
    const scale = new Units({ ...view, scenario }).ofMeasure(model.time);
    const { arrivals, losses } = countsInWords(glimpse, outline);
    fill(
      this.#status,
      this.label && h("strong", {}, `${this.label}. `),
      `Time ${countText(scale.show(time))}${scenario.units ? ` ${scale.label}` : ""}: `,
      arrivals,
      h("span", { class: "secret" }, losses),
    );
    this.element.dataset.time = String(time);
  }
}

// The view's scenario in one lane, and on request the same load with Poisson or Bernoulli arrivals in a second.
import { h } from "../../dom.js";
import { patched } from "../../form/schema.js";
import { hasBursts } from "../../pins.js";
import { Pool } from "../../work/pool.js";
import { Lane } from "./lane.js";

export class Lanes {
  #app;
  #onSolved;
  #withoutBursts;
  #solving = new AbortController();

  /**
   * @param {App} app
   * @param {() => void} onSolved It is called when the second lane's solution has come.
   */
  constructor(app, onSolved) {
    this.#app = app;
    this.#onSolved = onSolved;
    const worker = new Pool(1);
    this.main = new Lane(app, worker, { isSecond: false });
    this.#withoutBursts = new Lane(app, worker, { isSecond: true });
    this.#withoutBursts.label = "Smooth";
    this.element = h("div", { class: "lanes" }, this.main.element, this.#withoutBursts.element);
  }

  get canSplit() {
    return hasBursts(this.#app.outline);
  }

  get #isSplit() {
    return Boolean(this.#app.view.split) && this.canSplit;
  }

  get shown() {
    return this.#isSplit ? [this.main, this.#withoutBursts] : [this.main];
  }

  /** @param {number} steps */
  async advance(steps) {
    const app = this.#app;
    const { main } = this;
    const second = this.#withoutBursts;
    const { scenario } = app.view;
    main.label = this.#isSplit ? "Bursty" : "";
    await main.advance(scenario, steps);
    if (JSON.stringify(app.solved?.scenario) === main.run?.key) main.report = app.solved?.report;

    second.element.hidden = !this.#isSplit;
    if (!this.#isSplit || !main.run) return;
    const secondScenario = patched(scenario, main.run.outline.smooth);
    const previousKey = second.run?.key;
    await second.advance(secondScenario, steps);
    if (second.run?.key !== previousKey) this.#solveSecond(secondScenario);
  }

  restart() {
    this.main.run = undefined;
    this.#withoutBursts.run = undefined;
  }

  clear() {
    this.stopSolving();
    this.main.clear();
    this.#withoutBursts.clear();
  }

  stopSolving() {
    this.#solving.abort();
  }

  /** @param {Json} scenario */
  async #solveSecond(scenario) {
    this.stopSolving();
    this.#solving = new AbortController();
    // Without a solution the lane still runs, and its histogram has nothing to settle onto.
    const solved = await this.#app.solve(scenario, { signal: this.#solving.signal }).catch(() => undefined);
    if (!solved) return;
    this.#withoutBursts.report = solved.report;
    this.#onSolved();
  }
}

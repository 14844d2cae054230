// One running simulation of Watch, with its picture.
import { SceneCanvas } from "../charts/scene.js";
import { HeatWalk } from "../charts/walk.js";
import { fill, h } from "../dom.js";
import { pretty } from "../format.js";
import { programOf } from "../programs.js";
import { Units } from "../units.js";

export const STRIP_STEPS = 400;

/** Digits that only flicker are left off. @param {number} value */
const counted = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 1000 ? 2 : 0 });

export class Lane {
  picture = new SceneCanvas();
  #heat = new HeatWalk();
  #status = h("p", { class: "status" });
  element = h("div", { class: "lane" }, this.#status, this.picture.element, this.#heat.element);
  /** The scenario that the worker runs, and how its sketch looks. @type {{ key: string, scenario: Json, subject: number, seed: number, outline: Outline } | undefined} */
  running;
  /** @type {Glimpse | undefined} */
  glimpse;
  /** @type {Glimpse["trace"]} */
  trace = [];
  /** @type {Result | undefined} */
  exact;

  /** @param {import("../app.js").App} app @param {import("../work/pool.js").Pool} worker @param {number} number */
  constructor(app, worker, number) {
    this.app = app;
    this.worker = worker;
    this.number = number;
  }

  clear() {
    Object.assign(this, { running: undefined, glimpse: undefined, trace: [], exact: undefined });
    this.picture.clear();
    fill(this.#status);
  }

  /** A model with no stations walks on its state diagram, or else on its heat map. @param {Outline} outline @param {SceneEvent[]} [events] */
  #draw(outline, events) {
    const [scene, chain] = [this.glimpse?.scene, this.exact?.chain];
    const isHeat = Boolean(chain?.joint && !chain.states.length && !this.app.view.hidden);
    [this.#heat.element.hidden, this.picture.element.hidden] = [
      !isHeat,
      !outline.stations.length && !chain?.states.length,
    ];
    if (outline.stations.length) this.picture.show(outline, scene, events);
    else if (chain && scene && isHeat) this.#heat.show(chain, scene.state);
    else if (chain?.states.length) this.picture.showStates(chain, scene?.state, this.app.view.hidden);
  }

  /** @param {Json} scenario @param {number} steps @param {string} label */
  async advance(scenario, steps, label) {
    const [key, seed] = [JSON.stringify(scenario), this.app.view.seed ?? 1];
    const { subject } = this.app;
    const isRestart = this.running?.subject !== subject || this.running?.seed !== seed;
    const isNew = isRestart || this.running?.key !== key;
    if (!isNew && !steps && this.running) return this.#draw(this.running.outline);
    const outline = isNew || !this.running ? await this.worker.run({ op: "outline", scenario }) : this.running.outline;
    /** @type {Glimpse | null} */
    const glimpse = await this.worker.run(
      {
        op: "watch",
        is_second: this.number === 1,
        steps,
        ...(isNew && { scenario }),
        ...(isRestart && { seed }),
      },
      { program: programOf(scenario) },
    );
    if (subject !== this.app.subject) return;
    // A worker that was replaced has forgotten the run, and the next frame starts it again.
    this.running = glimpse ? { key, scenario, subject, seed, outline } : undefined;
    if (!glimpse) return;
    if (isNew) this.exact = JSON.stringify(this.app.solved?.scenario) === key ? this.app.solved?.report : undefined;
    this.glimpse = glimpse;
    this.trace = [...(isRestart ? [] : this.trace), ...glimpse.trace].slice(-STRIP_STEPS);
    // At speed, packets in flight would be a blur, and only the last steps are told. Any loss still gets its mark.
    const drops = glimpse.events.filter(({ kind }) => kind === "drop");
    if (!drops.length && outline.stations.length === 1 && glimpse.trace.some(([, , lost]) => lost))
      drops.push({ kind: "drop", station: 0, from: null, stream: 0, text: "" });
    this.#draw(outline, glimpse.trace.length > 1 ? drops : glimpse.events);
    const loss = outline.stations.every(({ capacity }) => capacity === null)
      ? ""
      : `, ${counted(glimpse.lost)} lost${glimpse.lost ? ` (${pretty(glimpse.lost / glimpse.arrivals, 3)})` : ""}`;
    const scale = new Units({ ...this.app.view, scenario }).ofMeasure(this.app.model.time);
    fill(
      this.#status,
      label && h("strong", {}, `${label}. `),
      `Time ${counted(scale.show(glimpse.scene.time))}${scenario.units ? ` ${scale.label}` : ""}: `,
      `${counted(glimpse.arrivals)} ${glimpse.arrivals === 1 ? outline.counted.replace(/s$/, "") : outline.counted}${loss ? " offered" : " so far"}`,
      h("span", { class: "secret" }, loss),
    );
    this.element.dataset.time = String(glimpse.scene.time);
  }
}

// The buttons that open a model with the fit and the stated queue.
// A model that cannot hold that queue says why instead.
import { button, fill, h, messageOf, refill, setAlert } from "../dom.js";
import { TIME_NAMES } from "../units.js";
import { viewOf } from "../view.js";
import { askOfTraces } from "../work/traces.js";
import { serviceScale } from "./durations.js";
import { queueOf } from "./queue.js";

/** @import { TraceRequest } from "../../traces.js" */
/** @import { Analysis } from "./analysis.js" */
/** @import { Stated } from "./queue.js" */

/** @param {Model} model @param {Analysis} analysis @param {Stated} stated */
async function viewWithFit(model, { options, bytes, described, fitted }, stated) {
  const target = model.about.trace;
  if (!target || !described || !fitted) return undefined;
  const queue = queueOf(stated, described);
  const { arrivals, trace_check } = fitted;
  const fields = await askOfTraces({ op: "hand_over", options, target, queue, arrivals, trace_check }, {}, bytes);
  // Times are shown in the unit that the service time had here.
  const time = serviceScale(stated, queue.service_seconds).name;
  return viewOf(model.name, fields, time !== "s" && TIME_NAMES.includes(time) ? { time } : undefined);
}

/**
 * One sentence for each obstacle, with all the models that it rules out.
 * @param {Model[]} models
 * @param {(string | null)[]} obstacles For each model, why it cannot hold the queue.
 */
function reasonsOf(models, obstacles) {
  const distinct = [...new Set(obstacles)].filter(Boolean);
  return distinct.map((obstacle) => {
    const titles = models.filter((_, index) => obstacles[index] === obstacle).map(({ about }) => `“${about.title}”`);
    return h("p", { class: "unit" }, `${titles.length > 1 ? "Each of " : ""}${titles.join(", ")} ${obstacle}.`);
  });
}

export class Uses {
  #buttons = h("div", { class: "toolbar" });
  #refusal = h("p", { class: "refusal" });
  #reasons = h("div");
  element = h("div", {}, this.#buttons, this.#refusal, this.#reasons);
  /** The latest request for obstacles as JSON, or "" while there is no fit. */
  #latestKey = "";
  #app;
  #present;

  /** @param {App} app @param {() => { analysis?: Analysis, stated: Stated }} present */
  constructor(app, present) {
    this.#app = app;
    this.#present = present;
  }

  update() {
    const { analysis, stated } = this.#present();
    const { described, fitted } = analysis ?? {};
    const models = fitted ? this.#app.models.filter(({ about }) => about.trace) : [];
    // The buttons outlive a change of the queue, since the click that leaves a box also commits it.
    refill(this.#buttons, models.length, () => [
      models.length > 0 && h("strong", {}, "Use the fit in:"),
      models.map((model) => button(model.about.title, () => this.#use(model))),
    ]);
    this.#reasons.hidden = !fitted;
    if (!described || !fitted) {
      this.#latestKey = "";
      return;
    }
    this.#showObstacles(models, {
      op: "obstacles",
      targets: models.flatMap(({ about }) => about.trace ?? []),
      queue: queueOf(stated, described),
      arrival_rate: described.curves.measures.rate,
      service_scv: fitted.service.scv ?? 0,
    });
  }

  /** @param {Model[]} models @param {Extract<TraceRequest, { op: "obstacles" }>} request */
  async #showObstacles(models, request) {
    const key = JSON.stringify(request);
    if (key === this.#latestKey) return;
    this.#latestKey = key;
    setAlert(this.#refusal, "");
    this.#reasons.ariaBusy = "true";
    // If this fails, the buttons stay enabled, and the hand-over itself refuses.
    const obstacles = await askOfTraces(request).catch(() => []);
    const isSuperseded = this.#latestKey !== "" && this.#latestKey !== key;
    if (isSuperseded) return;
    this.#reasons.ariaBusy = null;
    for (const [index, element] of this.#buttons.querySelectorAll("button").entries())
      element.disabled = Boolean(obstacles[index]);
    fill(this.#reasons, reasonsOf(models, obstacles));
  }

  /** @param {Model} model */
  async #use(model) {
    const { analysis, stated } = this.#present();
    this.element.ariaBusy = "true";
    try {
      const view = analysis && (await viewWithFit(model, analysis, stated));
      if (view) await this.#app.open(view);
    } catch (error) {
      setAlert(this.#refusal, messageOf(error));
    }
    this.element.ariaBusy = null;
  }
}

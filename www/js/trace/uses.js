// The buttons that open a model with the fit and the stated queue. A model that cannot hold that queue says why instead.
import { button, fill, h, messageOf, refill, setAlert } from "../dom.js";
import { TIME_NAMES } from "../units.js";
import { viewOf } from "../view.js";
import { askOfTraces } from "../work/traces.js";
import { queueOf, serviceScale } from "./queue.js";

/**
 * @typedef {import("./analysis.js").Analysis} Analysis
 * @typedef {import("./queue.js").Stated} Stated
 */

/** @param {Model} model @param {Analysis} analysis @param {Stated} stated */
async function viewWithFit({ name, about: { trace: target } }, { options, bytes, described, fitted }, stated) {
  if (!target || !described || !fitted) return undefined;
  const queue = queueOf(stated, described);
  const { arrivals, trace_check } = fitted;
  const fields = await askOfTraces({ op: "hand_over", options, target, queue, arrivals, trace_check }, {}, bytes);
  // Times are shown in the unit that the service time had here.
  const time = serviceScale(stated, queue.service_seconds).name;
  return viewOf(name, fields, time !== "s" && TIME_NAMES.includes(time) ? { time } : undefined);
}

/** One sentence for each obstacle, with all the models that it rules out. @param {Model[]} models @param {(string | null)[]} obstacles */
function reasonsOf(models, obstacles) {
  return [...new Set(obstacles)].filter(Boolean).map((obstacle) => {
    const titles = models.filter((_, index) => obstacles[index] === obstacle).map(({ about }) => `“${about.title}”`);
    return h("p", { class: "unit" }, `${titles.length > 1 ? "Each of " : ""}${titles.join(", ")} ${obstacle}.`);
  });
}

/** @param {import("../app.js").App} app @param {() => { analysis?: Analysis, stated: Stated }} present */
export function createUses(app, present) {
  const buttons = h("div", { class: "toolbar" });
  const reasons = h("div");
  const refusal = h("p", { class: "refusal" });
  const element = h("div", {}, buttons, refusal, reasons);
  let shownKey = "";

  const use = async (/** @type {Model} */ model) => {
    const { analysis, stated } = present();
    element.ariaBusy = "true";
    try {
      const view = analysis && (await viewWithFit(model, analysis, stated));
      if (view) await app.open(view);
    } catch (error) {
      setAlert(refusal, messageOf(error));
    }
    element.ariaBusy = null;
  };

  const update = async () => {
    const { analysis, stated } = present();
    const { described, fitted } = analysis ?? {};
    const models = fitted ? app.models.filter(({ about }) => about.trace) : [];
    // The buttons outlive a change of the queue, since the click that leaves a box also commits it.
    refill(buttons, models.length, () => [
      models.length > 0 && h("strong", {}, "Use the fit in:"),
      models.map((model) => button(model.about.title, () => use(model))),
    ]);
    reasons.hidden = !fitted;
    if (!described || !fitted) return void (shownKey = "");
    const request = {
      targets: models.flatMap(({ about }) => about.trace ?? []),
      queue: queueOf(stated, described),
      arrival_rate: described.curves.measures.rate,
      service_scv: fitted.service.scv ?? 0,
    };
    const key = JSON.stringify(request);
    if (key === shownKey) return;
    shownKey = key;
    setAlert(refusal, "");
    reasons.ariaBusy = "true";
    // If this fails, the buttons stay on, and the hand-over itself refuses.
    const obstacles = await askOfTraces({ op: "obstacles", ...request }).catch(() => []);
    if (shownKey && key !== shownKey) return;
    reasons.ariaBusy = null;
    buttons.querySelectorAll("button").forEach((button, index) => (button.disabled = Boolean(obstacles[index])));
    fill(reasons, reasonsOf(models, obstacles));
  };
  return { element, update };
}

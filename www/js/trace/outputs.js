// All that is shown of a trace once it is read: its summary, the settings of its fit and its queue, and its charts.
import { h, labelled, refill, select, toggle } from "../dom.js";
import { createTraceFigure } from "./figure.js";
import { queueControls } from "./queue-controls.js";
import { fitSummary, readingSummary } from "./summary.js";
import { Uses } from "./uses.js";

/** @import { Analysis, FitSettings, Settings } from "./analysis.js" */

const PHASES = [2, 3, 4, 6, 8, 12, 16];
/** This many phases are fitted by matching moments, which leaves nothing to tune. */
const MOMENT_PHASES = 2;

/** @param {FitSettings} fit @param {(fit: FitSettings) => void} set */
function fitControls(fit, set) {
  /** @type {[string, string][]} */
  const counts = PHASES.map((count) => [
    String(count),
    count === MOMENT_PHASES ? `${count}, by moments` : String(count),
  ]);
  const choose = (/** @type {string} */ phases) => set({ ...fit, phases: Number(phases) || undefined });
  return [
    labelled("Phases", select([["", "Best found"], ...counts], String(fit.phases ?? ""), choose)),
    fit.phases !== MOMENT_PHASES && toggle("Tune to replay", fit.tune, (tune) => set({ ...fit, tune })),
  ];
}

/**
 * @param {App} app
 * @param {() => Settings & { analysis?: Analysis }} present
 * @param {(changes: Partial<Settings>) => void} change
 */
export function createOutputs(app, present, change) {
  const figure = createTraceFigure(app);
  const uses = new Uses(app, present);
  const summary = h("div");
  const controls = h("div", { class: "toolbar" });
  const element = h(
    "div",
    { class: "beside even", hidden: true },
    h("div", { class: "summary", tabindex: 0, role: "region", "aria-label": "What was read" }, summary, uses.element),
    h("div", { class: "tab" }, controls, figure.elements),
  );
  const show = () => {
    const { analysis, fit, stated } = present();
    const described = analysis?.described;
    element.hidden = !described;
    uses.update();
    figure.show(analysis);
    if (!described) return;
    const { name, fitted } = analysis;
    refill(summary, [name, described.read, described.curves.measures, fitted?.arrivals], () => [
      readingSummary(name, described),
      fitSummary(fitted, described.unfit),
    ]);
    refill(controls, [fit, stated, described.curves.measures.rate, described.read.sizes], () => [
      fitControls(fit, (fit) => change({ fit })),
      queueControls(app, stated, described, (changes) => change({ stated: { ...present().stated, ...changes } })),
    ]);
  };
  return { element, show, chart: () => (element.hidden ? undefined : figure.chart()) };
}

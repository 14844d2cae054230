// From a user's trace to a model: read it, describe it, fit it, replay it. The file stays in this browser and in no link.
import { h, labelled, messageOf, refill, select, setAlert, toggle } from "../dom.js";
import { Analysis } from "../trace/analysis.js";
import { corrections, question } from "../trace/corrections.js";
import { createTraceFigure } from "../trace/figure.js";
import { loadTrace } from "../trace/file.js";
import { queueControls } from "../trace/queue.js";
import { createSources } from "../trace/sources.js";
import { firstLines, fitSummary, readingSummary } from "../trace/summary.js";
import { createUses } from "../trace/uses.js";
import { Task } from "../work/task.js";
import { warmTraces } from "../work/traces.js";

const PHASES = [2, 3, 4, 6, 8, 12, 16];

/**
 * @typedef {import("../trace/analysis.js").Settings} Settings
 * @typedef {(changes: Partial<Settings>) => void} Change
 */

/** @param {Settings["fit"]} fit @param {Change} change */
function fitControls(fit, change) {
  /** @type {[string, string][]} */
  const counts = PHASES.map((count) => [String(count), count === 2 ? "2, by moments" : String(count)]);
  const choose = (/** @type {string} */ phases) => change({ fit: { ...fit, phases: Number(phases) || undefined } });
  return [
    labelled("Phases", select([["", "Best found"], ...counts], String(fit.phases ?? ""), choose)),
    fit.phases !== 2 && toggle("Tune to replay", fit.tune, (tune) => change({ fit: { ...fit, tune } })),
  ];
}

/** The menus that correct a reading, and the reader's question. @param {import("../app.js").App} app @param {import("../trace/corrections.js").Correct} correct */
function createReading(app, correct) {
  const menus = h("div", { class: "toolbar corrections" });
  const asking = h("div", { class: "doubt" });
  /** @param {Analysis | undefined} analysis @param {{ id: number, options: TraceOptions }} wanted */
  const show = (analysis, { id, options }) => {
    const read = analysis?.described?.read;
    refill(menus, [id, options, analysis?.columns, read?.kind, read?.first, read?.last], () =>
      analysis ? corrections(app, analysis.columns, options, read, correct) : [],
    );
    refill(asking, [id, analysis?.options, analysis?.question?.message], () =>
      analysis?.question
        ? [h("p", {}, h("strong", {}, analysis.name)), question(analysis.question, correct), firstLines(analysis.bytes)]
        : [],
    );
  };
  return { menus, asking, show };
}

/** All that is shown of a trace once it is read. @param {import("../app.js").App} app @param {() => Settings & { analysis?: Analysis }} present @param {Change} change */
function createOutputs(app, present, change) {
  const figure = createTraceFigure(app);
  const uses = createUses(app, present);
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
      fitControls(fit, change),
      queueControls(app, stated, described, (changes) => change({ stated: { ...present().stated, ...changes } })),
    ]);
  };
  return { element, show, chart: () => (element.hidden ? undefined : figure.chart()) };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function traceTab(app) {
  warmTraces();
  /** @type {Analysis | undefined} */
  let analysis;
  /** Counts the files that were brought, so that a slow one cannot replace a later one. */
  let id = 0;
  /** @type {Settings} */
  let settings = { options: {}, fit: { tune: true }, stated: { servers: 1 } };

  /** @type {Change} */
  const change = (changes) => {
    settings = { ...settings, ...changes };
    update();
  };
  const draw = () => {
    reading.show(analysis, { id, options: settings.options });
    outputs.show();
  };
  const update = () => {
    if (analysis) task.request({ id, ...settings });
    draw();
  };
  /** The fit's settings and the stated queue carry over to another file. @param {string} name @param {Blob} blob */
  const load = async (name, blob) => {
    const loading = ++id;
    task.stop();
    analysis = undefined;
    change({ options: {} });
    try {
      const bytes = await loadTrace(blob);
      if (loading !== id) return;
      analysis = new Analysis(name, bytes);
      setAlert(refusal, "");
    } catch (error) {
      setAlert(refusal, `${name}: ${messageOf(error)}`);
    }
    update();
  };
  const showStage = () => {
    if (analysis?.described) sources.invitation.hidden = true;
    task.showPartial();
    draw();
  };

  const refusal = h("p", { class: "refusal" });
  const sources = createSources(app, load);
  const reading = createReading(app, (key, value) =>
    change({ options: { ...settings.options, [key]: value || undefined } }),
  );
  const outputs = createOutputs(app, () => ({ analysis, ...settings }), change);
  const task = new Task(
    "Working on the trace",
    [outputs.element],
    async (/** @type {Settings & { id: number }} */ wanted, job) => {
      if (wanted.id === id) await analysis?.run(wanted, job, showStage);
    },
  );
  const parts = [reading.menus, refusal, reading.asking, task.element, sources.invitation, outputs.element];
  return {
    element: h("div", { class: "tab" }, sources.toolbar, parts),
    update,
    leave: () => task.pause(),
    chart: outputs.chart,
  };
}

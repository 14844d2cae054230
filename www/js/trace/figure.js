// The chart of a trace that the view has chosen, with the sentence that its exports carry.
import { Figure } from "../charts/figure.js";
import { lossChart, TRACE_PLOTS, traceChart, waitChart } from "../charts/trace.js";
import { h, refill, toggle } from "../dom.js";
import { pretty } from "../format.js";
import { CHART_RESET } from "../view.js";
import { durationText, timeUnitFor } from "./durations.js";

/** @import { Analysis } from "./analysis.js" */
/** @typedef {Analysis & { described: import("../../traces.js").TraceDescription }} ReadAnalysis */

/** The name and the label of each chart: those of the arrivals, and then those of the replay. */
const CHARTS = [
  ...Object.entries(TRACE_PLOTS).map(([name, { label }]) => [name, label]),
  ["loss", "Loss by capacity"],
  ["wait", "Wait by capacity"],
];

/** The time axis takes a unit of which the trace lasts at least this many. */
const LEAST_TIME_UNITS = 5;

/** @param {string} name @param {ReadAnalysis} analysis */
function chartOf(name, { described, fitted, replayed }) {
  if (name === "loss") return lossChart(replayed?.rows ?? []);
  if (name === "wait") return waitChart(replayed?.rows ?? [], timeUnitFor(replayed?.service_seconds ?? 1));
  const plot = /** @type {keyof typeof TRACE_PLOTS} */ (name);
  return traceChart(plot, timeUnitFor(described.seconds / LEAST_TIME_UNITS), described.curves, fitted?.curves);
}

/** @param {ReadAnalysis} analysis @param {boolean} isReplay */
function sentenceOf({ name, described, fitted, replayed }, isReplay) {
  const { first, last, keep, sizes } = described.read;
  const parts = [`Trace: ${name}`, keep, `from ${first} to ${last}`];
  if (isReplay && replayed) {
    const servers = replayed.servers === 1 ? "one server" : `${replayed.servers} servers`;
    const service = sizes?.scv ? `service in proportion to ${sizes.column}` : "fixed service";
    const mean = durationText(replayed.service_seconds);
    parts.push(`through ${servers} with ${service} at load ${pretty(replayed.load)}`, `mean service ${mean}`);
  }
  const verdict = fitted && fitted.verdict !== "agrees" ? `. The fit is ${fitted.verdict}` : "";
  return parts.filter(Boolean).join(", ") + verdict;
}

/** @param {App} app */
export function createTraceFigure(app) {
  const figure = new Figure(app);
  const segments = h("div", { class: "segments", role: "group", "aria-label": "Chart" });
  /** @param {Analysis | undefined} analysis */
  const show = (analysis) => {
    const [name] = CHARTS.find(([plot]) => plot === app.view.plot) ?? CHARTS[0];
    refill(segments, name, () =>
      CHARTS.map(([plot, label]) => toggle(label, plot === name, () => app.store.change({ plot, ...CHART_RESET }))),
    );
    if (!analysis?.described) return;
    const read = /** @type {ReadAnalysis} */ (analysis);
    const isReplay = !(name in TRACE_PLOTS);
    const chart = chartOf(name, read);
    const input = { title: `${chart.y.title}, from ${read.name}`, sentence: sentenceOf(read, isReplay) };
    figure.show({ ...chart, input }, isReplay ? read.replayed?.warnings : []);
  };
  const elements = [h("div", { class: "toolbar" }, segments, figure.tools), figure.element];
  return { elements, show, chart: () => figure.chart };
}

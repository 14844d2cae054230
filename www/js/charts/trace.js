// The charts of a trace, with those of the arrival process that was fitted to it drawn over them.

/** @import { Row as ReplayRow } from "../../traces.js" */
/** @typedef {{ name: string, seconds: number }} TimeUnit */

/** @type {Record<"rate" | "gaps" | "autocorrelation" | "dispersion", { label: string, x: Axis, y: Axis }>} */
export const TRACE_PLOTS = {
  rate: { label: "Rate", x: { title: "Time (s)" }, y: { title: "Arrivals per second" } },
  gaps: {
    label: "Interarrival times",
    x: { title: "Interarrival time t (s)", log: true },
    y: { title: "Share longer than t", log: true },
  },
  autocorrelation: {
    label: "Autocorrelation",
    x: { title: "Lag (arrivals)", whole: true },
    y: { title: "Interarrival correlation" },
  },
  dispersion: {
    label: "Dispersion",
    x: { title: "Window (s)", log: true },
    y: { title: "Index of dispersion", log: true },
  },
};

/**
 * A trace may be of packets, requests or people, so the axis names none.
 * @type {Axis}
 */
const CAPACITY_AXIS = { title: "Capacity, counting those in service", log: true };
/** Each source of numbers keeps its colour in all the charts. */
const COLORS = { trace: 0, fit: 1, poisson: 2, traceSecondary: 6 };
/** The loss axis reaches two powers of ten below the least replayed loss, or below this if that is larger. */
const LOSS_ALWAYS_SHOWN = 1e-4;

/**
 * @param {keyof typeof TRACE_PLOTS} name
 * @param {TimeUnit} time A unit that suits the whole length of the trace.
 * @param {TraceCurves} trace
 * @param {TraceCurves} [fit]
 * @returns {Chart}
 */
export function traceChart(name, time, trace, fit) {
  /** @type {Series[]} */
  const series = [{ label: "Trace", color: COLORS.trace, style: "line", ...trace[name] }];
  if (fit) series.push({ label: "Fit", color: COLORS.fit, style: "line", ...fit[name] });
  const { x, y } = TRACE_PLOTS[name];
  const guides = name === "dispersion" ? [{ label: "Poisson", vertical: false, at: 1 }] : [];
  const chart = { x, y, series, guides, accuracy: fit ? "measured and fitted" : "measured" };
  if (name !== "rate") return chart;
  return {
    ...chart,
    x: { title: `Time after the first arrival (${time.name})` },
    series: series.map((curve) => ({ ...curve, x: curve.x.map((seconds) => seconds / time.seconds) })),
  };
}

/**
 * A value against the capacity.
 * @param {ReplayRow[]} rows
 * @param {string} label
 * @param {number} color
 * @param {(row: ReplayRow) => number | null} valueOf
 * @returns {Series}
 */
function byCapacity(rows, label, color, valueOf) {
  return { label, color, style: "line", x: rows.map(({ capacity }) => capacity), y: rows.map(valueOf) };
}

/**
 * How the predictions were found, such as "exact or simulated".
 * @param {ReplayRow[]} rows
 */
const accuracyOfPredictions = (rows) => [...new Set(rows.map(({ accuracy }) => accuracy))].join(" or ");

/** @param {ReplayRow[]} rows @param {TimeUnit} time @returns {Chart} */
export function waitChart(rows, time) {
  const accuracy = accuracyOfPredictions(rows);
  const inUnit = (/** @type {number | null} */ seconds) => seconds && seconds / time.seconds;
  const series = [
    byCapacity(rows, "Replay, mean", COLORS.trace, (row) => inUnit(row.mean_wait)),
    byCapacity(rows, "Replay, 99th percentile", COLORS.traceSecondary, (row) => inUnit(row.wait_p99)),
    byCapacity(rows, `Fit, mean, ${accuracy}`, COLORS.fit, (row) => inUnit(row.fit_mean_wait)),
    byCapacity(rows, `Poisson, mean, ${accuracy}`, COLORS.poisson, (row) => inUnit(row.poisson_mean_wait)),
  ];
  return {
    x: CAPACITY_AXIS,
    y: { title: `Wait (${time.name})` },
    series: series.filter(({ y }) => y.some((wait) => wait !== null)),
    accuracy: "measured and fitted",
  };
}

/** @param {ReplayRow[]} rows @returns {Chart} */
export function lossChart(rows) {
  const accuracy = accuracyOfPredictions(rows);
  const series = [
    byCapacity(rows, "Replay", COLORS.trace, (row) => (row.reliable ? row.replay : null)),
    byCapacity(rows, "Replay, too short to tell", COLORS.traceSecondary, (row) => (row.reliable ? null : row.replay)),
    byCapacity(rows, `Fit, ${accuracy}`, COLORS.fit, (row) => row.fit),
    byCapacity(rows, `Poisson, ${accuracy}`, COLORS.poisson, (row) => row.poisson),
  ];
  // The loss under Poisson arrivals soon falls by dozens of powers of ten, which would flatten the other curves.
  const replayedLosses = rows.map(({ replay }) => replay).filter(Boolean);
  const leastLoss = Math.min(LOSS_ALWAYS_SHOWN, ...replayedLosses);
  return {
    x: CAPACITY_AXIS,
    y: { title: "Loss", log: true, range: [10 ** Math.floor(Math.log10(leastLoss) - 2), 1] },
    series: series.filter(({ y }) => y.some(Boolean)),
    accuracy: "measured and fitted",
  };
}

// The charts of a trace, with its fit drawn over them.

/** @typedef {import("../../traces.js").Row} ReplayRow */

/** @type {Record<"rate" | "gaps" | "autocorrelation" | "dispersion", { label: string, x: Axis, y: Axis }>} */
export const TRACE_PLOTS = {
  rate: { label: "Rate", x: { title: "Time (s)" }, y: { title: "Arrivals per second" } },
  gaps: { label: "Gaps", x: { title: "Gap t (s)", log: true }, y: { title: "Share of gaps longer than t", log: true } },
  autocorrelation: {
    label: "Autocorrelation",
    x: { title: "Lag (arrivals)", whole: true },
    y: { title: "Correlation of gaps" },
  },
  dispersion: {
    label: "Dispersion",
    x: { title: "Window (s)", log: true },
    y: { title: "Index of dispersion", log: true },
  },
};

/** A trace may be of packets, requests or people, so the axis names none. @type {Axis} */
const CAPACITY_AXIS = { title: "Capacity, counting those in service", log: true };

/** @typedef {{ name: string, seconds: number }} TimeUnit */

/** @param {keyof typeof TRACE_PLOTS} name @param {TimeUnit} time For the whole length of the trace. @param {TraceCurves} trace @param {TraceCurves} [fit] @returns {Chart} */
export function traceChart(name, time, trace, fit) {
  /** @type {Series[]} */
  const series = [{ label: "Trace", color: 0, style: "line", ...trace[name] }];
  if (fit) series.push({ label: "Fit", color: 1, style: "line", ...fit[name] });
  const guides = name === "dispersion" ? [{ label: "Poisson", vertical: false, at: 1 }] : [];
  return {
    x: name === "rate" ? { title: `Time after the first arrival (${time.name})` } : TRACE_PLOTS[name].x,
    y: TRACE_PLOTS[name].y,
    series: name === "rate" ? series.map((own) => ({ ...own, x: own.x.map((at) => at / time.seconds) })) : series,
    guides,
    accuracy: fit ? "measured and fitted" : "measured",
  };
}

/** @param {ReplayRow[]} rows */
function linesOf(rows) {
  const x = rows.map(({ capacity }) => capacity);
  /** @type {(label: string, color: number, value: (row: ReplayRow) => number | null) => Series} */
  const line = (label, color, value) => ({ label, color, style: "line", x, y: rows.map(value) });
  return { line, how: [...new Set(rows.map(({ accuracy }) => accuracy))].join(" or ") };
}

/** @param {ReplayRow[]} rows @param {TimeUnit} time @returns {Chart} */
export function waitChart(rows, time) {
  const { line, how } = linesOf(rows);
  const shown = (/** @type {number | null} */ wait) => wait && wait / time.seconds;
  const series = [
    line("Replay, mean", 0, ({ mean_wait }) => shown(mean_wait)),
    line("Replay, 99th percentile", 6, ({ wait_p99 }) => shown(wait_p99)),
    line(`Fit, mean, ${how}`, 1, ({ fit_mean_wait }) => shown(fit_mean_wait)),
    line(`Poisson, mean, ${how}`, 2, ({ poisson_mean_wait }) => shown(poisson_mean_wait)),
  ].filter(({ y }) => y.some((wait) => wait !== null));
  return {
    x: CAPACITY_AXIS,
    y: { title: `Wait (${time.name})` },
    series,
    accuracy: "measured and fitted",
  };
}

/** @param {ReplayRow[]} rows @returns {Chart} */
export function lossChart(rows) {
  const { line, how } = linesOf(rows);
  const series = [
    line("Replay", 0, ({ replay, reliable }) => (reliable ? replay : null)),
    line("Replay, too short to tell", 6, ({ replay, reliable }) => (reliable ? null : replay)),
    line(`Fit, ${how}`, 1, ({ fit }) => fit),
    line(`Poisson, ${how}`, 2, ({ poisson }) => poisson),
  ].filter(({ y }) => y.some(Boolean));
  // Poisson's loss soon falls by dozens of powers of ten, which would flatten the rest.
  const least = Math.min(1e-4, ...rows.map(({ replay }) => replay).filter(Boolean));
  return {
    x: CAPACITY_AXIS,
    y: { title: "Loss", log: true, range: [10 ** Math.floor(Math.log10(least) - 2), 1] },
    series,
    accuracy: "measured and fitted",
  };
}

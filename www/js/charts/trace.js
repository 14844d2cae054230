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

/** @param {keyof typeof TRACE_PLOTS} name @param {TraceCurves} trace @param {TraceCurves} [fit] @returns {Chart} */
export function traceChart(name, trace, fit) {
  /** @type {Series[]} */
  const series = [{ label: "Trace", color: 0, style: "line", ...trace[name] }];
  if (fit) series.push({ label: "Fit", color: 1, style: "line", ...fit[name] });
  const guides = name === "dispersion" ? [{ label: "Poisson", vertical: false, at: 1 }] : [];
  return {
    x: TRACE_PLOTS[name].x,
    y: TRACE_PLOTS[name].y,
    series,
    guides,
    accuracy: fit ? "measured and fitted" : "measured",
  };
}

/** @param {ReplayRow[]} rows @returns {Chart} */
export function lossChart(rows) {
  const x = rows.map(({ capacity }) => capacity);
  /** @type {(label: string, color: number, value: (row: ReplayRow) => number | null) => Series} */
  const line = (label, color, value) => ({ label, color, style: "line", x, y: rows.map(value) });
  const series = [
    line("Replay", 0, ({ replay, reliable }) => (reliable ? replay : null)),
    line("Replay, too short to tell", 6, ({ replay, reliable }) => (reliable ? null : replay)),
    line("Fit, exact", 1, ({ fit }) => fit),
    line("Poisson, exact", 2, ({ poisson }) => poisson),
  ].filter(({ y }) => y.some(Boolean));
  // Poisson's loss soon falls by dozens of powers of ten, which would flatten the rest.
  const least = Math.min(1e-4, ...rows.map(({ replay }) => replay).filter(Boolean));
  return {
    x: { title: "Capacity (packets)", log: true },
    y: { title: "Loss", log: true, range: [10 ** Math.floor(Math.log10(least) - 2), 1] },
    series,
    accuracy: "measured and fitted",
  };
}

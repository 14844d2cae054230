// Charts of a result's distributions, alone or over other results.
import { accuracyOf, pretty, withUnit } from "../format.js";
import { valueAt } from "../form/schema.js";
import { measured, sharedScales } from "../units.js";
import { stateAxis } from "./state-axis.js";

/** @param {Result} report @param {string} name @returns {number[] | undefined} */
function listOf(report, name) {
  if (name === "state diagram")
    return report.chain?.states.length ? report.chain.states.map(({ probability }) => probability) : undefined;
  if (name === "heat map") return report.chain?.joint?.x;
  return valueAt(report.distributions, `/${name}`) ?? valueAt(report.series, `/${name}`);
}

/** @param {ChainView} chain @param {string} accuracy @returns {Chart} */
export function heatChart({ joint, variables }, accuracy) {
  const series = (joint?.rows ?? []).map((y, row) => ({
    ...byIndex([], `${variables[1]} = ${joint?.y[row]}`, row, "line"),
    x: joint?.x ?? [],
    y: y.map((chance) => chance || null),
    row: joint?.y[row],
  }));
  const [x, y] = variables.map((title) => ({ title, whole: true }));
  return { x, y, heat: { title: "Probability", log: true }, series, accuracy };
}

/** A series whose entry i stands at x = from + i. @param {number[]} y @param {string} label @param {number} color @param {Series["style"]} style @returns {Series} */
export const byIndex = (y, label, color, style, from = 0) => ({
  label,
  color,
  style,
  x: y.map((_, index) => from + index),
  y,
});

/** The plot that Watch builds up and Over time follows. @param {Model} model */
export const occupancyPlot = (model) => model.plots.find(({ curves }) => curves[0][0] === model.occupancy);

/** The x axis of a model's distribution of how many it holds. @param {Model} model @returns {Axis} */
export function occupancyAxis(model) {
  const plot = occupancyPlot(model);
  return { title: withUnit(plot?.x_label ?? "", plot?.x_unit ?? ""), whole: true, names: plot?.x_names };
}

/** The plots that `report` has data for. @param {Model} model @param {Result} report */
export const plotsOf = (model, report) =>
  model.plots.filter(({ curves }) => curves.some(([name]) => listOf(report, name)));

/** The plot that the view names, or the first. @param {Plot[]} plots @param {View} view @returns {Plot | undefined} */
export const chosenPlot = (plots, view) =>
  plots.find(({ curves }) => curves.some(([name]) => name === view.plot)) ?? plots[0];

/**
 * With one exact result the chart has all of the plot's curves; with several, one curve of each.
 * @param {Plot} plot
 * @param {{ name: string, scenario: Json, report: Result, outline?: Outline }[]} results
 * @param {{ curve?: string, simulated?: { scenario: Json, report: Result, seed: number }, isOverlay?: boolean, typed_in?: View["typed_in"] }} [options] `curve` picks that one curve.
 * @returns {{ chart: Chart, notes: string[] }}
 */
export function distributionChart(plot, results, { curve, simulated, isOverlay = results.length > 1, typed_in } = {}) {
  const [first] = results;
  if (plot.kind === "heat" && first?.report.chain)
    return {
      chart: {
        ...heatChart(first.report.chain, first.report.accuracy),
        input: { scenarios: [{ name: "", scenario: first.scenario }] },
      },
      notes: [],
    };
  const curves = isOverlay ? [plot.curves.find(([name]) => name === curve) ?? plot.curves[0]] : plot.curves;
  const all = [...results, ...(simulated ? [simulated] : [])];
  const { names, placeOf } = stateAxis(plot, all);
  const xsOf = (/** @type {number} */ result, /** @type {number[]} */ y) =>
    plot.x_series ? (all[result].report.series?.[plot.x_series] ?? []) : y.map((_, index) => placeOf(result, index));
  const scales = sharedScales(
    all.map(({ scenario }) => scenario),
    typed_in,
    measured(plot.x_unit),
    (units) => units.ofMeasure(plot.x_unit, `/${plot.x_series}`),
  );
  const heights = sharedScales(
    all.map(({ scenario }) => scenario),
    typed_in,
    measured(plot.y_unit),
    (units) => units.ofMeasure(plot.y_unit),
  );
  /** @type {string[]} */
  const notes = [];

  /** @param {number} result @param {string} name @param {string} label @param {number} color @returns {Series[]} */
  const seriesOf = (result, name, label, color) => {
    const [{ report }, scale] = [all[result], scales[result]];
    const y = listOf(report, name);
    if (!y) return [];
    const xs = xsOf(result, y);
    // Times can be asked for in any order. Lag 0 of a correlation is always 1, and would dwarf the rest.
    const order = xs.map((_, index) => index).slice(name.endsWith("autocorrelation") ? 1 : 0);
    if (plot.x_series || names.length) order.sort((a, b) => xs[a] - xs[b]);
    const [band, beyond] = [report.bands?.[name], report.beyond?.[name]];
    if (beyond && beyond > 1e-4 && !band)
      notes.push(`${label}: ${pretty(beyond, 3)} lies beyond ${scale.text(y.length - 1)}.`);
    const style = band || result === results.length ? "points" : plot.kind === "curve" ? "line" : "mass";
    return [
      {
        label,
        color,
        style,
        owner: simulated ? 0 : result,
        x: order.map((index) => scale.show(xs[index])),
        y: order.map((index) => (plot.y_unit ? heights[result].show(y[index]) : y[index])),
        band: band && order.map((index) => band[index]),
      },
    ];
  };
  const series = results.flatMap(({ name }, index) =>
    curves.flatMap(([key, label], own) => seriesOf(index, key, isOverlay ? name : label, index + own)),
  );
  if (simulated)
    series.push(
      ...curves.flatMap(([key, label], own) =>
        seriesOf(results.length, key, `${isOverlay ? "Simulation" : `${label}, simulated`}`, own),
      ),
    );
  const which = isOverlay && plot.curves.length > 1 ? `, ${curves[0][1].toLowerCase()}` : "";
  const isOfY = plot.kind === "curve";
  const x = {
    title: withUnit(plot.x_label + (isOfY ? "" : which), scales[0].label),
    whole: plot.x_is_whole && scales[0].one === 1,
    log: plot.x_log,
    names,
  };
  const drawn = simulated ? [{ ...simulated, name: "" }] : results;
  return {
    chart: {
      x,
      y: {
        title: withUnit(plot.y_label + (isOfY && curves[0] !== plot.curves[0] ? which : ""), heights[0].label),
        log: plot.log,
      },
      series,
      guides: plot.present === null || all.length > 1 ? [] : [{ label: "Now", vertical: true, at: plot.present }],
      accuracy: accuracyOf(all.map(({ report }) => report.accuracy)),
      input: { scenarios: drawn.map(({ name, scenario }) => ({ name, scenario })), seed: simulated?.seed },
    },
    notes: notes.length ? [notes.join(" ")] : [],
  };
}

// Charts of a result's distributions, alone or over other results.
import { accuracyOf, pretty, withUnit } from "../format.js";
import { valueAt } from "../form/schema.js";
import { measured, sharedScales } from "../units.js";
import { stateAxis } from "./state-axis.js";

/** @import { Scale as UnitScale } from "../units.js" */
/** @typedef {{ name: string, scenario: Json, report: Result, outline?: Outline }} NamedResult */

/**
 * A result with the units and the positions that all the results of one chart share.
 * @typedef {object} Layer
 * @property {Result} report
 * @property {UnitScale} xScale
 * @property {UnitScale} yScale
 * @property {(entry: number) => number} placeOf Where an entry stands, unless a series holds the x values.
 * @property {boolean} hasNamedStates
 */

/** A truncated distribution gets a note if it leaves out more probability than this. */
const NOTABLE_TAIL = 1e-4;

/**
 * The values of one of a plot's curves, if the report has them.
 * @param {Result} report
 * @param {Plot} plot
 * @param {string} name The curve's.
 * @returns {number[] | undefined}
 */
function valuesOf({ chain, distributions, series }, { kind }, name) {
  if (kind === "states") return chain?.states.length ? chain.states.map((state) => state.probability) : undefined;
  if (kind === "heat") return chain?.joint?.x;
  return valueAt(distributions, `/${name}`) ?? valueAt(series, `/${name}`);
}

/**
 * A plot goes by the name of its first curve.
 * @param {Plot} plot
 */
export const nameOfPlot = ({ curves: [[name]] }) => name;

/**
 * The plots that `report` has data for.
 * @param {Model} model
 * @param {Result} report
 */
export const plotsOf = (model, report) =>
  model.plots.filter((plot) => plot.curves.some(([name]) => valuesOf(report, plot, name)));

/**
 * The plot with the curve that the view names, or else the first.
 * @param {Plot[]} plots
 * @param {View} view
 * @returns {Plot | undefined}
 */
export const chosenPlot = (plots, view) =>
  plots.find(({ curves }) => curves.some(([name]) => name === view.plot)) ?? plots[0];

/**
 * The plot that Animation and Over time follow. In most models it is that of the number in the system.
 * @param {Model} model
 */
export const occupancyPlot = (model) => model.plots.find((plot) => nameOfPlot(plot) === model.occupancy);

/** @param {Model} model @returns {Axis} */
export function occupancyAxis(model) {
  const plot = occupancyPlot(model);
  return { title: withUnit(plot?.x_label ?? "", plot?.x_unit ?? ""), whole: true, names: plot?.x_names };
}

/**
 * A series whose entry i stands at x = from + i.
 * @param {number[]} y
 * @param {{ label: string, color: number, style: Series["style"], from?: number }} options
 * @returns {Series}
 */
export function indexedSeries(y, { label, color, style, from = 0 }) {
  return { label, color, style, x: y.map((_, index) => from + index), y };
}

/**
 * The joint distribution of a chain's first two variables.
 * @param {ChainView} chain
 * @param {string} accuracy
 * @returns {Chart}
 */
export function heatChart({ joint, variables: [xName, yName] }, accuracy) {
  /** @type {Series[]} */
  const series = (joint?.rows ?? []).map((probabilities, row) => ({
    label: `${yName} = ${joint?.y[row]}`,
    color: row,
    style: "line",
    x: joint?.x ?? [],
    y: probabilities.map((probability) => probability || null),
    row: joint?.y[row],
  }));
  const heat = { title: "Probability", log: true };
  return { x: { title: xName, whole: true }, y: { title: yName, whole: true }, heat, series, accuracy };
}

/** @param {Plot} plot @param {NamedResult[]} results @param {View["typed_in"]} typed_in */
function layersOf(plot, results, typed_in) {
  const scenarios = results.map(({ scenario }) => scenario);
  const { names, placeOf } = stateAxis(plot, results);
  const xScales = sharedScales(scenarios, typed_in, measured(plot.x_unit), (units) =>
    units.ofMeasure(plot.x_unit, `/${plot.x_series}`),
  );
  const yScales = sharedScales(scenarios, typed_in, measured(plot.y_unit), (units) => units.ofMeasure(plot.y_unit));
  /** @type {Layer[]} */
  const layers = results.map(({ report }, index) => ({
    report,
    xScale: xScales[index],
    yScale: yScales[index],
    placeOf: (entry) => placeOf(index, entry),
    hasNamedStates: names.length > 0,
  }));
  return { layers, stateNames: names };
}

/**
 * The points of one curve of one result, with a note if the curve leaves out much of the tail.
 * @param {Plot} plot
 * @param {Layer} layer
 * @param {string} name The curve's.
 * @param {Pick<Series, "label" | "color" | "style" | "owner">} look
 * @returns {{ series: Series, note: string } | undefined}
 */
function drawnCurve(plot, { report, xScale, yScale, placeOf, hasNamedStates }, name, look) {
  const ys = valuesOf(report, plot, name);
  if (!ys) return undefined;
  const xs = plot.x_series ? (report.series?.[plot.x_series] ?? []) : ys.map((_, entry) => placeOf(entry));
  // An autocorrelation is always 1 at lag 0, which would dwarf the rest.
  const entries = [...xs.keys()].slice(name.endsWith("autocorrelation") ? 1 : 0);
  // Times can be asked for in any order, and a pin can list its states in another.
  if (plot.x_series || hasNamedStates) entries.sort((a, b) => xs[a] - xs[b]);

  const band = report.bands?.[name];
  const series = {
    ...look,
    style: band ? "points" : look.style,
    x: entries.map((entry) => xScale.show(xs[entry])),
    y: entries.map((entry) => (plot.y_unit ? yScale.show(ys[entry]) : ys[entry])),
    band: band && entries.map((entry) => band[entry]),
  };
  const tail = report.beyond?.[name] ?? 0;
  const isNoted = tail > NOTABLE_TAIL && !band;
  return {
    series,
    note: isNoted ? `${look.label}: ${pretty(tail, 3)} lies beyond ${xScale.text(ys.length - 1)}.` : "",
  };
}

/**
 * @param {Plot} plot
 * @param {Layer} layer The first, whose units all share.
 * @param {string[]} stateNames
 * @param {Plot["curves"][number] | undefined} onlyCurve An overlay's legend names results, so an axis names its curve.
 * @returns {{ x: Axis, y: Axis }}
 */
function axesOf(plot, { xScale, yScale }, stateNames, onlyCurve) {
  const [, curveLabel] = onlyCurve ?? [];
  const suffix = curveLabel && plot.curves.length > 1 ? `, ${curveLabel.toLowerCase()}` : "";
  // Distributions differ in their variable, which is on the x axis. Other curves differ in what the y axis shows.
  const xSuffix = plot.kind === "curve" ? "" : suffix;
  const ySuffix = plot.kind === "curve" && onlyCurve !== plot.curves[0] ? suffix : "";
  return {
    x: {
      title: withUnit(plot.x_label + xSuffix, xScale.label),
      whole: plot.x_is_whole && xScale.one === 1,
      log: plot.x_log,
      names: stateNames,
    },
    y: { title: withUnit(plot.y_label + ySuffix, yScale.label), log: plot.log },
  };
}

/**
 * With one result the chart has all of the plot's curves. An overlay of several has one curve of each.
 * @param {Plot} plot
 * @param {NamedResult[]} results
 * @param {object} [options]
 * @param {string} [options.curve] The name of an overlay's one curve.
 * @param {{ scenario: Json, report: Result, seed: number }} [options.simulated] It is drawn as points over the results.
 * @param {boolean} [options.isOverlay]
 * @param {View["typed_in"]} [options.typed_in]
 * @returns {{ chart: Chart, notes: string[] }}
 */
export function distributionChart(plot, results, { curve, simulated, isOverlay = results.length > 1, typed_in } = {}) {
  const [first] = results;
  if (plot.kind === "heat" && first?.report.chain) {
    const input = { scenarios: [{ name: "", scenario: first.scenario }] };
    return { chart: { ...heatChart(first.report.chain, first.report.accuracy), input }, notes: [] };
  }
  const onlyCurve = isOverlay ? (plot.curves.find(([name]) => name === curve) ?? plot.curves[0]) : undefined;
  const curves = onlyCurve ? [onlyCurve] : plot.curves;
  const simulations = simulated ? [{ ...simulated, name: "" }] : [];
  const { layers, stateNames } = layersOf(plot, [...results, ...simulations], typed_in);

  const style = plot.kind === "curve" ? "line" : "mass";
  const solvedCurves = results.flatMap((result, index) =>
    curves.map(([name, curveLabel], place) => {
      const label = isOverlay ? result.name : curveLabel;
      return drawnCurve(plot, layers[index], name, {
        label,
        color: index + place,
        style,
        owner: simulated ? 0 : index,
      });
    }),
  );
  const simulatedCurves = (simulated ? curves : []).map(([name, curveLabel], place) => {
    const label = isOverlay ? "Simulation" : `${curveLabel}, simulated`;
    return drawnCurve(plot, layers[results.length], name, { label, color: place, style: "points", owner: 0 });
  });
  const drawn = [...solvedCurves, ...simulatedCurves].filter((curve) => curve !== undefined);

  const scenarios = (simulated ? simulations : results).map(({ name, scenario }) => ({ name, scenario }));
  const chart = {
    ...axesOf(plot, layers[0], stateNames, onlyCurve),
    series: drawn.map(({ series }) => series),
    guides: plot.present === null || layers.length > 1 ? [] : [{ label: "Now", vertical: true, at: plot.present }],
    accuracy: accuracyOf(layers.map(({ report }) => report.accuracy)),
    input: { scenarios, seed: simulated?.seed },
  };
  const notes = drawn.map(({ note }) => note).filter(Boolean);
  return { chart, notes: notes.length ? [notes.join(" ")] : [] };
}

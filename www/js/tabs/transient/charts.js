// The two charts of a transient solution: the distribution at one time, and its mean over all times.
import { indexedSeries, occupancyAxis, occupancyPlot } from "../../charts/distribution.js";
import { accuracyOf, pretty, withUnit } from "../../format.js";

/**
 * One time of a transient solution.
 * @typedef {object} Moment
 * @property {Model} model
 * @property {Json} scenario
 * @property {Transient} transient
 * @property {number} frame The index of the time.
 * @property {Result | undefined} steady The steady state, if there is one and it is solved.
 * @property {import("../../units.js").Scale} scale The unit of time.
 */

/** @typedef {{ y: Axis, series: Series[], guides: NonNullable<Chart["guides"]> }} Curves */

/** There are this many colours. */
const MOST_STATES = 8;
/** A smaller probability would not be seen on a linear axis. */
const LEAST_VISIBLE = 2e-4;
const LEAST_LAST_ENTRY = 4;
/** The room beside the outer bars, in states. */
const X_MARGIN = 0.6;

/** @param {Moment} moment */
function timeLabel({ model, transient, frame, scale }) {
  const time = transient.times[frame];
  return `t = ${scale.name === model.time ? pretty(time) : scale.text(time)}`;
}

/**
 * The last entry that is visible at any time. One range serves all times, so that only the distribution moves.
 * @param {number[][]} distributions
 */
function lastVisibleEntry(distributions) {
  const lastEntry = (distributions.at(-1)?.length ?? 0) - 1;
  const lastOfEach = distributions.map((pmf) => pmf.findLastIndex((probability) => probability > LEAST_VISIBLE));
  return Math.max(Math.min(LEAST_LAST_ENTRY, lastEntry), ...lastOfEach);
}

/**
 * The distribution at one time, with the steady state over it.
 * @param {Moment} moment
 * @returns {Chart}
 */
export function snapshotChart(moment) {
  const { model, scenario, transient, frame, steady } = moment;
  const from = occupancyPlot(model)?.x_from ?? 0;
  const x = occupancyAxis(model);
  const hasNamedStates = Boolean(x.names?.length);
  if (!hasNamedStates) x.range = [from - X_MARGIN, from + lastVisibleEntry(transient.distributions) + X_MARGIN];
  const label = `At ${timeLabel(moment)}`;
  const series = [indexedSeries(transient.distributions[frame], { label, color: 0, style: "mass", from })];
  const accuracies = [transient.accuracy];
  const limit = steady?.distributions[model.occupancy];
  if (limit) {
    // Named states have no order, so no line joins them.
    const style = hasNamedStates ? "marks" : "line";
    series.push(indexedSeries(limit, { label: "Steady state", color: 1, style, from }));
    accuracies.push(steady.accuracy);
  }
  const input = { scenarios: [{ name: "", scenario }] };
  return { x, y: { title: "Probability" }, series, accuracy: accuracyOf(accuracies), input };
}

/** @param {Moment} moment @param {string | undefined} variable @returns {Curves} */
function meanCurve({ transient: { times, means }, steady, scale }, variable) {
  const limit = steady?.measures[`mean_${variable ?? "in_system"}`];
  return {
    y: { title: `Mean ${variable ?? "in system"}` },
    series: [{ label: "", color: 0, style: "trace", x: times.map(scale.show), y: means }],
    guides: limit === undefined ? [] : [{ label: "Steady state", vertical: false, at: limit }],
  };
}

/**
 * Named states have no mean, so the probabilities of the likeliest are followed instead.
 * @param {Moment} moment
 * @param {string[]} names
 * @returns {Curves}
 */
function stateCurves({ transient: { times, distributions }, scale }, names) {
  const curves = names.map((label, state) => ({ label, y: distributions.map((pmf) => pmf[state] ?? 0) }));
  const likeliest = curves.toSorted((a, b) => Math.max(...b.y) - Math.max(...a.y)).slice(0, MOST_STATES);
  const inOrder = curves.filter((curve) => likeliest.includes(curve));
  return {
    y: { title: "Probability of each state" },
    series: inOrder.map((curve, color) => ({ ...curve, color, style: "trace", x: times.map(scale.show) })),
    guides: [],
  };
}

/**
 * The mean against time, with a guide at the moment's time.
 * @param {Moment} moment
 * @param {string | undefined} variable That of a chain with no stations. A queue follows its number in the system.
 * @returns {Chart}
 */
export function evolutionChart(moment, variable) {
  const { model, transient, frame, scale } = moment;
  const { names } = occupancyAxis(model);
  const { y, series, guides } = names?.length ? stateCurves(moment, names) : meanCurve(moment, variable);
  const now = { label: timeLabel(moment), vertical: true, at: scale.show(transient.times[frame]) };
  const x = { title: withUnit(variable ? "Time from the start" : "Time from empty", scale.label) };
  return { x, y, series, guides: [now, ...guides], accuracy: transient.accuracy };
}

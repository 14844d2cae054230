// The sweep that the tab starts with, and the grid that a newly chosen field gets.
import { mainKnobs, valueAt } from "../../form/schema.js";
import { rangeOf } from "../../form/slider.js";

/** The points along the x axis, the curves of a family, and the rows of a heat map. */
export const POINTS = { curve: 40, family: 4, heatMap: 20 };
/** The loads over which an unlimited queue is swept, in steps of 0.025. */
const STABLE_LOADS = { from: 0.05, to: 0.95, points: 37 };
/** Two phases cannot reach a lag-1 correlation of a half. Below the lower limit, nearly any SCV will do. */
const LIMITING_CORRELATIONS = { from: 0.05, below: 0.5 };
/** The sweep starts this many times above the least SCV that is possible. */
const SCV_MARGIN = 1.05;

/**
 * A grid over the range of a field's slider, or else from half to twice its value.
 * @param {Knob} knob
 * @param {Json} scenario
 * @param {number} points
 * @returns {Grid}
 */
export function gridFor({ pointer, field }, scenario, points) {
  const value = Number(valueAt(scenario, pointer)) || 1;
  const [from, to] = rangeOf(field, scenario, value) ?? [value / 2, Math.min(2 * value, field.max)];
  return { field: pointer, from, to, points, log: field.log };
}

/**
 * A two-phase process reaches the correlation r only if its SCV is about 1 / (1 - 2r) or more, so a sweep starts there.
 * @param {Json} scenario
 * @param {string} pointer The SCV's.
 * @returns {Partial<Grid>}
 */
function feasibleScvs(scenario, pointer) {
  const correlation = valueAt(scenario, pointer.replace(/scv$/, "correlation"));
  const isLimiting = correlation >= LIMITING_CORRELATIONS.from && correlation < LIMITING_CORRELATIONS.below;
  return isLimiting ? { from: Math.ceil(SCV_MARGIN / (1 - 2 * correlation)) } : {};
}

/**
 * An unlimited queue's first field scales its load, and most of that field's slider may be unstable.
 * @param {Knob} firstKnob
 * @param {Json} scenario
 * @param {Outline | undefined} outline
 * @returns {Partial<Grid>}
 */
function stableValues({ pointer, field }, scenario, outline) {
  const scalesLoad = field.dimension !== "time" && !field.whole;
  if (!scalesLoad || !outline?.load || outline.stations.every(({ capacity }) => capacity !== null)) return {};
  const valueAtLoad = (/** @type {number} */ load) =>
    Number(((valueAt(scenario, pointer) * load) / outline.load).toPrecision(3));
  const { from, to, points } = STABLE_LOADS;
  return { from: valueAtLoad(from), to: valueAtLoad(to), points, log: false };
}

/**
 * It varies the burstiness, where there is a slider for an SCV, and otherwise the first slider.
 * @param {App} app
 * @returns {Sweep}
 */
export function defaultSweep({ model, view: { scenario }, outline }) {
  const measure = outline?.swept_first ?? model.measures[0].name;
  const sliders = mainKnobs(model, scenario).filter(({ pointer }) => !pointer.startsWith("/units/"));
  if (!sliders.length) return { x: { field: "" }, measure };
  const scv = sliders.find(({ pointer }) => pointer.endsWith("/scv"));
  const knob = scv ?? sliders[0];
  const x = gridFor(knob, scenario, POINTS.curve);
  if (scv) Object.assign(x, feasibleScvs(scenario, scv.pointer));
  if (knob === sliders[0]) Object.assign(x, stableValues(knob, scenario, outline));
  return { x, measure };
}

// The charts under the animation: the recent sample path, and a histogram that settles onto the solved distribution.
import { indexedSeries, occupancyAxis, occupancyPlot } from "../../charts/distribution.js";
import { accuracyOf, withUnit } from "../../format.js";
import { staircase, STRIP_STEPS, topOfAxis } from "./sample-path.js";

/** @import { Lane } from "./lane.js" */

const SOLVED_LABELS = { exact: "Exact", simulated: "Long run", approximate: "Approximate" };
/** The axis is this many times as high as its top value, so that a full queue stays clear of the frame. */
const HEADROOM = 1.04;
/** An axis must not be empty, as it would be before the first step. */
const LEAST_SPAN = 1e-9;

/**
 * Two lanes avoid the first two colours, which stand for streams in the picture.
 * @param {Lane[]} lanes
 * @param {number} index
 */
const colorOf = (lanes, index) => (lanes.length > 1 ? 2 + index : 0);

/** @param {Lane[]} lanes @param {Model} model @returns {Axis} */
function heightAxis(lanes, model) {
  const stations = lanes[0].run?.outline.stations ?? [{ capacity: null }];
  const variable = stations.length ? undefined : occupancyPlot(model);
  if (variable) return { title: variable.x_label, whole: true, names: variable.x_names };
  const capacity = stations.reduce((sum, station) => sum + (station.capacity ?? Infinity), 0);
  const samples = lanes.flatMap((lane) => lane.samples);
  return { title: "In the system", whole: true, range: [0, HEADROOM * topOfAxis(samples, capacity)] };
}

/** @param {Lane[]} lanes @param {Model} model @param {import("../../units.js").Scale} timeScale @returns {Chart} */
export function stripChart(lanes, model, timeScale) {
  /** @type {Series[]} */
  const series = lanes.map(({ label, samples }, index) => {
    const { x, y } = staircase(samples);
    return { label, color: colorOf(lanes, index), style: "trace", x: x.map(timeScale.show), y };
  });
  const ages = series.map(({ x: [oldest = 0] }) => -oldest);
  const span = model.time === "slots" ? timeScale.show(STRIP_STEPS) : Math.max(...ages, LEAST_SPAN);
  const x = { title: withUnit("Time before now", timeScale.label), range: /** @type {Interval} */ ([-span, 0]) };
  return { x, y: heightAxis(lanes, model), series, accuracy: "simulated" };
}

/** @param {Lane[]} lanes @param {Model} model @returns {Chart} */
export function histogram(lanes, model) {
  const from = occupancyPlot(model)?.x_from;
  const series = lanes.flatMap(({ label: laneLabel, report, observed }, index) => {
    const color = colorOf(lanes, index);
    const labelFor = (/** @type {string} */ kind) => (laneLabel ? `${laneLabel}, ${kind.toLowerCase()}` : kind);
    const points = indexedSeries(observed, { label: labelFor("Observed"), color, style: "points", from });
    const solved = report?.distributions[model.occupancy];
    if (!solved) return [points];
    const label = labelFor(SOLVED_LABELS[report.accuracy]);
    return [indexedSeries(solved, { label, color, style: "mass", from }), points];
  });
  const [{ run }] = lanes;
  return {
    x: occupancyAxis(model),
    y: { title: "Probability" },
    series,
    accuracy: accuracyOf([...lanes.map(({ report }) => report?.accuracy ?? ""), "simulated"]),
    input: { scenarios: [{ name: "", scenario: run?.scenario }], seed: run?.seed },
  };
}

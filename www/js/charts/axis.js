// Between the values on a drawn axis and positions along it. The ends of a log axis are base-10 logarithms.

/**
 * Where a value lies along an axis, from 0 at its low end to 1 at its high end.
 * @param {Scale} scale
 * @param {number} value
 */
export const fractionOf = ({ low, high, log }, value) => ((log ? Math.log10(value) : value) - low) / (high - low);

/**
 * The values at the two ends of an axis.
 * @param {Scale} scale
 * @returns {Interval}
 */
export const endsOf = ({ low, high, log }) => (log ? [10 ** low, 10 ** high] : [low, high]);

/**
 * The index of the value that is drawn nearest to a position.
 * @param {number[]} values
 * @param {Scale} scale
 * @param {number} fraction
 */
export function nearestIndex(values, scale, fraction) {
  const distance = (/** @type {number} */ index) => Math.abs(fractionOf(scale, values[index]) - fraction);
  return values.reduce((best, _, index) => (distance(index) < distance(best) ? index : best), 0);
}

/**
 * The value that is drawn nearest to a position.
 * @param {number[]} values
 * @param {Scale} scale
 * @param {number} fraction
 */
export const nearestValue = (values, scale, fraction) => values[nearestIndex(values, scale, fraction)];

/** @param {Interval | undefined} range @param {number} factor @returns {Interval | undefined} */
export const scaledRange = (range, factor) => range && [range[0] * factor, range[1] * factor];

/**
 * A chart with the view's Log and Lock axes switches applied. On a heat map, Log applies to the colours.
 * @param {Chart} chart
 * @param {Pick<View, "log" | "lock">} switches
 * @returns {Chart}
 */
export function withSwitches(chart, { log, lock }) {
  const isLog = log ?? Boolean((chart.heat ?? chart.y).log);
  if (chart.heat) return { ...chart, heat: { ...chart.heat, log: isLog } };
  // A range that was chosen for a linear axis does not suit a log axis, nor the reverse.
  const unlockedRange = isLog === Boolean(chart.y.log) ? chart.y.range : undefined;
  return {
    ...chart,
    x: { ...chart.x, range: lock?.x ?? chart.x.range },
    y: { ...chart.y, log: isLog, range: scaledRange(lock?.y, chart.perLockedUnit ?? 1) ?? unlockedRange },
  };
}

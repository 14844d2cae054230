// The arithmetic of a sizing question, and the grid for the curve around its answer.

/** @import { Answer } from "../../../web.js" */

/** The points of the curve around an answer. */
const POINTS = 25;
/** The curve reaches half the answer to each side, and for a whole number at least this far. */
const LEAST_WHOLE_REACH = 4;
/** With no answer, the curve ends at this value or at ten times its start, whichever is more. */
const LEAST_END = 1000;

/**
 * Which of a question's two keys holds its target.
 * @param {Sizing} size
 */
export const boundOf = (size) => (size.at_least === undefined ? "at_most" : "at_least");

/** @param {Sizing} size */
export const targetOf = (size) => size[boundOf(size)] ?? 0;

/**
 * Whether a whole confidence interval lies on the wrong side of the target.
 * @param {Sizing} size
 * @param {Interval} interval
 */
export const missesTarget = (size, [low, high]) =>
  boundOf(size) === "at_most" ? low > targetOf(size) : high < targetOf(size);

/**
 * Where a rate is shown as a mean time, the smallest rate is the largest time.
 * @param {NonNullable<Sizing["goal"]>} goal
 * @param {{ isInverse: boolean } | undefined} scale
 */
export function goalAsShown(goal, scale) {
  if (!scale?.isInverse) return goal;
  return goal === "smallest" ? "largest" : "smallest";
}

/**
 * Values around the answer, which is one of them. With no answer they span what was searched.
 * @param {Pick<Answer, "value" | "searched">} answer
 * @param {Knob} knob
 * @returns {Grid}
 */
export function gridAround({ value, searched: [least, most] }, { pointer, field: { whole, min, max } }) {
  if (value === null) {
    const to = Math.min(most, Math.max(LEAST_END, 10 * least));
    return { field: pointer, from: least, to, points: POINTS, log: least > 0 };
  }
  const reach = whole ? Math.max(LEAST_WHOLE_REACH, Math.ceil(value / 2)) : value / 2 || 1;
  // Values below those that were searched are refused, as too few servers are, and would leave holes in the curve.
  const from = Math.max(min, least, value - reach);
  const step = (Math.min(max, value + reach) - from) / (POINTS - 1);
  const evenlySpaced = Array.from({ length: POINTS }, (_, index) => from + index * step);
  // A whole answer is shown with its neighbours. Any other takes the place of the nearest point.
  const others = whole
    ? [...evenlySpaced.map(Math.round), value - 1, value + 1]
    : evenlySpaced.filter((other) => Math.abs(other - value) > step / 2).map((other) => Number(other.toPrecision(12)));
  const allowed = others.filter((other) => other >= min && other <= max);
  return { field: pointer, values: [...new Set([...allowed, value])].sort((a, b) => a - b) };
}

// The recent sample path of a simulation, as the strip chart draws it.

/** @typedef {{ time: number, present: number }} Sample The number in the system just after a step. */

/** The strip chart shows this many of the latest steps. */
export const STRIP_STEPS = 400;
const LEAST_TOP = 4;
/** The axis reaches up to a capacity that is at most this, or at most this many times the highest sample. */
const SHOWN_CAPACITY = { always: 64, timesHighest: 4 };

/**
 * The corners of a step function. Each x is the time before the last sample, so none is positive.
 * @param {Sample[]} samples
 */
export function staircase(samples) {
  const now = samples.at(-1)?.time ?? 0;
  return {
    x: samples.flatMap(({ time }) => [time - now, time - now]),
    y: samples.flatMap(({ present }, index) => [samples[Math.max(index - 1, 0)].present, present]),
  };
}

/**
 * The top of the axis is the capacity, if that is in reach. Otherwise it is a power of two, which seldom changes.
 * @param {Sample[]} samples
 * @param {number} capacity Infinity if there is no limit.
 */
export function topOfAxis(samples, capacity) {
  const numbers = samples.map(({ present }) => present);
  const highest = Math.max(LEAST_TOP, ...numbers);
  const isInReach = capacity <= SHOWN_CAPACITY.always || capacity <= SHOWN_CAPACITY.timesHighest * highest;
  // Samples from before the capacity was lowered can lie above it.
  return isInReach ? Math.max(capacity, ...numbers) : 2 ** Math.ceil(Math.log2(highest));
}

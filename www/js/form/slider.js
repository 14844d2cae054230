// The range of a field's slider, and the round values along it at which it stops.

/** The range is sampled at this many equal steps. Samples that round to the same value are one stop. */
const SAMPLES = 200;
/** A linear slider steps by the largest power of ten that gives at least this many steps. */
const FEWEST_STEPS = 40;

/**
 * The slider's range, moved if necessary to hold `value`. A description gives it for a service time near 1, so with
 * real units it moves by powers of ten. Otherwise its top doubles, so that the first touch does not throw a large value
 * away.
 * @param {NumberField} field
 * @param {Json} scenario
 * @param {Json} value
 * @returns {Interval | null}
 */
export function rangeOf({ slider, whole, dimension, max }, scenario, value) {
  if (!slider || !(value > 0)) return slider;
  const [low, high] = slider;
  const followsTimeUnit = !whole && scenario.units && ["time", "rate"].includes(dimension);
  if (!followsTimeUnit) {
    if (value <= high || value > max) return slider;
    const doublings = Math.ceil(Math.log2(value / high));
    return [low, Math.min(high * 2 ** doublings, max)];
  }
  // On a slider that starts at 0, a value in the first hundredth could hardly be moved.
  const isInside = value <= high && value >= (low || high / 100);
  const topOfFirstDecade = Math.min(high, 10 * (low || high));
  const decades = isInside ? 0 : Math.ceil(Math.log10(value / topOfFirstDecade));
  return [low * 10 ** decades, high * 10 ** decades];
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} fraction How far along the slider.
 */
const logarithmicStop = (low, high, fraction) => Number((low * (high / low) ** fraction).toPrecision(2));

/**
 * @param {number} low
 * @param {number} high
 * @param {number} fraction How far along the slider.
 */
function linearStop(low, high, fraction) {
  const step = 10 ** Math.floor(Math.log10((high - low) / FEWEST_STEPS));
  const steps = Math.round((low + (high - low) * fraction) / step);
  return Number((steps * step).toPrecision(6));
}

/**
 * The stops in model units. They are distinct, and in the unit of `scale` they are round and rising.
 * @param {NumberField} field
 * @param {Interval | null} range
 * @param {import("../units.js").Scale} scale
 */
export function stopsOf({ log, whole, max }, range, scale) {
  if (!range) return [];
  const usesScale = !whole && range.every((end) => Number.isFinite(scale.show(end)));
  const [low, high] = usesScale ? range.map(scale.show).sort((a, b) => a - b) : range;
  const stopAt = log || (usesScale && scale.isInverse) ? logarithmicStop : linearStop;
  const stops = Array.from({ length: SAMPLES + 1 }, (_, sample) => {
    const value = stopAt(low, high, sample / SAMPLES);
    const shown = Math.min(Math.max(whole ? Math.round(value) : value, low), high);
    return Math.min(usesScale ? scale.read(shown) : shown, max);
  });
  return [...new Set(stops)];
}

/**
 * The index of the stop nearest to `value`.
 * @param {number[]} stops
 * @param {number} value
 */
export const nearestStop = (stops, value) =>
  stops.reduce((best, stop, index) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? index : best), 0);

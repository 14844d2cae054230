// The values along a field's slider.

const POSITIONS = 200;

/**
 * A slider's range is written for a service time near 1. In real units it moves by powers of ten to hold the value.
 * Otherwise it doubles until it does, so that the first touch does not throw a large value away.
 * @param {NumberField} field @param {Json} scenario @param {Json} value @returns {Interval | null}
 */
export function rangeOf({ slider, whole, dimension, max }, scenario, value) {
  if (!slider || !(value > 0)) return slider;
  const [low, high] = slider;
  if (whole || !scenario.units || !["time", "rate"].includes(dimension))
    return value > high && value <= max ? [low, Math.min(high * 2 ** Math.ceil(Math.log2(value / high)), max)] : slider;
  const isInside = value <= high && value >= (low || high / 100);
  const power = isInside ? 0 : Math.ceil(Math.log10(value / Math.min(high, 10 * (low || high))));
  return [low * 10 ** power, high * 10 ** power];
}

/** In the model's units. They are distinct, and round and rising as they are shown. @param {NumberField} field @param {Interval | null} range @param {import("../units.js").Scale} scale */
export function stopsOf({ log, whole, max }, range, scale) {
  if (!range) return [];
  const isScaled = !whole && range.every((end) => Number.isFinite(scale.show(end)));
  const [low, high] = isScaled ? range.map(scale.show).sort((a, b) => a - b) : range;
  const grain = 10 ** Math.floor(Math.log10((high - low) / 40));
  const stop = (/** @type {number} */ share) => {
    const value =
      log || (isScaled && scale.isInverse)
        ? Number((low * (high / low) ** share).toPrecision(2))
        : Number((Math.round((low + (high - low) * share) / grain) * grain).toPrecision(6));
    const shown = Math.min(Math.max(whole ? Math.round(value) : value, low), high);
    return Math.min(isScaled ? scale.read(shown) : shown, max);
  };
  return [...new Set(Array.from({ length: POSITIONS + 1 }, (_, index) => stop(index / POSITIONS)))];
}

/** The place of the stop nearest to `value`. @param {number[]} stops @param {number} value */
export const nearestStop = (stops, value) =>
  stops.reduce((best, stop, index) => (Math.abs(stop - value) < Math.abs(stops[best] - value) ? index : best), 0);

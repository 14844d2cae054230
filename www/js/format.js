// Numbers as text.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** A value that is further from 1 shows its distance with three digits. */
const NEAR = 1e-3;
/** A solver's rounding errors add up to less than this. */
const NOISE = 5e-13;
/** From the strongest claim to the weakest. */
const ACCURACIES = ["exact", "simulated", "approximate"];

/** `value` to a number of significant digits, in a form that can be typed back. @param {number} value */
export function plain(value, digits = 12) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** The digits that keep two of the distance from 1, or from 100 (%) below it. `readable` in text.rs follows the same rule. @param {number} value @param {number} doubt */
function digitsNearFull(value, doubt) {
  const full = value > 2 && value < 100 ? 100 : 1;
  const distance = Math.abs(value / full - 1);
  if (!(distance >= NOISE && distance < NEAR)) return 0;
  const placeOf = (/** @type {number} */ size) => Math.ceil(-Math.log10(size));
  return Math.min(placeOf(distance) + 1, placeOf(doubt / full)) + (value > full ? 1 : 0);
}

/**
 * `value` for reading, with a power of ten where it is tiny or huge. Next to 1 it gets more digits, so that an
 * availability of 0.999996 is not called 1. One or two digits ask for a rough size, and get no more.
 * @param {number} value @param {number} [least] Significant digits.
 * @param {number} [doubt] How far the value may be off. No digit finer than that is added.
 */
export function pretty(value, least = 4, doubt = 0) {
  const digits = least > 2 ? Math.max(least, digitsNearFull(value, doubt)) : least;
  const [mantissa, power] = (
    Number.isInteger(value) && Math.abs(value) < 1e9 ? String(value) : plain(value, digits)
  ).split("e");
  const raised = power?.replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return mantissa.replace("-", "−") + (raised ? ` × 10${raised}` : "");
}

/** @param {string} label @param {string} unit */
export const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);

/** The `doubt` with which a measure is shown. Only a pure number has a distance from 1 worth more digits. @param {Result} report @param {string} name @param {string | undefined} unit */
export function doubtOf({ intervals, error_bound }, name, unit) {
  if (unit) return Infinity;
  const interval = intervals?.[name];
  return interval ? (interval[1] - interval[0]) / 2 : (error_bound ?? 0);
}

/** The weakest accuracy that any of `labels` names. @param {string[]} labels */
export const weakest = (labels) => ACCURACIES.findLast((own) => labels.some((label) => label.includes(own))) ?? "";

/** The distinct accuracies of several results, such as "exact and simulated". @param {string[]} accuracies */
export const accuracyOf = (accuracies) => new Intl.ListFormat("en-GB").format(new Set(accuracies.filter(Boolean)));

/** Such as "155.5 Mbit/s". @param {number} bitsPerSecond */
export function bitRate(bitsPerSecond) {
  const prefixes = ["", "k", "M", "G", "T"];
  const thousands = Math.min(Math.max(Math.floor(Math.log10(bitsPerSecond) / 3), 0), prefixes.length - 1);
  return `${pretty(bitsPerSecond / 1000 ** thousands)} ${prefixes[thousands]}bit/s`;
}

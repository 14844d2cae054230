// Formats numbers, units and accuracies as text.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** Within this distance of 1 a value gets extra digits. Further away, three digits already show the distance. */
const NEAR_ONE = 1e-3;
/** A solver's rounding errors add up to less than this. */
const ROUNDING_NOISE = 5e-13;
/** Sizes outside this range are written with an exponent. */
const SMALLEST_DECIMAL = 1e-4;
const LARGEST_DECIMAL = 1e9;
/** From the strongest claim to the weakest. */
const ACCURACIES = ["exact", "simulated", "approximate"];

/** `value` to a number of significant digits, in a form that can be typed back. @param {number} value */
export function plain(value, digits = 12) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const needsExponent = size !== 0 && (size < SMALLEST_DECIMAL || size >= LARGEST_DECIMAL);
  return needsExponent ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** The decimal place of the first significant digit: 3 for 0.002. @param {number} size */
const decimalPlaceOf = (size) => Math.ceil(-Math.log10(size));

/**
 * The significant digits needed to show two digits of the distance from 1, or from 100 for a percentage just below it.
 * It is 0 for a value that is near neither. `readable` in text.rs follows the same rule.
 * @param {number} value
 * @param {number} errorBound
 */
function digitsNearOne(value, errorBound) {
  const whole = value > 2 && value < 100 ? 100 : 1;
  const distance = Math.abs(value / whole - 1);
  if (!(distance >= ROUNDING_NOISE && distance < NEAR_ONE)) return 0;
  const decimals = Math.min(decimalPlaceOf(distance) + 1, decimalPlaceOf(errorBound / whole));
  return value > whole ? decimals + 1 : decimals;
}

/**
 * `value` for reading, with a power of ten where it is tiny or huge. Next to 1 it gets more digits, so that an
 * availability of 0.999996 is not shown as 1.
 * @param {number} value
 * @param {number} [leastDigits] Significant digits. One or two ask for a rough size, and get no more.
 * @param {number} [errorBound] How far the value may be off. No digit finer than that is added.
 */
export function pretty(value, leastDigits = 4, errorBound = 0) {
  const digits = leastDigits > 2 ? Math.max(leastDigits, digitsNearOne(value, errorBound)) : leastDigits;
  const isShortInteger = Number.isInteger(value) && Math.abs(value) < LARGEST_DECIMAL;
  const text = isShortInteger ? String(value) : plain(value, digits);
  const [mantissa, exponent] = text.split("e");
  const superscript = exponent?.replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return mantissa.replace("-", "−") + (superscript ? ` × 10${superscript}` : "");
}

/** @param {string} label @param {string} unit */
export const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);

/**
 * The error bound to give `pretty` for a measure: half its confidence interval, or else the solver's bound. A measure
 * with a unit gets no extra digits, since its distance from 1 means nothing.
 * @param {Result} report
 * @param {string} name
 * @param {string | undefined} unit
 */
export function errorBoundOf({ intervals, error_bound }, name, unit) {
  if (unit) return Infinity;
  const interval = intervals?.[name];
  return interval ? (interval[1] - interval[0]) / 2 : (error_bound ?? 0);
}

/** The weakest accuracy that any of `labels` names. @param {string[]} labels */
export const weakest = (labels) =>
  ACCURACIES.findLast((accuracy) => labels.some((label) => label.includes(accuracy))) ?? "";

/** The distinct accuracies of several results, such as "exact and simulated". @param {string[]} accuracies */
export const accuracyOf = (accuracies) => new Intl.ListFormat("en-GB").format(new Set(accuracies.filter(Boolean)));

/** Such as "155.5 Mbit/s". @param {number} bitsPerSecond */
export function bitRate(bitsPerSecond) {
  const prefixes = ["", "k", "M", "G", "T"];
  const thousands = Math.min(Math.max(Math.floor(Math.log10(bitsPerSecond) / 3), 0), prefixes.length - 1);
  return `${pretty(bitsPerSecond / 1000 ** thousands)} ${prefixes[thousands]}bit/s`;
}

// Numbers and units as text.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** `value` to a number of significant digits, in a form that can be typed back. @param {number} value */
export function plain(value, digits = 12) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** `value` for reading, with a power of ten where it is tiny or huge. @param {number} value */
export function pretty(value, digits = 4) {
  const [mantissa, power] = (
    Number.isInteger(value) && Math.abs(value) < 1e9 ? String(value) : plain(value, digits)
  ).split("e");
  const raised = power?.replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return mantissa.replace("-", "−") + (raised ? ` × 10${raised}` : "");
}

/** @param {string} label @param {string} unit */
export const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);

/** The power of time in each unit that real units can replace. */
const TIME_POWERS = new Map([
  ["slots", 1],
  ["time units", 1],
  ["slots²", 2],
  ["time units²", 2],
  ["per time unit", -1],
]);

/** @type {[string, number][]} */
const TIME_UNITS = [
  ["d", 86400],
  ["h", 3600],
  ["min", 60],
  ["s", 1],
  ["ms", 1e-3],
  ["µs", 1e-6],
  ["ns", 1e-9],
];

/** @param {string} unit @returns {"plain" | "time" | "rate"} */
export function dimensionOf(unit) {
  const power = TIME_POWERS.get(unit);
  return power === 1 ? "time" : power === -1 ? "rate" : "plain";
}

/**
 * How to show values of `unit` when the model's time unit lasts `seconds`.
 * @param {string} unit @param {number | null | undefined} seconds
 * @param {number} [typical] A value that should come out at a handy size.
 * @returns {{ unit: string, factor: number }}
 */
export function realUnit(unit, seconds, typical) {
  const power = TIME_POWERS.get(unit);
  if (!power || !seconds) return { unit, factor: 1 };
  const span = typical && power > 0 ? typical ** (1 / power) * seconds : seconds;
  const [name, length] = TIME_UNITS.find(([, length]) => span >= length * 0.999) ?? ["ns", 1e-9];
  return { unit: power < 0 ? `per ${name}` : power === 2 ? `${name}²` : name, factor: (seconds / length) ** power };
}

/** A value with its unit, in real time if there is one. @param {number} value @param {string} unit @param {number | null} [seconds] */
export function quantity(value, unit, seconds, digits = 4) {
  const real = realUnit(unit, seconds, value);
  return { number: pretty(value * real.factor, digits), unit: real.unit };
}

/** The distinct accuracies of several results, such as "exact and simulated". @param {string[]} accuracies */
export const accuracyOf = (accuracies) => new Intl.ListFormat("en-GB").format(new Set(accuracies.filter(Boolean)));

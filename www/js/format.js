// Numbers as text.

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

/** The distinct accuracies of several results, such as "exact and simulated". @param {string[]} accuracies */
export const accuracyOf = (accuracies) => new Intl.ListFormat("en-GB").format(new Set(accuracies.filter(Boolean)));

// Whether an approximation agrees with a simulation, and the sentence that says so.
import { pretty } from "../format.js";

/**
 * One measure, found both ways.
 * @typedef {object} Compared
 * @property {Measure} measure
 * @property {import("../units.js").Scale} scale
 * @property {number} approximate
 * @property {number} simulated
 * @property {Interval} interval The simulation's 95% confidence interval.
 */

/** A relative difference of less than this is not worth an alarm, however long the run. */
const TOLERANCE = 0.05;
/** From this ratio on, an error is stated as a factor and not in per cent. */
const LEAST_FACTOR = 1.5;
const MOST_DISAGREEMENTS = 2;

/** @param {Compared} compared */
const disagrees = ({ approximate, interval: [low, high] }) =>
  approximate < low * (1 - TOLERANCE) || approximate > high * (1 + TOLERANCE);

/**
 * Such as "12% too low" or "3 times too high".
 * @param {Compared} compared
 */
function errorInWords({ approximate, simulated }) {
  const direction = approximate < simulated ? "too low" : "too high";
  const ratio = Math.max(simulated / approximate, approximate / simulated);
  if (!Number.isFinite(ratio)) return direction;
  if (ratio >= LEAST_FACTOR) return `${pretty(ratio, 2)} times ${direction}`;
  return `${pretty(100 * Math.abs(approximate / simulated - 1), 2)}% ${direction}`;
}

/** @param {Compared} compared */
function simulatedInWords({ measure, scale, simulated, interval: [low, high] }) {
  const label = measure.label.toLowerCase();
  if (!simulated) return `${label} below ${scale.text(high, 2)}`;
  // Only a pure number earns further digits for being near 1.
  const errorBound = measure.unit ? Infinity : (high - low) / 2;
  const end = (/** @type {number} */ value) => pretty(scale.show(value), 3, errorBound);
  return `${label} ${scale.text(simulated, 3, errorBound)} (${end(low)} to ${end(high)})`;
}

/**
 * @param {Compared[]} measures The main one first.
 * @param {(interval: Interval) => boolean} [missesTarget] For a main measure that was sized to a target.
 * @returns {SimulationCheck}
 */
export function verdictOn(measures, missesTarget) {
  const [main] = measures;
  if (!main) return { text: "", disagrees: false };
  const disagreeing = measures.filter(disagrees).slice(0, MOST_DISAGREEMENTS);
  if (disagreeing.length) {
    const phrases = disagreeing.map((one) => `${simulatedInWords(one)}, so the approximation is ${errorInWords(one)}`);
    return { text: `A simulation disagrees: ${phrases.join("; ")}.`, disagrees: true };
  }
  if (missesTarget?.(main.interval))
    return { text: `In a simulation this misses the target: ${simulatedInWords(main)}.`, disagrees: true };
  const verdict = main.simulated
    ? `A simulation agrees within ${100 * TOLERANCE}%`
    : "A simulation is too short to tell";
  return { text: `${verdict}: ${simulatedInWords(main)}.`, disagrees: false };
}

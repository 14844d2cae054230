// An approximation that the user did not ask for is set beside a simulation.
import { methodsOf } from "../app.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";

const ARRIVALS = 2e6;
/** A difference of less than this share is not worth an alarm, however long the run. */
const TOLERANCE = 0.05;

/** @param {Model} model @param {Json} scenario @param {string} accuracy @param {string} [method] */
export const isFallback = (model, scenario, accuracy, method) =>
  accuracy === "approximate" && method !== "exact" && methodsOf(model).length > 0 && !scenario.method;

/**
 * Simulates `scenario`, and says in a sentence whether `values` hold up.
 * @param {import("../app.js").App} app @param {Json} scenario @param {[string, number][]} values Measures by name, the main one first.
 * @param {Job} job @param {(interval: Interval) => boolean} [missesTarget] For a value that was sized to a target.
 * @returns {Promise<{ text: string, disagrees: boolean }>}
 */
export async function checkBySimulation(app, scenario, values, job, missesTarget) {
  /** @type {Result} */
  const { measures, intervals = {} } = await app.pool.run({ op: "simulate", scenario, arrivals: ARRIVALS }, job);
  const units = new Units({ scenario, typed_in: app.view.typed_in });
  const compared = values.flatMap(([name, value]) => {
    const measure = app.modelOf(scenario).measures.find((measure) => measure.name === name);
    if (!measure || !intervals[name]) return [];
    const [[low, high], seen, scale] = [intervals[name], measures[name], units.ofMeasure(measure.unit)];
    const isOff = value < low * (1 - TOLERANCE) || value > high * (1 + TOLERANCE);
    const ratio = Math.max(seen / value, value / seen);
    const size = !Number.isFinite(ratio)
      ? ""
      : ratio < 1.5
        ? `${pretty(100 * Math.abs(value / seen - 1), 2)}% `
        : `${pretty(ratio, 2)} times `;
    const doubt = measure.unit ? Infinity : (high - low) / 2;
    const range = seen
      ? `${scale.text(seen, 3, doubt)} (${pretty(scale.show(low), 3, doubt)} to ${pretty(scale.show(high), 3, doubt)})`
      : `below ${scale.text(high, 2)}`;
    const verdict = isOff ? `, so the approximation is ${size}too ${value < seen ? "low" : "high"}` : "";
    return [{ isOff, isSeen: seen !== 0, text: `${measure.label.toLowerCase()} ${range}${verdict}` }];
  });
  const off = compared.filter(({ isOff }) => isOff);
  const [main] = compared;
  if (off.length)
    return {
      text: `A simulation disagrees: ${off
        .slice(0, 2)
        .map(({ text }) => text)
        .join("; ")}.`,
      disagrees: true,
    };
  if (main && missesTarget?.(intervals[values[0][0]]))
    return { text: `In a simulation this misses the target: ${main.text}.`, disagrees: true };
  const verdict = main?.isSeen ? `A simulation agrees within ${100 * TOLERANCE}%` : "A simulation is too short to tell";
  return { text: main ? `${verdict}: ${main.text}.` : "", disagrees: false };
}

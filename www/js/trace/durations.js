// The units in which a trace's times are shown and typed. The trace program itself counts in seconds.
import { Units } from "../units.js";
import { readQuantity } from "../wasm.js";

/**
 * The units of a scenario that has only a unit of time.
 * @param {number} [length] In seconds.
 */
const unitsOfLength = (length) => new Units({ scenario: { model: "", units: { time: "s", length } } });

/**
 * The unit that suits a length of time, as a scale on which that length is 1.
 * @param {number} seconds
 */
const scaleFor = (seconds) => unitsOfLength(seconds).ofMeasure("time units");

/**
 * Such as "2.5 min".
 * @param {number} seconds
 */
export const durationText = (seconds) => scaleFor(seconds).text(1);

/**
 * The name and the length of the unit that suits a length of time.
 * @param {number} seconds
 */
export function timeUnitFor(seconds) {
  const { name, one } = scaleFor(seconds);
  return { name, seconds: seconds * one };
}

/**
 * The unit that the service time was typed in, or else one that suits it.
 * @param {import("./queue.js").Stated} stated
 * @param {number} seconds
 */
export function serviceScale({ service }, seconds) {
  const units = unitsOfLength();
  return units.named(service?.unit ?? scaleFor(seconds).name, "time") ?? units.ofStored("time units");
}

/**
 * Reads a typed length of time. It gives nothing for one that needs more to be known, such as "3 slots".
 * @param {string} text
 */
export function readDuration(text) {
  const reading = readQuantity(text, "time", { seconds: 1 });
  return "value" in reading ? { seconds: reading.value, unit: reading.unit ?? undefined } : undefined;
}

// Reads a quantity that is typed into a box, such as "20 ms" or "70%". Rust parses the text. This module supplies the
// view's units, and puts what the text changes, such as a newly adopted time unit, back into the view.
import { plain, pretty } from "../format.js";
import { roundedToFit, slotRounding, withTypedIn } from "../meaning.js";
import { tidy, Units } from "../units.js";
import { readQuantity } from "../wasm.js";
import { valueAt, withValue } from "./schema.js";

/** @typedef {import("../../web.js").Quantity} Parsed */
/**
 * `isInForm` marks a box of the main form, where a speed may change the link rate.
 * @typedef {Measured & { whole?: boolean, isInForm?: boolean }} Box
 */

/** The significant digits of a number in a box. */
const BOX_DIGITS = 10;
/** The significant digits with which a hint repeats a typed value. */
const ECHO_DIGITS = 6;

/** Thrown for text that can be read once the user has said something more, such as the size of a packet. */
export class Question extends Error {
  /** @param {{ need: Need, question: string }} asked */
  constructor({ need, question }) {
    super(question);
    this.need = need;
  }
}

/**
 * A value as a box shows it. One that is not a number can come from a file, and is shown as JSON.
 * @param {Json} value
 */
export function boxText(value) {
  if (typeof value === "number") return plain(value, BOX_DIGITS);
  return value === undefined || value === null ? "" : JSON.stringify(value);
}

/**
 * Joins the sentences that are present into a hint, to which more text can be appended.
 * @param {(string | false | undefined)[]} sentences
 */
export const asSentences = (sentences) => sentences.map((sentence) => (sentence ? `${sentence}. ` : "")).join("");

/**
 * @param {Units} units
 * @param {string} key
 * @param {Box} field
 * @param {string} text
 * @returns {Parsed}
 */
function parse(units, key, { dimension }, text) {
  const isUnitless = dimension === "plain" || dimension === "count";
  const clock = isUnitless ? undefined : units.clockAt(key);
  if (clock && !clock.service_time && units.clock.service_time && /erl/i.test(text))
    throw new Error("cannot be in erlangs, since these arrivals have no one service time. Type a rate");
  const outcome = readQuantity(text, dimension, clock);
  if ("need" in outcome) throw new Question(outcome);
  return outcome;
}

/**
 * "9k" is 9000 bytes and "70%" is 0.7, whatever unit stands beside the box.
 * @param {Parsed} parsed
 * @param {Box} field
 * @param {string} text
 */
function statesUnit(parsed, { dimension }, text) {
  const hasPrefix = ["bit_rate", "bytes"].includes(dimension) && /[kmgt]\s*$/i.test(text);
  return parsed.unit !== null || text.includes("%") || hasPrefix;
}

/**
 * The value in model units, rounded where it must be whole, with a remark on that rounding.
 * @param {Units} units
 * @param {string} key
 * @param {Box} field
 * @param {Parsed} parsed
 * @param {boolean} hasUnit
 * @returns {{ value: number, rounding?: string }}
 */
function inModelUnits(units, key, field, parsed, hasUnit) {
  const boxScale = units.ofField(field, key);
  if (parsed.value === 0 && !hasUnit && boxScale.isInverse) throw new Error(`must be more than 0 ${boxScale.name}`);
  const exact = hasUnit || parsed.value === 0 ? parsed.value : boxScale.read(parsed.value);
  const scale = hasUnit ? units.named(parsed.unit ?? undefined, field.dimension, key) : boxScale;
  const isConverted = scale && (hasUnit || scale.one !== 1);
  if (!isConverted) return { value: exact };

  const value = roundedToFit(units, field, scale, exact);
  const rounding = value > 0 && units.clocks.links.includes(key) && slotRounding(scale, value);
  if (rounding && value < 0.5) throw new Error(rounding);
  if (rounding) return { value, rounding };
  if (!hasUnit || value === exact) return { value };
  if (value === 0 && exact > 0) throw new Error(`holds only ${pretty(exact)} of a packet`);
  return field.dimension === "room" ? { value, rounding: `${pretty(exact, ECHO_DIGITS)} is rounded down` } : { value };
}

/**
 * Reads `text` as a value in model units. A bare number is in the unit that stands beside its box. The view that is
 * returned remembers a typed unit, and has adopted it if it had no real units. It does not yet hold the value.
 * @param {View} view
 * @param {string} key
 * @param {Box} field
 * @param {string} text
 * @returns {{ value: number, view: View, hasUnit: boolean, remarks: string[] }}
 */
export function readTyped(view, key, field, text) {
  const units = new Units(view);
  const parsed = parse(units, key, field, text);
  const isSpeed = parsed.is_inverse && parsed.value > 0;
  if (field.isInForm && isSpeed && units.setsLinkRate(key)) return withFirstLinkAt(view, key, parsed.value);
  const hasUnit = statesUnit(parsed, field, text);
  const { value, rounding } = inModelUnits(units, key, field, parsed, hasUnit);
  const remarks = [parsed.assumed, rounding].filter((remark) => typeof remark === "string");
  if (parsed.adopted) {
    view = withValue(view, "/scenario/units", { time: parsed.adopted });
    remarks.push(`The other rates and times now count in ${new Units(view).ofStored("time units").name}`);
  }
  if (hasUnit) view = withTypedIn(view, key, parsed.unit ?? undefined);
  return { value, view, hasUnit, remarks };
}

/**
 * A speed that is typed at the first link becomes the link rate. If other links follow, the slot keeps its length as
 * nearly as it can, so that they keep their speeds.
 * @param {View} view
 * @param {string} key
 * @param {number} exactSlots The slots that a packet takes at that speed.
 */
function withFirstLinkAt(view, key, exactSlots) {
  const oldSlots = valueAt(view.scenario, key);
  const rate = tidy((view.scenario.units.link_rate * oldSlots) / exactSlots);
  const hasOtherLinks = new Units(view).clocks.links.length > 1;
  const value = hasOtherLinks ? Math.max(1, Math.round(exactSlots)) : oldSlots;
  const changed = withValue(withValue(view, "/scenario/units/link_rate", rate), `/scenario${key}`, value);
  return { value, view: withTypedIn(changed, key, undefined), hasUnit: true, remarks: [] };
}

/**
 * The speed of the link whose service time is at `key`, such as "100 Mbit/s", if real units give it.
 * @param {View} view
 * @param {string} key
 */
export function linkRateAt(view, key) {
  const units = new Units(view);
  const slots = valueAt(view.scenario, key);
  if (!units.seconds || !(slots > 0) || !units.clocks.links.includes(key)) return undefined;
  const scales = ["Gbit/s", "Mbit/s", "kbit/s", "bit/s"].map((name) => units.named(name, "time", key));
  return scales.find((scale) => scale && scale.show(slots) >= 1)?.text(slots);
}

/**
 * `view` with `value` in its scenario. It throws if the field was typed in a unit whose size depends on that very
 * field, as a service time in ms does when the length of a time unit follows from the service time and the link rate.
 * @param {View} view
 * @param {string} pointer
 * @param {Measured} field
 * @param {Json} value
 * @returns {View}
 */
export function withField(view, pointer, field, value) {
  const after = withValue(view, `/scenario${pointer}`, value);
  const units = new Units(view);
  const typedUnit = view.typed_in?.[pointer];
  const oldScale = units.named(typedUnit, field.dimension, pointer);
  const newScale = new Units(after).named(typedUnit, field.dimension, pointer);
  if (pointer.startsWith("/units/") && value <= 0) throw new Error("must be above 0");
  if (!oldScale || !newScale || Math.abs(oldScale.one / newScale.one - 1) < 1e-9) return after;
  if (!view.scenario.units?.link_rate || oldScale.name === "erlangs")
    throw new Error("is no load, so it has no erlangs");
  const serviceTime = units.ofMeasure("time units").text(units.clock.service_time ?? 1);
  throw new Error(`a mean service takes ${serviceTime} on this link. Change the link rate or the packet size instead`);
}

/**
 * The other units in which a value is worth repeating, the best first.
 * @param {Units} units
 * @param {Measured} field
 * @param {import("../units.js").Scale} boxScale
 */
function otherScales(units, { unit, dimension }, boxScale) {
  if (dimension === "bit_rate") return [];
  const stored = units.ofStored(unit);
  const isInModelTime = stored.name === unit && ["time", "rate"].includes(dimension);
  const isPlainTime = dimension === "time" && !boxScale.isInverse;
  if (!isInModelTime) return isPlainTime ? [] : [stored];
  const real = units.ofMeasure(unit);
  return isPlainTime ? [real, stored] : [real];
}

/**
 * How a value was understood: in the unit of its box, and in one other if that says more.
 * @param {View} view
 * @param {string} key
 * @param {Measured} field
 * @param {number} value
 */
export function understood(view, key, field, value) {
  const units = new Units(view);
  const boxScale = units.ofField(field, key);
  const other = otherScales(units, field, boxScale).find(({ name }) => name !== boxScale.name);
  const scales = other ? [boxScale, other] : [boxScale];
  return scales.map((scale) => scale.text(value, ECHO_DIGITS)).join(", or ");
}

// Reads what is typed into a box, for the view that it is typed into.
import { pretty } from "../format.js";
import { fitting, slotRounding, withTypedIn } from "../meaning.js";
import { tidy, Units } from "../units.js";
import { readQuantity } from "../wasm.js";
import { valueAt, withValue } from "./schema.js";

/** The text can be read once the user has said something more. */
export class Question extends Error {
  /** @param {{ need: Need, question: string }} asked */
  constructor({ need, question }) {
    super(question);
    this.need = need;
  }
}

/**
 * A bare number is in the unit that stands beside its box. The view that is returned remembers a typed unit, and has
 * adopted it if it had no real units.
 * @param {View} view @param {string} key @param {Measured & { whole?: boolean, isInForm?: boolean }} field @param {string} text
 * @returns {{ value: number, view: View, hasUnit: boolean, remarks: string[] }}
 */
export function readTyped(view, key, field, text) {
  const units = new Units(view);
  const isPlain = field.dimension === "plain" || field.dimension === "count";
  const clock = isPlain ? undefined : units.clockAt(key);
  if (clock && !clock.service_time && units.clock.service_time && /erl/i.test(text))
    throw new Error("cannot be in erlangs, since these arrivals have no one service time. Type a rate");
  const reading = readQuantity(text, field.dimension, clock);
  if ("need" in reading) throw new Question(reading);
  if (field.isInForm && reading.is_inverse && reading.value > 0 && units.setsLinkRate(key))
    return withFirstLinkAt(view, key, reading.value);
  // "9k" is 9000 bytes and "70%" a share, whatever the box was in.
  const hasUnit =
    reading.unit !== null ||
    text.includes("%") ||
    (["bit_rate", "bytes"].includes(field.dimension) && /[kmgt]\s*$/i.test(text));
  const scale = units.ofField(field, key);
  const exact = hasUnit || reading.value === 0 ? reading.value : scale.read(reading.value);
  if (reading.value === 0 && !hasUnit && scale.isInverse) throw new Error(`must be more than 0 ${scale.name}`);
  const typedScale = hasUnit ? units.named(reading.unit ?? undefined, field.dimension, key) : scale;
  const isReal = typedScale && (hasUnit || scale.one !== 1);
  const value = isReal ? fitting(units, field, typedScale, exact) : exact;
  const inSlots = isReal && value > 0 && units.clocks.links.includes(key) && slotRounding(typedScale, value);
  if (inSlots && value < 0.5) throw new Error(inSlots);
  if (value === 0 && exact > 0 && hasUnit) throw new Error(`holds only ${pretty(exact)} of a packet`);
  const remarks = [
    reading.assumed,
    inSlots || (value !== exact && hasUnit && field.dimension === "room" && `${pretty(exact, 6)} is rounded down`),
  ];
  if (reading.adopted) {
    view = withValue(view, "/scenario/units", { time: reading.adopted });
    remarks.push(`The other rates and times now count in ${new Units(view).own("time units").name}`);
  }
  return {
    value,
    view: hasUnit ? withTypedIn(view, key, reading.unit ?? undefined) : view,
    hasUnit,
    remarks: remarks.filter((remark) => typeof remark === "string"),
  };
}

/**
 * A speed that is typed at the first link becomes the link rate. Where others follow, the slot keeps its length as
 * nearly as it can, so that they keep their speeds.
 * @param {View} view @param {string} key @param {number} exact The slots that a packet takes at that speed.
 */
function withFirstLinkAt(view, key, exact) {
  const slots = valueAt(view.scenario, key);
  const rate = tidy((view.scenario.units.link_rate * slots) / exact);
  const value = new Units(view).clocks.links.length > 1 ? Math.max(1, Math.round(exact)) : slots;
  const changed = withValue(withValue(view, "/scenario/units/link_rate", rate), `/scenario${key}`, value);
  return { value, view: withTypedIn(changed, key, undefined), hasUnit: true, remarks: [] };
}

/** The speed of the link whose service time is at `key`, if real units tell it. @param {View} view @param {string} key */
export function linkRateAt(view, key) {
  const units = new Units(view);
  const slots = valueAt(view.scenario, key);
  if (!units.seconds || !(slots > 0) || !units.clocks.links.includes(key)) return undefined;
  const scales = ["Gbit/s", "Mbit/s", "kbit/s", "bit/s"].map((name) => units.named(name, "time", key));
  return scales.find((scale) => scale && scale.show(slots) >= 1)?.text(slots);
}

/**
 * `view` with `value` in its scenario. A real time cannot be given to the field that the length of a time unit comes from.
 * @param {View} view @param {string} pointer @param {Measured} field @param {Json} value @returns {View}
 */
export function withField(view, pointer, field, value) {
  const after = withValue(view, `/scenario${pointer}`, value);
  const [old, now] = [view, after].map((own) =>
    new Units(own).named(view.typed_in?.[pointer], field.dimension, pointer),
  );
  if (pointer.startsWith("/units/") && value <= 0) throw new Error("must be above 0");
  if (!old || !now || Math.abs(old.one / now.one - 1) < 1e-9) return after;
  if (!view.scenario.units?.link_rate || old.name === "erlangs") throw new Error("is no load, so it has no erlangs");
  const time = new Units(view).ofMeasure("time units").text(new Units(view).clock.service_time ?? 1);
  throw new Error(`a mean service takes ${time} on this link. Change the link rate or the packet size instead`);
}

/** How a value was understood: in the unit of its box, and in the scenario's where that says more. @param {View} view @param {string} key @param {Measured} field @param {number} value */
export function understood(view, key, field, value) {
  const units = new Units(view);
  const [typed, own] = [units.ofField(field, key), units.own(field.unit)];
  const isInModelTime = own.name === field.unit && ["time", "rate"].includes(field.dimension);
  const real = isInModelTime ? units.ofMeasure(field.unit) : own;
  const isPlainTime = field.dimension === "time" && !typed.isInverse;
  const other = isPlainTime ? (isInModelTime ? [real, own] : []) : field.dimension === "bit_rate" ? [] : [real];
  const scales = [typed, ...other.filter(({ name }) => name !== typed.name).slice(0, 1)];
  return scales.map((scale) => scale.text(value, 6)).join(", or ");
}

// Reads what is typed into a box, for the view that it is typed into.
import { fitting, withTypedIn } from "../edit.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";
import { readQuantity } from "../wasm.js";
import { withValue } from "./schema.js";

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
 * @param {View} view @param {string} key @param {Measured & { whole?: boolean }} field @param {string} text
 * @returns {{ value: number, view: View, hasUnit: boolean, remarks: string[] }}
 */
export function readTyped(view, key, field, text) {
  const units = new Units(view);
  const isPlain = field.dimension === "plain" || field.dimension === "count";
  const reading = readQuantity(text, field.dimension, isPlain ? undefined : units.clock);
  if ("need" in reading) throw new Question(reading);
  // "9k" is 9000 bytes and "70%" a share, whatever the box was in.
  const hasUnit =
    reading.unit !== null ||
    text.includes("%") ||
    (["bit_rate", "bytes"].includes(field.dimension) && /[kmgt]\s*$/i.test(text));
  const scale = units.ofField(field, key);
  const exact = hasUnit || reading.value === 0 ? reading.value : scale.read(reading.value);
  if (reading.value === 0 && !hasUnit && scale.isInverse) throw new Error(`must be more than 0 ${scale.name}`);
  const value = fitting(field, exact);
  if (value === 0 && exact > 0 && hasUnit) throw new Error(`holds only ${pretty(exact)} of a packet`);
  const remarks = [reading.assumed, value !== exact && hasUnit && `${pretty(exact, 6)} is rounded down`];
  if (reading.adopted) {
    view = withValue(view, "/scenario/units", { time: reading.adopted });
    remarks.push(`The other rates and times now count in ${new Units(view).own("time units").name}`);
  }
  return {
    value: hasUnit || scale.one !== 1 ? value : exact,
    view: hasUnit ? withTypedIn(view, key, reading.unit ?? undefined) : view,
    hasUnit,
    remarks: remarks.filter((remark) => typeof remark === "string"),
  };
}

/**
 * `view` with `value` in its scenario. A real time cannot be given to the field that the length of a time unit comes from.
 * @param {View} view @param {string} pointer @param {Measured} field @param {Json} value @returns {View}
 */
export function withField(view, pointer, field, value) {
  const after = withValue(view, `/scenario${pointer}`, value);
  const [old, now] = [view, after].map((own) => new Units(own).named(view.typed_in?.[pointer], field.dimension));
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

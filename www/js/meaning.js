// Keeps the real meaning of typed values when an edit changes their conversion to model units.
//
// A rate that was typed as 50 Mbit/s is stored as packets per slot. When the link rate or the packet size changes, the
// stored number is converted again, so that it still means 50 Mbit/s. When the scenario's time unit changes, every time
// and rate is rescaled, so that it is still the same queue.
import { pretty } from "./format.js";
import { chosenFields, fieldAt, valueAt, withValue } from "./form/schema.js";
import { measured, TIME_NAMES, TIME_POWERS, tidy, Units } from "./units.js";
import { isObject, isSame } from "./view.js";

/** @typedef {import("./units.js").Scale} Scale */
/** @typedef {Measured & { whole?: boolean }} Quantity */

/** Switching a field to another variant writes ten digits, so two scales that differ by less than this are the same. */
const SAME_SCALE = 1e-8;
/** Keeps a buffer that rounding has left just below a whole number of packets from losing one. */
const FLOOR_MARGIN = 1e-12;

/** @param {Scale} a @param {Scale} b */
export const isSameScale = (a, b) => Math.abs(a.one / b.one - 1) < SAME_SCALE;

/**
 * The amount that was typed, for each value that had to be rounded to a whole number. Later conversions start from that
 * amount, so that roundings do not add up.
 * @type {Map<string, number>}
 */
const typedAmounts = new Map();

/** @param {Scale} scale @param {number} value */
const idOf = ({ key, name, one }, value) => `${key} ${name} ${one} ${value}`;

/**
 * The amount in `scale` that a stored value stands for.
 * @param {Scale} scale
 * @param {number} value
 */
const intendedAmount = (scale, value) => typedAmounts.get(idOf(scale, value)) ?? scale.show(value);

/**
 * Rounds a converted value where its field must be whole. A buffer is rounded down to whole packets, and a link's
 * service time to the nearest number of slots, unless that is 0. Any other value is returned as it is.
 * @param {Units} units
 * @param {Quantity} field
 * @param {Scale} scale The unit that was typed.
 * @param {number} exact
 */
export function roundedToFit(units, { dimension, whole }, scale, exact) {
  if (!whole) return exact;
  const isBuffer = dimension === "room";
  if (!isBuffer && !units.clocks.links.includes(scale.key)) return exact;
  const value = isBuffer ? Math.floor(exact * (1 + FLOOR_MARGIN)) : Math.round(exact) || exact;
  typedAmounts.set(idOf(scale, value), scale.show(exact));
  return value;
}

/**
 * A sentence on how rounding to whole slots has changed a link's speed, if it has.
 * @param {Scale} scale
 * @param {number} slots
 */
export function slotRounding(scale, slots) {
  const exact = scale.read(intendedAmount(scale, slots));
  const typed = `${scale.text(exact)} is ${pretty(exact)} slots`;
  if (slots < 0.5) return `${typed}, but a packet takes at least one. More slots at the first hop make them shorter`;
  const isRounded = Math.abs(exact / slots - 1) > SAME_SCALE;
  return isRounded ? `${typed}, which is rounded to ${slots}: ${scale.text(slots)}` : undefined;
}

/**
 * The pointers at which a view holds values of the quantity called `key`.
 * @param {View} view
 * @param {string} key
 */
function placesOf({ sweep, size }, key) {
  if (key === "until") return ["/until"];
  if (!key.startsWith("/")) return size?.measure === key ? ["/size/at_most", "/size/at_least"] : [];
  const axes = /** @type {const} */ (["x", "by"]).filter((axis) => sweep?.[axis]?.field === key);
  const inSweep = axes.flatMap((axis) => [`/sweep/${axis}/from`, `/sweep/${axis}/to`, `/sweep/${axis}/values`]);
  return [`/scenario${key}`, ...inSweep];
}

/**
 * @param {Model} model
 * @param {Json} scenario
 * @param {string} key
 * @returns {Quantity | undefined}
 */
function quantityAt(model, scenario, key) {
  if (key.startsWith("/")) return fieldAt(model.fields, scenario, key);
  const unit = key === "until" ? model.time : model.measures.find(({ name }) => name === key)?.unit;
  return unit === undefined ? undefined : measured(unit);
}

/**
 * Records the unit that `key` was typed in, or forgets it.
 * @param {View} view
 * @param {string} key
 * @param {string | undefined} unit
 * @returns {View}
 */
export function withTypedIn(view, key, unit) {
  const entries = Object.entries({ ...view.typed_in, [key]: unit }).filter(([, unit]) => unit);
  return { ...view, typed_in: entries.length ? /** @type {Json} */ (Object.fromEntries(entries)) : undefined };
}

/**
 * For each `typed_in` that `movingUnits` made: the one that it was made from, and the old key of each new key.
 * @type {WeakMap<object, { source: View["typed_in"], oldKeys: Map<string, string> }>}
 */
export const movedUnits = new WeakMap();

/**
 * Follows `key` back through the moves that lead from `before` to `after`.
 * @param {View} before
 * @param {View} after
 * @param {string} key
 */
function keyBefore(before, after, key) {
  let typed = after.typed_in;
  while (typed && typed !== before.typed_in) {
    const move = movedUnits.get(typed);
    key = move?.oldKeys.get(key) ?? key;
    typed = move?.source;
  }
  return key;
}

/** @typedef {{ key: string, unit: string, field: Quantity }} TypedQuantity */

/**
 * Converting erlangs, bit rates and buffer sizes needs a service time. Times and plain rates do not.
 * @param {TypedQuantity} quantity
 */
function needsServiceTime({ unit, field }) {
  const isPlainRate = field.dimension === "rate" && (unit.startsWith("per ") || TIME_NAMES.includes(unit));
  return field.dimension !== "time" && !isPlainRate;
}

/**
 * The quantities that were typed with a unit. Service times come before those that depend on them.
 * @param {Model} model
 * @param {View} view
 * @returns {TypedQuantity[]}
 */
function typedQuantities(model, { scenario, typed_in = {} }) {
  const quantities = Object.entries(typed_in).flatMap(([key, unit]) => {
    const field = quantityAt(model, scenario, key);
    return field ? [{ key, unit, field }] : [];
  });
  return quantities.sort((a, b) => Number(needsServiceTime(a)) - Number(needsServiceTime(b)));
}

/**
 * Keeps 700 Mbit/s at 700 Mbit/s when a link, the packet size or the length of a slot changes.
 * @param {Model} model
 * @param {View} before
 * @param {View} after
 */
function keepingTypedValues(model, before, after) {
  const oldUnits = new Units(before);
  if (!after.typed_in || isSame(oldUnits.clocks, new Units(after).clocks)) return after;
  let view = after;
  for (const { key, unit, field } of typedQuantities(model, after)) {
    const units = new Units(view);
    const oldKey = keyBefore(before, after, key);
    const oldScale = oldUnits.named(unit, field.dimension, oldKey);
    const newScale = units.named(unit, field.dimension, key);
    // The unit is forgotten once it no longer applies, but not while the service time is merely unknown.
    if (!newScale && units.clockAt(key).service_time) view = withTypedIn(view, key, undefined);
    if (!oldScale || !newScale || isSameScale(oldScale, newScale) || units.setsLinkRate(key)) continue;

    /** @type {(value: Json) => Json} */
    const convert = (value) => {
      if (Array.isArray(value)) return value.map(convert);
      if (!value) return value;
      return roundedToFit(units, field, newScale, newScale.read(intendedAmount(oldScale, value)));
    };
    for (const place of placesOf(after, key)) {
      const value = valueAt(after, place);
      const oldPlace = place === `/scenario${key}` ? `/scenario${oldKey}` : place;
      // A value that the edit itself has set is already in the new scale.
      const isUntouched = value !== undefined && value === valueAt(before, oldPlace);
      if (isUntouched) view = withValue(view, place, convert(value));
    }
  }
  return view;
}

/**
 * The pointers of all fields that hold a value rather than other fields.
 * @param {Field[]} fields
 * @param {Json} object
 * @returns {string[]}
 */
function leafPointers(fields, object, parent = "") {
  return fields.flatMap((field) => {
    const pointer = `${parent}/${field.key}`;
    const value = object?.[field.key];
    if (field.kind === "one_of") return leafPointers(chosenFields(field, object), object, parent);
    if (field.kind === "group") return leafPointers(field.fields, value, pointer);
    if (field.kind !== "list") return [pointer];
    if (!Array.isArray(value)) return [];
    return value.flatMap((item, index) => leafPointers(field.fields, item, `${pointer}/${index}`));
  });
}

/**
 * Multiplies a number, each number of a list, or each time in a table of probabilities by time.
 * @param {Json} value
 * @param {number} factor
 * @returns {Json}
 */
function multiplied(value, factor) {
  if (Array.isArray(value)) return value.map((entry) => multiplied(entry, factor));
  if (!isObject(value)) return typeof value === "number" ? tidy(value * factor) : value;
  const entries = Object.entries(value).map(([time, probability]) => [tidy(Number(time) * factor), probability]);
  return Object.fromEntries(entries);
}

/**
 * `view` with every time and rate converted to a new time unit.
 * @param {Model} model
 * @param {View} view
 * @param {number} ratio The old unit's length divided by the new one's.
 */
function rescaled(model, view, ratio) {
  const { sweep, size, scenario } = view;
  const leaves = leafPointers(model.fields, scenario);
  const keys = new Set([...leaves, sweep?.x.field ?? "", sweep?.by?.field ?? "", size?.measure ?? "", "until"]);
  for (const key of keys) {
    const power = TIME_POWERS.get(quantityAt(model, scenario, key)?.unit ?? "");
    if (!power) continue;
    for (const place of placesOf(view, key)) {
      // A sweep may vary one entry of a list, and that entry has already been multiplied with its list.
      if (place.startsWith("/scenario") && !leaves.includes(key)) continue;
      const value = valueAt(view, place);
      if (value !== undefined) view = withValue(view, place, multiplied(value, ratio ** power));
    }
  }
  return view;
}

/**
 * The old time unit's length divided by the new one's, if an edit changes the unit and both are known.
 * @param {View} before
 * @param {View} after
 */
function timeUnitRatio(before, after) {
  const oldName = before.scenario.units?.time;
  const newName = after.scenario.units?.time;
  if (!oldName || !newName || oldName === newName) return undefined;
  const oldSeconds = new Units(before).seconds;
  const newSeconds = new Units(after).seconds;
  return oldSeconds && newSeconds ? oldSeconds / newSeconds : undefined;
}

/**
 * A new time unit describes the same queue. Any other edit keeps the values that were typed with a unit.
 * @param {Model} model
 * @param {View} before
 * @param {View} after
 * @returns {View}
 */
export function keepingMeaning(model, before, after) {
  const ratio = timeUnitRatio(before, after);
  if (!ratio || new Units(after).clock.is_slotted) return keepingTypedValues(model, before, after);
  if (!model.has_rules) return rescaled(model, after, ratio);
  // Numbers inside the user's expressions cannot be converted. So once any field has been typed with a unit, the
  // scenario keeps its time unit, and the new one is used only to show times.
  const hasTypedField = Object.keys(after.typed_in ?? {}).some((key) => key.startsWith("/"));
  if (!hasTypedField) return keepingTypedValues(model, before, after);
  const shownUnit = after.scenario.units.time.replace("us", "µs");
  return withTypedIn(withValue(after, "/scenario/units", before.scenario.units), "time", shownUnit);
}

/**
 * Says what a change of time unit has done to a model whose rules the user writes.
 * @param {Model} model
 * @param {View} before
 * @param {View} asked The edit as it was made.
 * @param {View} after The edit with its side effects.
 */
export function noticeOfTimeUnit(model, before, asked, after) {
  const old = before.scenario.units?.time;
  const wanted = asked.scenario.units?.time;
  if (!old || !wanted || old === wanted || !model.has_rules) return undefined;
  return after.scenario.units.time === old
    ? `Times are now shown in ${wanted}. The rules still count in ${old}, since numbers inside them cannot be converted.`
    : `No number was converted: every rate and time in the rules now counts in ${wanted}, not in ${old}.`;
}

// Keeps what a typed value means, such as 50 Mbit/s or 5 ms of buffer, when an edit changes what it is read through.
import { pretty } from "./format.js";
import { fieldAt, valueAt, variantOf, withValue } from "./form/schema.js";
import { measured, TIME_NAMES, TIME_POWERS, tidy, Units } from "./units.js";
import { isObject, isSame } from "./view.js";

/** @typedef {import("./units.js").Scale} Unit */
/** @typedef {Measured & { whole?: boolean }} Quantity */

/** A change of form writes ten digits, so two scales that differ by less are the same. */
const SAME_SCALE = 1e-8;
export const isSameScale = (/** @type {Unit} */ a, /** @type {Unit} */ b) => Math.abs(a.one / b.one - 1) < SAME_SCALE;

/** What was asked for where a whole number stands in for it, so that roundings do not add up. @type {Map<string, number>} */
const askedFor = new Map();
const idOf = (/** @type {Unit} */ { key, name, one }, /** @type {number} */ value) => `${key} ${name} ${one} ${value}`;
const meant = (/** @type {Unit} */ scale, /** @type {number} */ value) =>
  askedFor.get(idOf(scale, value)) ?? scale.show(value);

/**
 * A buffer holds only whole packets, and a link takes the nearest whole number of slots, if there is one above 0.
 * @param {Units} units @param {Quantity} field @param {Unit} scale The unit that was typed. @param {number} exact
 */
export function fitting(units, { dimension, whole }, scale, exact) {
  const isBuffer = dimension === "room" && whole;
  if (!isBuffer && !(whole && units.clocks.links.includes(scale.key))) return exact;
  const value = isBuffer ? Math.floor(exact * (1 + 1e-12)) : Math.round(exact) || exact;
  askedFor.set(idOf(scale, value), scale.show(exact));
  return value;
}

/** Says what whole slots have made of the speed of a link, if they have changed it. @param {Unit} scale @param {number} slots */
export function slotRounding(scale, slots) {
  const exact = scale.read(meant(scale, slots));
  const asked = `${scale.text(exact)} is ${pretty(exact)} slots`;
  const advice = "More slots at the first hop make them shorter";
  if (slots < 0.5) return `${asked}, but a packet takes at least one. ${advice}`;
  return Math.abs(exact / slots - 1) > SAME_SCALE && `${asked}, which is rounded to ${slots}: ${scale.text(slots)}`;
}

/** Where a view holds values of the quantity called `key`. @param {View} view @param {string} key */
function placesOf({ sweep, size }, key) {
  if (key === "until") return ["/until"];
  if (!key.startsWith("/")) return size?.measure === key ? ["/size/at_most", "/size/at_least"] : [];
  const axes = /** @type {const} */ (["x", "by"]).filter((axis) => sweep?.[axis]?.field === key);
  return [`/scenario${key}`, ...axes.flatMap((axis) => ["from", "to", "values"].map((end) => `/sweep/${axis}/${end}`))];
}

/** @param {Model} model @param {Json} scenario @param {string} key @returns {Quantity | undefined} */
function quantityAt(model, scenario, key) {
  if (key.startsWith("/")) return fieldAt(model.fields, scenario, key);
  const unit = key === "until" ? model.time : model.measures.find(({ name }) => name === key)?.unit;
  return unit === undefined ? undefined : measured(unit);
}

/** @param {View} view @param {string} key @param {string | undefined} unit @returns {View} */
export function withTypedIn(view, key, unit) {
  const entries = Object.entries({ ...view.typed_in, [key]: unit }).filter(([, unit]) => unit);
  return { ...view, typed_in: entries.length ? /** @type {Json} */ (Object.fromEntries(entries)) : undefined };
}

/** For typed units whose fields have moved: what they were made from, and each one's old key. @type {WeakMap<object, { source: View["typed_in"], oldKeys: Map<string, string> }>} */
export const origins = new WeakMap();

/** @param {View} before @param {View} after @param {string} key */
function keyBefore(before, after, key) {
  for (let typed = after.typed_in; typed && typed !== before.typed_in;) {
    const origin = origins.get(typed);
    key = origin?.oldKeys.get(key) ?? key;
    typed = origin?.source;
  }
  return key;
}

/** Erlangs, bit rates and buffers are read through a service time. @param {string} name @param {Dimension} dimension */
const needsServiceTime = (name, dimension) =>
  dimension !== "time" && !(dimension === "rate" && (name.startsWith("per ") || TIME_NAMES.includes(name)));

/** Keeps 700 Mbit/s at 700 Mbit/s when a link, the packet or the length of a slot changes. @param {Model} model @param {View} before @param {View} after */
function keepingTypedValues(model, before, after) {
  const old = new Units(before);
  if (!after.typed_in || isSame(old.clocks, new Units(after).clocks)) return after;
  const typed = Object.entries(after.typed_in).flatMap(([key, name]) => {
    const field = quantityAt(model, after.scenario, key);
    return field ? [{ key, name, field, turn: Number(needsServiceTime(name, field.dimension)) }] : [];
  });
  let view = after;
  for (const { key, name, field } of typed.sort((a, b) => a.turn - b.turn)) {
    const now = new Units(view);
    const oldKey = keyBefore(before, after, key);
    const from = old.named(name, field.dimension, oldKey);
    const to = now.named(name, field.dimension, key);
    if (!to && now.clockAt(key).service_time) view = withTypedIn(view, key, undefined);
    if (!from || !to || isSameScale(from, to) || now.setsLinkRate(key)) continue;
    /** @type {(value: Json) => Json} */
    const carry = (value) =>
      Array.isArray(value) ? value.map(carry) : value ? fitting(now, field, to, to.read(meant(from, value))) : value;
    for (const place of placesOf(after, key)) {
      const value = valueAt(after, place);
      const oldPlace = place === `/scenario${key}` ? `/scenario${oldKey}` : place;
      if (value !== undefined && value === valueAt(before, oldPlace)) view = withValue(view, place, carry(value));
    }
  }
  return view;
}

/** The pointers of the fields that hold values. @param {Field[]} fields @param {Json} object @returns {string[]} */
const pointersOf = (fields, object, pointer = "") =>
  fields.flatMap((field) => {
    const own = `${pointer}/${field.key}`;
    const value = object?.[field.key];
    if (field.kind === "one_of") return pointersOf(field.variants[variantOf(field, object)].fields, object, pointer);
    if (field.kind === "group") return pointersOf(field.fields, value, own);
    if (field.kind !== "list") return [own];
    return Array.isArray(value)
      ? value.flatMap((item, index) => pointersOf(field.fields, item, `${own}/${index}`))
      : [];
  });

/** Numbers, lists of them, or probabilities by time, with each number or time multiplied. @param {Json} value @param {number} factor @returns {Json} */
function multiplied(value, factor) {
  if (Array.isArray(value)) return value.map((entry) => multiplied(entry, factor));
  if (!isObject(value)) return typeof value === "number" ? tidy(value * factor) : value;
  return Object.fromEntries(Object.entries(value).map(([time, chance]) => [tidy(Number(time) * factor), chance]));
}

/** `view` with every time and rate counted in a unit that goes `ratio` times into the last one. @param {Model} model @param {View} view @param {number} ratio */
function recounted(model, view, ratio) {
  const { sweep, size, scenario } = view;
  const fields = pointersOf(model.fields, scenario);
  const keys = new Set([...fields, sweep?.x.field ?? "", sweep?.by?.field ?? "", size?.measure ?? "", "until"]);
  for (const key of keys) {
    const power = TIME_POWERS.get(quantityAt(model, scenario, key)?.unit ?? "");
    if (!power) continue;
    // One entry of a list that is swept has been multiplied with its list.
    for (const place of placesOf(view, key).filter((own) => fields.includes(key) || !own.startsWith("/scenario"))) {
      const value = valueAt(view, place);
      if (value !== undefined) view = withValue(view, place, multiplied(value, ratio ** power));
    }
  }
  return view;
}

/** Another time unit tells the same queue. Any other change keeps what was typed with a unit. @param {Model} model @param {View} before @param {View} after @returns {View} */
export function keepingMeaning(model, before, after) {
  const { units } = after.scenario;
  const hasNewUnit = units?.time && before.scenario.units?.time && units.time !== before.scenario.units.time;
  const ratio = hasNewUnit && (new Units(before).seconds ?? NaN) / (new Units(after).seconds ?? NaN);
  if (!ratio || new Units(after).clock.is_slotted) return keepingTypedValues(model, before, after);
  if (!model.fields.some(({ is_rule }) => is_rule)) return recounted(model, after, ratio);
  // Rates inside the user's own expressions cannot be converted. Once a value has a real unit, the model's unit keeps its length.
  if (!Object.keys(after.typed_in ?? {}).some((key) => key.startsWith("/")))
    return keepingTypedValues(model, before, after);
  const shown = units.time.replace("us", "µs");
  return withTypedIn(withValue(after, "/scenario/units", before.scenario.units), "time", shown);
}

/**
 * Says what another time unit has done to a model whose rules are the user's own.
 * @param {Model} model @param {View} before @param {View} asked The edit as it was made. @param {View} after
 */
export function noticeOfTimeUnit(model, before, asked, after) {
  const old = before.scenario.units?.time;
  const wanted = asked.scenario.units?.time;
  if (!old || !wanted || old === wanted || !model.fields.some(({ is_rule }) => is_rule)) return undefined;
  return after.scenario.units.time === old
    ? `Times are now shown in ${wanted}. The rules still count in ${old}, since numbers inside them cannot be converted.`
    : `No number was converted: every rate and time in the rules now counts in ${wanted}, not in ${old}.`;
}

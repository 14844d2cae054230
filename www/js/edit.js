// What else changes when a view's scenario is edited.
import { fieldAt, valueAt, withValue } from "./form/schema.js";
import { measured, Units } from "./units.js";
import { isSame } from "./view.js";

/** A buffer given in bytes holds only whole packets. @param {Measured & { whole?: boolean }} field @param {number} value */
export const fitting = ({ dimension, whole }, value) =>
  dimension === "room" && whole ? Math.floor(value * (1 + 1e-12)) : value;

/** Where a view holds values of the quantity called `key`. @param {View} view @param {string} key */
function placesOf({ sweep, size }, key) {
  if (key === "until") return ["/until"];
  if (!key.startsWith("/")) return size?.measure === key ? ["/size/at_most", "/size/at_least"] : [];
  const axes = /** @type {const} */ (["x", "by"]).filter((axis) => sweep?.[axis]?.field === key);
  return [`/scenario${key}`, ...axes.flatMap((axis) => ["from", "to", "values"].map((end) => `/sweep/${axis}/${end}`))];
}

/** @param {Model} model @param {Json} scenario @param {string} key @returns {Measured | undefined} */
function quantityAt(model, scenario, key) {
  if (key.startsWith("/")) return fieldAt(model.fields, scenario, key);
  const unit = key === "until" ? model.time : model.measures.find(({ name }) => name === key)?.unit;
  return unit === undefined ? undefined : measured(unit);
}

/** Keeps 700 Mbit/s at 700 Mbit/s when the link, the packet or the time unit changes. @param {Model} model @param {View} before @param {View} after */
function keepingTypedValues(model, before, after) {
  const [old, now] = [new Units(before), new Units(after)];
  if (!after.typed_in || isSame(old.clock, now.clock)) return after;
  let view = after;
  for (const [key, name] of Object.entries(after.typed_in)) {
    const field = quantityAt(model, after.scenario, key);
    if (!field) continue;
    const [from, to] = [old, now].map((units) => units.named(name, field.dimension));
    if (!to) view = withTypedIn(view, key, undefined);
    if (!from || !to || from.one === to.one) continue;
    /** @type {(value: Json) => Json} */
    const carry = (value) =>
      Array.isArray(value) ? value.map(carry) : value ? fitting(field, to.read(from.show(value))) : value;
    for (const place of placesOf(after, key)) {
      const value = valueAt(after, place);
      if (value !== undefined && value === valueAt(before, place)) view = withValue(view, place, carry(value));
    }
  }
  return view;
}

/** Remembers the scenario that a title, note, name or lesson was written for. @param {View} before @param {View} after @returns {View} */
function keepingOriginal(before, after) {
  const hasWords = after.title || after.note || after.lesson || /\d/.test(after.name ?? "");
  const original = before.original ?? { scenario: before.scenario, typed_in: before.typed_in };
  return { ...after, original: hasWords && !isSame(original.scenario, after.scenario) ? original : undefined };
}

/** A check against a trace holds only for the fitted traffic, however many sources send it. @param {Model} model @param {View} before @param {View} after */
function droppingTraceCheck({ about: { trace } }, before, after) {
  if (!trace || !after.scenario.trace_check) return after;
  const traffic = (/** @type {View} */ { scenario }) =>
    JSON.stringify(scenario[trace.field], (key, value) => (key === "count" ? undefined : value));
  return traffic(before) === traffic(after) ? after : withValue(after, "/scenario/trace_check", undefined);
}

/** @param {Model} model @param {View} before @param {View} after @returns {View} */
export const edited = (model, before, after) =>
  keepingOriginal(before, keepingTypedValues(model, before, droppingTraceCheck(model, before, after)));

/** @param {View} view @param {string} key @param {string | undefined} unit @returns {View} */
export function withTypedIn(view, key, unit) {
  const entries = Object.entries({ ...view.typed_in, [key]: unit }).filter(([, unit]) => unit);
  return { ...view, typed_in: entries.length ? /** @type {Json} */ (Object.fromEntries(entries)) : undefined };
}

/** The units of fields that have moved or been copied, at their new places. @param {View["typed_in"]} typed_in @param {[string, string | undefined][]} moves */
export function movingUnits(typed_in, moves) {
  const entries = Object.entries(typed_in ?? {}).flatMap(([key, unit]) => {
    const own = moves.filter(([from]) => `${key}/`.startsWith(`${from}/`));
    return own.length ? own.flatMap(([from, to]) => (to ? [[to + key.slice(from.length), unit]] : [])) : [[key, unit]];
  });
  return entries.length ? /** @type {View["typed_in"]} */ (Object.fromEntries(entries)) : undefined;
}

/** @param {string} pointer A list's. @param {number} count Its old length. @param {number[]} order @returns {[string, string | undefined][]} */
export const movesOf = (pointer, count, order) =>
  [...Array(count).keys(), ...order].map((old, place) => [
    `${pointer}/${old}`,
    place < count ? undefined : `${pointer}/${place - count}`,
  ]);

/** A view in which the items of a list have been copied or removed. @param {View} view @param {string} pointer @param {number[]} order For each new item, the old one that it is. @returns {View} */
export function rearranged(view, pointer, order) {
  /** @type {Json[]} */
  const items = valueAt(view.scenario, pointer);
  const changed = withValue(
    view,
    `/scenario${pointer}`,
    order.map((old) => items[old]),
  );
  return { ...changed, typed_in: movingUnits(view.typed_in, movesOf(pointer, items.length, order)) };
}

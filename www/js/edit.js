// What else changes when a view's scenario is edited.
import { valueAt, withValue } from "./form/schema.js";
import { keepingMeaning, origins } from "./meaning.js";
import { tidy, Units } from "./units.js";
import { isSame } from "./view.js";

export { withTypedIn } from "./meaning.js";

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
  keepingOriginal(before, keepingMeaning(model, before, droppingTraceCheck(model, before, after)));

/** The units of fields that have moved or been copied, at their new places. @param {View["typed_in"]} typed_in @param {[string, string | undefined][]} moves */
export function movingUnits(typed_in, moves) {
  /** @type {Map<string, string>} */
  const oldKeys = new Map();
  for (const key of Object.keys(typed_in ?? {})) {
    const own = moves.filter(([from]) => `${key}/`.startsWith(`${from}/`));
    const places = own.length ? own.flatMap(([from, to]) => (to ? [to + key.slice(from.length)] : [])) : [key];
    for (const place of places) oldKeys.set(place, key);
  }
  if (!typed_in || !oldKeys.size) return undefined;
  const moved = Object.fromEntries([...oldKeys].map(([place, key]) => [place, typed_in[key]]));
  origins.set(moved, { source: typed_in, oldKeys });
  return moved;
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
  const typed_in = movingUnits(view.typed_in, movesOf(pointer, items.length, order));
  return keepingLinkRates(view, { ...changed, typed_in });
}

/** The link rate is the first hop's, so it changes when another hop becomes the first. @param {View} before @param {View} after @returns {View} */
function keepingLinkRates(before, after) {
  const old = new Units(before);
  const now = new Units(after);
  const [first] = now.clocks.links;
  if (!now.setsLinkRate(first) || !old.seconds || !now.seconds) return after;
  const rate = tidy((after.scenario.units.link_rate * now.seconds) / old.seconds);
  // Its own box now counts slots.
  const typed_in = movingUnits(after.typed_in, [[first, undefined]]);
  return withValue({ ...after, typed_in }, "/scenario/units/link_rate", rate);
}

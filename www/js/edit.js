// The side effects of an edit: what else in a view must change when its scenario does.
import { isWithin, valueAt, withValue } from "./form/schema.js";
import { keepingMeaning, movedUnits } from "./meaning.js";
import { tidy, Units } from "./units.js";
import { isSame } from "./view.js";

export { withTypedIn } from "./meaning.js";

/**
 * Remembers the scenario that a title, note, name or lesson was written for, until the numbers are back as they were.
 * @param {View} before
 * @param {View} after
 * @returns {View}
 */
function keepingOriginal(before, after) {
  const hasWords = after.title || after.note || after.lesson || /\d/.test(after.name ?? "");
  const original = before.original ?? { scenario: before.scenario, typed_in: before.typed_in };
  const isOutdated = hasWords && !isSame(original.scenario, after.scenario);
  return { ...after, original: isOutdated ? original : undefined };
}

/**
 * Drops the check against a trace when the fitted traffic is edited. A change in the number of its sources keeps it.
 * @param {Model} model
 * @param {View} before
 * @param {View} after
 */
function droppingTraceCheck({ about: { trace } }, before, after) {
  if (!trace || !after.scenario.trace_check) return after;
  const traffic = (/** @type {View} */ { scenario }) =>
    JSON.stringify(scenario[trace.field], (key, value) => (key === "count" ? undefined : value));
  return traffic(before) === traffic(after) ? after : withValue(after, "/scenario/trace_check", undefined);
}

/**
 * The view `after` an edit, with all side effects applied.
 * @param {Model} model
 * @param {View} before
 * @param {View} after
 * @returns {View}
 */
export function edited(model, before, after) {
  const withoutStaleCheck = droppingTraceCheck(model, before, after);
  const converted = keepingMeaning(model, before, withoutStaleCheck);
  return keepingOriginal(before, converted);
}

/**
 * The pointer of a field or a list's item, and its new one. With no new pointer it is removed.
 * @typedef {[from: string, to: string | undefined]} Move
 */

/**
 * Where `key` ends up: nowhere if it is removed, and in several places if it is copied.
 * @param {string} key
 * @param {Move[]} moves
 */
function destinationsOf(key, moves) {
  const applying = moves.filter(([from]) => isWithin(key, from));
  if (!applying.length) return [key];
  return applying.flatMap(([from, to]) => (to ? [to + key.slice(from.length)] : []));
}

/**
 * The typed units under their new keys, after fields have been moved, copied or removed.
 * @param {View["typed_in"]} typed_in
 * @param {Move[]} moves
 */
export function movingUnits(typed_in, moves) {
  /** @type {Map<string, string>} */
  const oldKeys = new Map();
  for (const oldKey of Object.keys(typed_in ?? {}))
    for (const newKey of destinationsOf(oldKey, moves)) oldKeys.set(newKey, oldKey);
  if (!typed_in || !oldKeys.size) return undefined;
  const moved = Object.fromEntries([...oldKeys].map(([newKey, oldKey]) => [newKey, typed_in[oldKey]]));
  movedUnits.set(moved, { source: typed_in, oldKeys });
  return moved;
}

/**
 * The moves that rearrange the list at `pointer`.
 * @param {string} pointer
 * @param {number} oldLength
 * @param {number[]} order For each new item, its old index.
 * @returns {Move[]}
 */
export function movesOf(pointer, oldLength, order) {
  /** @type {Move[]} */
  const moves = Array.from({ length: oldLength }, (_, oldIndex) => [`${pointer}/${oldIndex}`, undefined]);
  order.forEach((oldIndex, newIndex) => moves.push([`${pointer}/${oldIndex}`, `${pointer}/${newIndex}`]));
  return moves;
}

/**
 * A view in which the items of a list have been copied or removed.
 * @param {View} view
 * @param {string} pointer
 * @param {number[]} order For each new item, its old index.
 * @returns {View}
 */
export function rearranged(view, pointer, order) {
  /** @type {Json[]} */
  const oldItems = valueAt(view.scenario, pointer);
  const items = order.map((oldIndex) => oldItems[oldIndex]);
  const changed = withValue(view, `/scenario${pointer}`, items);
  const typed_in = movingUnits(view.typed_in, movesOf(pointer, oldItems.length, order));
  return keepingLinkRates(view, { ...changed, typed_in });
}

/**
 * The scenario's link rate is that of the first hop, so it changes when another hop becomes the first.
 * @param {View} before
 * @param {View} after
 * @returns {View}
 */
function keepingLinkRates(before, after) {
  const oldUnits = new Units(before);
  const newUnits = new Units(after);
  const [firstLink] = newUnits.clocks.links;
  if (!newUnits.setsLinkRate(firstLink) || !oldUnits.seconds || !newUnits.seconds) return after;
  const rate = tidy((after.scenario.units.link_rate * newUnits.seconds) / oldUnits.seconds);
  // The first hop's service time is always shown in slots, so it loses its typed unit.
  const typed_in = movingUnits(after.typed_in, [[firstLink, undefined]]);
  return withValue({ ...after, typed_in }, "/scenario/units/link_rate", rate);
}

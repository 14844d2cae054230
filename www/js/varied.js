// Puts a value that Size or Sweep has found into the scenario, which then is the very queue that the study solved.
import { keysOf, patched, withValue } from "./form/schema.js";
import { tidy, Units } from "./units.js";

/**
 * Under a link rate, the length of a time unit comes from the service time. A study keeps that length, and so the
 * traffic in real time: a shorter service is a faster link.
 * @param {View} before @param {View} after @param {string} pointer The field that was varied. @returns {View}
 */
export function keepingTimeUnit(before, after, pointer) {
  const linkRate = before.scenario.units?.link_rate;
  if (!linkRate || pointer.startsWith("/units")) return after;
  const old = new Units(before).seconds;
  const now = new Units(after).seconds;
  if (!old || !now || old === now) return after;
  return withValue(after, "/scenario/units/link_rate", tidy((linkRate * now) / old));
}

/**
 * A loss system, whose capacity equals its servers, stays one when the servers change.
 * @param {Model} model @param {View} view @param {string} pointer @param {Json} value
 * @param {(string | undefined)[]} [varied] All the fields that the study varies.
 * @returns {View}
 */
export function withVaried(model, view, pointer, value, varied = []) {
  const { servers = 1, capacity } = view.scenario;
  const changed = keepingTimeUnit(view, withValue(view, `/scenario${pointer}`, value), pointer);
  if (pointer !== "/servers" || capacity !== servers || varied.includes("/capacity")) return changed;
  // Another tab's question about the capacity needs that field to stay.
  const isAsked = [view.size?.vary, view.sweep?.x.field, view.sweep?.by?.field].includes("/capacity");
  const takesRoom = keysOf(model.fields).includes("waiting_room") && !isAsked;
  const limit = takesRoom ? { capacity: null, waiting_room: 0 } : { capacity: value };
  return { ...changed, scenario: patched(changed.scenario, limit) };
}

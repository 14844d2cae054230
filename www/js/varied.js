// Puts a value that Size or Sweep has found into the scenario, which then is the very queue that the study solved.
import { keysOf, patched, withValue } from "./form/schema.js";

/**
 * A loss system, whose capacity equals its servers, stays one when the servers change.
 * @param {Model} model @param {View} view @param {string} pointer @param {Json} value
 * @param {(string | undefined)[]} [varied] All the fields that the study varies.
 * @returns {View}
 */
export function withVaried(model, view, pointer, value, varied = []) {
  const { servers = 1, capacity } = view.scenario;
  const changed = withValue(view, `/scenario${pointer}`, value);
  if (pointer !== "/servers" || capacity !== servers || varied.includes("/capacity")) return changed;
  // Another tab's question about the capacity needs that field to stay.
  const isAsked = [view.size?.vary, view.sweep?.x.field, view.sweep?.by?.field].includes("/capacity");
  const takesRoom = keysOf(model.fields).includes("waiting_room") && !isAsked;
  const limit = takesRoom ? { capacity: null, waiting_room: 0 } : { capacity: value };
  return { ...changed, scenario: patched(changed.scenario, limit) };
}

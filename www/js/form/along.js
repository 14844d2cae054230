// Numbers that have an entry for each item of a list, such as a service time for each station, stay in step with it.
import { movesOf, movingUnits } from "../edit.js";
import { valueAt, variantOf, withValue } from "./schema.js";

/** @param {Field[]} fields @param {Json} object @returns {{ field: Field, along: NonNullable<Field["along"]>, pointer: string }[]} */
function alongFields(fields, object, pointer = "") {
  return fields.flatMap((field) => {
    const [own, value] = [`${pointer}/${field.key}`, object?.[field.key]];
    if (field.kind === "one_of") return alongFields(field.variants[variantOf(field, object)].fields, object, pointer);
    if (!Array.isArray(value)) return [];
    if (field.kind === "list")
      return value.flatMap((item, index) => alongFields(field.fields, item, `${own}/${index}`));
    return field.along && !(field.along.allows_one && value.length === 1)
      ? [{ field, along: field.along, pointer: own }]
      : [];
  });
}

/**
 * Gives each such field the entries that its list now needs.
 * @param {Model} model @param {View} view
 * @param {{ list: string, order: number[] }} [change] For each item of a list that was rearranged, the old one that it is.
 * @returns {View}
 */
export function inStep(model, view, change) {
  for (const { field, along, pointer } of alongFields(model.fields, view.scenario)) {
    const [old, items] = [pointer, along.list].map((own) => valueAt(view.scenario, own));
    if (!Array.isArray(items)) continue;
    const order = change?.list === along.list ? change.order : [...items.keys()];
    // Nothing is routed to a copy, or its rows would sum to more than before.
    const row = (/** @type {number} */ from) =>
      order.map((to, place) => (order.indexOf(to) === place && old[from]?.[to]) || 0);
    const entries = order.map((from) => (field.kind === "matrix" ? row(from) : (old[from] ?? along.fill)));
    view = {
      ...withValue(view, `/scenario${pointer}`, entries),
      typed_in: movingUnits(view.typed_in, movesOf(pointer, old.length, order)),
    };
  }
  return view;
}

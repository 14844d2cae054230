// Some fields have an entry for each item of a list, such as a service time for each station. The description says that
// they run `along` that list. This module keeps their entries in step with it when items are added, copied or removed.
import { movesOf, movingUnits } from "../edit.js";
import { chosenFields, valueAt, withValue } from "./schema.js";

/**
 * @param {Field[]} fields
 * @param {Json} object
 * @returns {{ field: Field, along: NonNullable<Field["along"]>, pointer: string }[]}
 */
function alongFields(fields, object, parent = "") {
  return fields.flatMap((field) => {
    const pointer = `${parent}/${field.key}`;
    const value = object?.[field.key];
    if (field.kind === "one_of") return alongFields(chosenFields(field, object), object, parent);
    if (!Array.isArray(value)) return [];
    if (field.kind === "list")
      return value.flatMap((item, index) => alongFields(field.fields, item, `${pointer}/${index}`));
    const isOneForAll = field.along?.allows_one && value.length === 1;
    return field.along && !isOneForAll ? [{ field, along: field.along, pointer }] : [];
  });
}

/**
 * Nothing is routed to a copy, or else a row would sum to more than before.
 * @param {number[][]} matrix
 * @param {number[]} order
 */
function rearrangedMatrix(matrix, order) {
  return order.map((from) =>
    order.map((to, column) => {
      const isCopy = order.indexOf(to) !== column;
      return isCopy ? 0 : matrix[from]?.[to] || 0;
    }),
  );
}

/**
 * Gives each such field the entries that its list now needs.
 * @param {Model} model
 * @param {View} view
 * @param {{ list: string, order: number[] }} [change] A list that was rearranged, with the old index of each item.
 * @returns {View}
 */
export function inStep(model, view, change) {
  for (const { field, along, pointer } of alongFields(model.fields, view.scenario)) {
    const oldEntries = valueAt(view.scenario, pointer);
    const items = valueAt(view.scenario, along.list);
    if (!Array.isArray(items)) continue;
    const order = change?.list === along.list ? change.order : [...items.keys()];
    const entries =
      field.kind === "matrix"
        ? rearrangedMatrix(oldEntries, order)
        : order.map((index) => oldEntries[index] ?? along.fill);
    view = {
      ...withValue(view, `/scenario${pointer}`, entries),
      typed_in: movingUnits(view.typed_in, movesOf(pointer, oldEntries.length, order)),
    };
  }
  return view;
}

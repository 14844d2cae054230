// The controls of one swept field's grid, which is a range or a list of values.
import { labelled, toggle } from "../../dom.js";
import { plain } from "../../format.js";
import { readRows } from "../../form/cells.js";
import { fieldAt } from "../../form/schema.js";
import { numberInput, parsedInput, quantityInput } from "../../form/settings.js";
import { measured, Units } from "../../units.js";
import { CHART_RESET } from "../../view.js";

/** @typedef {"x" | "by"} SweptKey */

/** A list that is turned into a range gets this many points. */
const POINTS_OF_NEW_RANGE = 20;

/** @param {View} view @param {SweptKey} key @param {Partial<Grid>} changes @returns {View} */
const withGrid = (view, key, changes) => ({
  ...view,
  sweep: view.sweep && { ...view.sweep, [key]: { ...view.sweep[key], ...changes } },
  ...CHART_RESET,
});

/**
 * The controls that say which values are swept: the ends of the range, or the list.
 * @param {App} app
 * @param {SweptKey} key
 * @param {Grid} grid
 */
export function valueControls(app, key, grid) {
  const pointer = grid.field;
  const field = fieldAt(app.model.fields, app.view.scenario, pointer) ?? measured("");
  if (!grid.values) {
    const boxOf = (/** @type {"from" | "to"} */ end) =>
      quantityInput(app, pointer, field, grid[end], (view, value) => withGrid(view, key, { [end]: value }));
    return [labelled("From", boxOf("from")), labelled("To", boxOf("to"))];
  }
  const scale = new Units(app.view).ofField(field, pointer);
  const text = grid.values.map((value) => plain(scale.show(value), 10)).join("  ");
  /** @param {string} typed @param {View} base */
  const take = (typed, base) => {
    const { rows, view } = readRows(base, pointer, field, typed);
    app.edit(withGrid(view, key, { values: rows.flat() }), "", base);
  };
  const box = parsedInput(app, text, take, scale.label);
  box.classList.add("wide");
  return [labelled("Values", box)];
}

/**
 * The controls that say how the values are spaced.
 * @param {App} app
 * @param {SweptKey} key
 * @param {Grid} grid
 */
export function spacingControls(app, key, { values, from = 0, to = 1, points, log }) {
  const change = (/** @type {Partial<Grid>} */ changes) => app.store.set(withGrid(app.view, key, changes));
  const asRange = { values: undefined, from: values?.[0] ?? 0, to: values?.at(-1) ?? 1, points: POINTS_OF_NEW_RANGE };
  const asList = { values: [from, to], from: undefined, to: undefined, points: undefined };
  const switches = [
    toggle("Log grid", log, (log) => change({ log })),
    toggle("List", Boolean(values), (isOn) => change(isOn ? asList : asRange)),
  ];
  if (values) return switches;
  const pointsBox = numberInput(app, points, (points) => change({ points }));
  return [labelled("Points", pointsBox), ...switches];
}

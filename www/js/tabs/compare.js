// The Compare tab: the pinned scenarios' chart, their names, and a table of what differs.
import { tableElement } from "../charts/table.js";
import { h, refill } from "../dom.js";
import { errorBoundOf, pretty, withUnit } from "../format.js";
import { knobs } from "../form/schema.js";
import { leaves, pointerInWords } from "../legend.js";
import { pinButtons } from "../pins.js";
import { measured, sharedScales } from "../units.js";
import { labelOf } from "../words.js";
import { Overlay } from "./overlay.js";
import { PinNames } from "./pin-names.js";

/** @import { Scale } from "../units.js" */
/** @typedef {{ scenario: Json, report: Result, model: Model }} Column */

const SHOWN_DIGITS = 4;

/**
 * A row's heading with its unit, and its cells in that unit.
 * @param {string} label
 * @param {(Cell | undefined)[]} values
 * @param {Scale[]} scales One for each value.
 */
function inSharedUnit(label, values, scales) {
  const [scale] = scales;
  const cells = values.map((value, index) =>
    typeof value === "number" && value !== 0 ? scales[index].show(value) : (value ?? null),
  );
  return { heading: withUnit(scale.naming(label), scale.label), cells };
}

/**
 * A row for each field in which the scenarios differ.
 * @param {Column[]} columns
 * @param {View["typed_in"]} typed_in
 */
function fieldRows(columns, typed_in) {
  const scenarios = columns.map(({ scenario }) => scenario);
  const valuesOfEach = scenarios.map((scenario) => new Map(leaves(scenario)));
  const allKnobs = columns.flatMap(({ model, scenario }) => knobs(model.fields, scenario));
  const knobAt = new Map(allKnobs.map((knob) => [knob.pointer, knob]));
  const pointers = new Set(valuesOfEach.flatMap((values) => [...values.keys()]));
  return [...pointers].flatMap((pointer) => {
    const { label = pointerInWords(pointer), field = measured("") } = knobAt.get(pointer) ?? {};
    const values = valuesOfEach.map((values) => values.get(pointer));
    const scales = sharedScales(scenarios, typed_in, field, (units) => units.ofField(field, pointer));
    const { heading, cells } = inSharedUnit(label, values, scales);
    return cells.some((cell) => cell !== cells[0]) ? [[heading, ...cells]] : [];
  });
}

/**
 * A row for each measure that some result has. Measures are matched by label and unit, since a class can have
 * another place in a pin, and so its measures other names.
 * @param {Column[]} columns
 * @param {View["typed_in"]} typed_in
 * @param {number | undefined} digits
 */
function measureRows(columns, typed_in, digits) {
  const scenarios = columns.map(({ scenario }) => scenario);
  const allMeasures = columns.flatMap(({ model }) => model.measures);
  const distinct = new Map(allMeasures.map((measure) => [withUnit(measure.label, measure.unit), measure]));
  return [...distinct.values()].flatMap((measure) => {
    const { label, unit } = measure;
    const isMatch = (/** @type {Measure} */ other) => other.unit === unit && other.label === label;
    const names = columns.map(({ model }) => model.measures.find(isMatch)?.name ?? "");
    const values = columns.map(({ report }, index) => report.measures[names[index]]);
    if (values.every((value) => value === undefined)) return [];
    // A full label can state a field's value, so it serves only if all the scenarios agree on that.
    const fullLabels = columns.map(({ model, scenario }) => labelOf(model, measure, scenario, typed_in));
    const title = new Set(fullLabels).size === 1 ? fullLabels[0] : label;
    const scales = sharedScales(scenarios, typed_in, measured(unit), (units) => units.ofMeasure(unit));
    const { heading, cells } = inSharedUnit(title, values, scales);
    const rounded = cells.map((cell, index) =>
      digits && typeof cell === "number"
        ? pretty(cell, digits, errorBoundOf(columns[index].report, names[index], unit))
        : cell,
    );
    return [[heading, ...rounded]];
  });
}

/**
 * The fields that differ, each result's accuracy, and then the measures.
 * @param {App} app
 * @param {Solved[]} results
 * @param {number} [digits] Rounds the measures for reading.
 * @returns {Table}
 */
export function comparison(app, results, digits) {
  const { typed_in } = app.view;
  const columns = results.map((solved) => ({ ...solved, model: app.modelOf(solved.scenario, solved.outline) }));
  const accuracyRow = ["Accuracy", ...results.map(({ report }) => report.accuracy)];
  return {
    columns: ["Quantity", ...results.map(({ name }) => name)],
    rows: [...fieldRows(columns, typed_in), accuracyRow, ...measureRows(columns, typed_in, digits)],
  };
}

/** @param {App} app @returns {Tab} */
export function compareTab(app) {
  const overlay = new Overlay(app);
  const { figure, picker } = overlay;
  const pinning = pinButtons(app);
  const names = new PinNames(app);
  const table = h("div", { class: "fills" });
  return {
    element: h(
      "div",
      { class: "tab follows" },
      h("div", { class: "toolbar" }, picker.element, pinning.element, figure.tools),
      h("div", { class: "beside" }, figure.element, h("div", { class: "stack secret" }, names.element, table)),
    ),
    update() {
      overlay.update();
      pinning.update();
      names.update();
      // The table's first rows state what differs, so its head need not.
      const results = app.allSolved.map((solved) => ({ ...solved, name: solved.shortName ?? solved.name }));
      const compared = comparison(app, results, SHOWN_DIGITS);
      refill(table, compared, () => [tableElement(compared, "What differs", SHOWN_DIGITS)]);
    },
    chart: () => figure.chart,
  };
}

// The table of measures that a plot has beside it, such as one row for each station.
import { measureNamed } from "../description.js";
import { errorBoundOf, pretty, withUnit } from "../format.js";
import { isPercent } from "../measures.js";
import { Units } from "../units.js";

/**
 * @param {NonNullable<Plot["beside"]>} beside
 * @param {Model} model
 * @param {Solved} solved
 * @param {View["typed_in"]} typed_in
 * @returns {Table}
 */
export function besideTable({ columns, rows }, model, { scenario, report }, typed_in) {
  const units = new Units({ scenario, typed_in });
  // All the measures of a column are alike, so those of the first row describe them.
  const [[, namesInFirstRow]] = rows;
  const measures = namesInFirstRow.map((name) => measureNamed(model, name));
  const scales = measures.map((measure) => units.ofMeasure(measure?.unit ?? ""));
  /** @param {string} name @param {number} column */
  const cell = (name, column) => {
    const value = report.measures[name];
    const measure = measures[column];
    if (value === undefined || !measure) return null;
    const errorBound = errorBoundOf(report, name, measure.unit);
    if (isPercent(measure, value)) return `${pretty(100 * value, 3, 100 * errorBound)}%`;
    return pretty(scales[column].show(value), 4, errorBound);
  };
  // The model's own units are long, and say nothing that the chart's axes do not.
  const unitOf = (/** @type {number} */ column) =>
    scales[column].name === measures[column]?.unit ? "" : scales[column].label;
  const [rowsTitle, ...titles] = columns;
  return {
    columns: [rowsTitle, ...titles.map((title, column) => withUnit(title, unitOf(column)))],
    rows: rows.map(([title, names]) => [title, ...names.map(cell)]),
  };
}

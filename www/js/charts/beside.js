// The table of measures that a plot has beside it, such as one row for each station.
import { doubtOf, pretty, withUnit } from "../format.js";
import { isPercent } from "../measures.js";
import { Units } from "../units.js";

/** @param {NonNullable<Plot["beside"]>} beside @param {Model} model @param {Solved} solved @param {View["typed_in"]} typed_in @returns {Table} */
export function besideTable({ columns, rows }, model, { scenario, report }, typed_in) {
  const units = new Units({ scenario, typed_in });
  const measures = rows[0][1].map((name) => model.measures.find((measure) => measure.name === name));
  const scales = measures.map((measure) => units.ofMeasure(measure?.unit ?? ""));
  /** @param {string} name @param {number} column */
  const cell = (name, column) => {
    const [value, measure] = [report.measures[name], measures[column]];
    if (value === undefined || !measure) return null;
    const doubt = doubtOf(report, name, measure.unit);
    return isPercent(measure, value)
      ? `${pretty(100 * value, 3, 100 * doubt)}%`
      : pretty(scales[column].show(value), 4, doubt);
  };
  // The model's own units are long, and say nothing that the chart's axes do not.
  const unitOf = (/** @type {number} */ column) =>
    scales[column].name === measures[column]?.unit ? "" : scales[column].label;
  return {
    columns: columns.map((title, column) => (column ? withUnit(title, unitOf(column - 1)) : title)),
    rows: rows.map(([title, names]) => [title, ...names.map(cell)]),
  };
}

// The tables of Simulate and Methods, which set solved measures beside simulated ones.
import { errorBoundOf, pretty, withUnit } from "../format.js";

/** @import { Units } from "../units.js" */
/** @import { NamedReport } from "./simulation-panel.js" */

/** A value that is outside an interval by no more than this relative amount differs only by rounding. */
const ROUNDING = 1e-9;
const OUTSIDE_MARK = "*";

/** @param {number} value @param {Interval} interval */
const isOutside = (value, [low, high]) =>
  value < low - ROUNDING * Math.abs(low) || value > high + ROUNDING * Math.abs(high);

/** @param {Measure} measure @param {Units} units @param {Result} simulated @param {Result | undefined} solved */
function intervalRow({ name, label, unit }, units, simulated, solved) {
  const scale = units.ofMeasure(unit);
  /** @type {(value: number, errorBound: number) => string} */
  const text = (value, errorBound) => pretty(scale.show(value), 4, unit ? Infinity : errorBound);
  const [low, high] = simulated.intervals?.[name] ?? [0, 0];
  const halfWidth = (high - low) / 2;
  const isUnseen = simulated.measures[name] === 0 && high > 0;
  const start = isUnseen ? "none seen;\nbelow" : `${text(low, halfWidth)} to`;
  const value = solved?.measures[name];
  const isMarked = value !== undefined && isOutside(value, [low, high]);
  const solvedText = value === undefined ? null : text(value, 0) + (isMarked ? ` ${OUTSIDE_MARK}` : "");
  return { cells: [withUnit(label, scale.label), solvedText, `${start} ${text(high, halfWidth)}`], isMarked };
}

/**
 * Each solved measure beside the simulation's 95% confidence interval, with a footnote if some lie outside it.
 * @param {Measure[]} measures
 * @param {Units} units
 * @param {Result} simulated
 * @param {Result | undefined} solved
 * @returns {{ table: Table, footnote: string }}
 */
export function intervalTable(measures, units, simulated, solved) {
  const available = measures.filter(({ name }) => name in simulated.measures);
  const rows = available.map((measure) => intervalRow(measure, units, simulated, solved));
  let solvedTitle = "Not solved";
  if (solved) solvedTitle = solved.accuracy === "exact" ? "Exact" : "Approximate";
  const hasMarks = rows.some(({ isMarked }) => isMarked);
  return {
    table: { columns: ["Measure", solvedTitle, "Simulated, 95%"], rows: rows.map(({ cells }) => cells) },
    footnote: hasMarks ? `${OUTSIDE_MARK} Outside the interval, as one in twenty should be.` : "",
  };
}

/**
 * A value over the half-width of its interval and its relative error, as far as it has those.
 * @param {Measure} measure
 * @param {Units} units
 * @param {Result} report
 * @param {Result} reference
 */
function errorCell({ name, unit }, units, report, reference) {
  const { show } = units.ofMeasure(unit);
  const value = report.measures[name];
  if (value === undefined) return null;
  const lines = [pretty(show(value), 4, errorBoundOf(report, name, unit))];
  const interval = report.intervals?.[name];
  if (interval) {
    const [low, high] = interval;
    if (value === 0) return `below ${pretty(show(high), 2)}`;
    lines.push(`±${pretty(show(high - low) / 2, 1)}`);
  }
  if (report !== reference && reference.measures[name]) {
    const percent = Number((100 * (value / reference.measures[name] - 1)).toFixed(1));
    lines.push(`${percent > 0 ? "+" : ""}${pretty(percent, 3)}%`);
  }
  return lines.join("\n");
}

/**
 * A row for each method. Errors are against the exact result, or else against the simulation.
 * @param {Measure[]} measures
 * @param {Units} units
 * @param {NamedReport[]} results The simulation comes last.
 * @returns {Table}
 */
export function errorTable(measures, units, results) {
  const reports = results.map(({ report }) => report);
  const reference = reports.find(({ accuracy }) => accuracy === "exact") ?? reports[reports.length - 1];
  const available = measures.filter(({ name }) => name in reference.measures);
  const titles = available.map(({ label, unit }) => withUnit(label, units.ofMeasure(unit).label));
  const rows = results.map(({ name, report }) => [
    name,
    ...available.map((measure) => errorCell(measure, units, report, reference)),
  ]);
  return { columns: ["Method", ...titles], rows };
}

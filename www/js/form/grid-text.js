// Converts between text and the value of a list, a matrix or a probability mass function (pmf).
import { Scale, Units } from "../units.js";
import { isObject } from "../view.js";
import { readRows } from "./cells.js";
import { withoutLabels } from "./labelled-matrix.js";
import { withValue } from "./schema.js";
import { asSentences, boxText, readTyped, withField } from "./typed.js";

/** A hint repeats at most this many characters of what was read. */
const LONGEST_ECHO = 200;

/** @param {GridField} field */
const isPmf = ({ kind }) => kind === "pmf" || kind === "times";

/**
 * A pmf is always shown in the unit that it is stored in.
 * @param {View} view
 * @param {string} pointer
 * @param {GridField} field
 */
export function gridScale(view, pointer, field) {
  const units = new Units(view);
  return isPmf(field) ? new Scale(units.ofStored(field.unit).name) : units.ofField(field, pointer);
}

/**
 * A matrix has a row on each line, and a pmf a value with its probability.
 * @param {Json} value
 * @param {Scale} scale
 * @returns {string}
 */
export function gridText(value, scale) {
  if (isObject(value)) {
    const lines = Object.entries(value).map(([outcome, probability]) => `${outcome}: ${gridText(probability, scale)}`);
    return lines.join("\n");
  }
  if (Array.isArray(value))
    return value.map((item) => gridText(item, scale)).join(Array.isArray(value[0]) ? "\n" : "  ");
  return boxText(typeof value === "number" ? scale.show(value) : value);
}

/** @param {GridField} field @param {number[][]} rows @returns {Json} */
function valueOfRows(field, rows) {
  if (rows.length === 0 && field.absent !== null) return undefined;
  if (field.kind === "matrix") return rows;
  const numbers = rows.flat();
  if (!isPmf(field)) return numbers;
  if (numbers.length % 2) throw new Error('give each value with its probability, one pair on a line, such as "4: 0.5"');
  /** @type {Record<number, number>} */
  const pmf = {};
  for (let index = 0; index < numbers.length; index += 2) {
    const outcome = numbers[index];
    pmf[outcome] = (pmf[outcome] ?? 0) + numbers[index + 1];
  }
  return pmf;
}

/**
 * A matrix on one line has semicolons between its rows, as in MATLAB.
 * @param {GridField} field
 * @param {string} text
 */
const withRowsOnLines = ({ kind }, text) =>
  kind === "matrix" && !text.trim().includes("\n") ? text.replaceAll(";", "\n") : text;

/** Splits "30 s: 0.8" or "30 s 0.8". @param {string} line */
function timeAndProbability(line) {
  const match = line.match(/^(.*\S)\s*[:\t]\s*(\S+)\s*$/) ?? line.match(/^(.*\p{L})\s+([\d.]\S*)\s*$/u);
  if (!match) throw new Error(`give "${line.trim()}" its probability, such as "30 s: 0.5"`);
  return { time: match[1], probability: match[2] };
}

/**
 * Reads times with units, each with its probability: "30 s: 0.8" on one line and "2 min: 20%" on the next.
 * @param {View} base
 * @param {string} pointer
 * @param {GridField} field
 * @param {string} text
 */
function readTimes(base, pointer, field, text) {
  const lines = text.split(/[\n;]|,\s+/).filter((line) => line.trim());
  const rows = [];
  let view = base;
  for (const line of lines) {
    const { time, probability } = timeAndProbability(line);
    const reading = readTyped(view, pointer, { unit: field.unit, dimension: "time" }, time);
    // The times are the keys of an object, and are always shown in the scenario's unit, so no typed unit is kept.
    view = { ...reading.view, typed_in: base.typed_in };
    rows.push([reading.value, readTyped(view, pointer, field, probability).value]);
  }
  return { rows, view, hasUnit: true, remarks: [] };
}

/**
 * Puts a Markov chain's matrix and the names of its states into a view. An empty cell is 0.
 * @param {View} base
 * @param {string} pointer
 * @param {GridField} field
 * @param {import("./labelled-matrix.js").LabelledMatrix} matrix
 */
function readLabelled(base, pointer, field, { names, cells }) {
  const rows = cells.map((row) => row.map((cell) => (cell ? readTyped(base, pointer, field, cell).value : 0)));
  const view = withValue(withField(base, pointer, field, rows), "/scenario/states", names);
  return { view, hasUnit: false, hint: `Read with the states ${names.join(", ").slice(0, LONGEST_ECHO)}. ` };
}

/**
 * Puts the text of a list, a matrix or a pmf into a view, or throws.
 * @param {View} base
 * @param {string} pointer
 * @param {GridField} field
 * @param {string} text
 * @returns {import("./entry.js").Reading}
 */
export function readGrid(base, pointer, field, text) {
  const labelled = field.is_rule ? withoutLabels(text) : undefined;
  if (labelled) return readLabelled(base, pointer, field, labelled);
  // The letter e is left out, since it marks an exponent.
  const hasWords = /[a-df-zµ]/i.test(text);
  if (hasWords && field.is_rule)
    throw new Error("holds numbers, with names above or beside them. For parameters, give each move a slider");
  const read = field.kind === "times" && hasWords ? readTimes : readRows;
  const { rows, view, hasUnit, remarks } = read(base, pointer, field, withRowsOnLines(field, text));
  const value = valueOfRows(field, rows);
  const scale = gridScale(view, pointer, field);
  const echo = gridText(value, scale).replaceAll("\n", " | ").slice(0, LONGEST_ECHO);
  const needsEcho = hasUnit || /[,%/]/.test(text);
  const hint = needsEcho ? asSentences([`Read as ${echo} ${scale.label}`.trim(), ...remarks]) : "";
  const after = withField(view, pointer, field, value);
  if (read === readTimes) checkTimeUnitHolds(view, after);
  return { view: after, hasUnit, hint };
}

/**
 * Under a link rate the mean service time sets the length of a time unit, so other real times would be rescaled.
 * @param {View} before
 * @param {View} after
 */
function checkTimeUnitHolds(before, after) {
  const units = new Units(before);
  const ratio = (units.seconds ?? NaN) / (new Units(after).seconds ?? NaN);
  if (!(Math.abs(ratio - 1) > 1e-9)) return;
  const scale = units.ofMeasure("time units");
  const serviceTime = units.clock.service_time ?? 1;
  throw new Error(
    `has a mean of ${scale.text(serviceTime * ratio)}, but a mean service takes ${scale.text(serviceTime)} on this link. ` +
      "Change the link rate or the packet size to match, or give a time unit in their place under Real units",
  );
}

// Splits a typed or pasted list or matrix into its cells, and reads them.
import { Units } from "../units.js";
import { ambiguityRefusal, withClockUnits } from "./readings.js";
import { readTyped } from "./typed.js";

/** Matches a letter, except for the e of an exponent. */
export const WORD = /[^\P{L}e]|e(?![-+−]?\d)/iu;

/** Matches the no-break spaces with which a spreadsheet groups thousands. */
const THOUSANDS_SPACE = /(?<=(?<![\d.,])[1-9]\d{0,2}(?:[\u00a0\u202f]\d{3})*)[\u00a0\u202f](?=\d{3}(?!\d))/g;

/** Matches digits in groups of three with ordinary spaces between them. */
const GROUPED_DIGITS = /(?<![\d.,])[1-9]\d{0,2}(?: \d{3})+(?!\d)/g;

/** Matches the space between "30 s" and "1 min", but not the one after "per", "every" or "in". */
const AFTER_UNIT = /(?<=\p{L})(?<!\bper|\bevery|\bin)\s+(?:and\s+)?(?=[\d.])/u;

/** A space separates the values of a list, but nobody means 10 and 0 by "10 000". @param {string} text */
function checkNotGrouped(text) {
  const grouped = text.match(GROUPED_DIGITS)?.find((digits) => digits.includes(" 0"));
  if (!grouped) return;
  const joined = grouped.replaceAll(" ", "");
  throw ambiguityRefusal(
    `"${grouped}" could be ${joined} or several values, since a space parts them here`,
    grouped,
    joined,
  );
}

/**
 * The lines that are not empty. A nested list such as [[1, 2], [3, 4]] has a line for each row.
 * @param {string} text
 */
function linesOf(text) {
  const bare = text
    .replace(THOUSANDS_SPACE, "")
    .replace(/\]\s*,?\s*\[/g, "\n")
    .replace(/[[\]{}"]/g, "");
  const lines = bare.split(/\r\n?|\n/).map((line) => line.trim());
  return lines.filter(Boolean);
}

/**
 * Whether the commas in a line with no other separator stand between values, and are not decimal marks.
 * @param {string} line
 * @param {number} lineCount
 */
function isCommaSeparated(line, lineCount) {
  const hasSeveralMarks = /\..*,|,.*[.,]/.test(line);
  if (lineCount <= 1) return hasSeveralMarks;
  const makesSquareMatrix = line.split(",").length === lineCount;
  return makesSquareMatrix || line.includes(".");
}

/**
 * Splits a line without units. A comma is a decimal mark if something else separates the cells.
 * @param {string} line
 * @param {{ lineCount: number, isBracketed: boolean, allowsClockTimes: boolean }} layout With clock times, "4:35" is
 *   one value.
 */
function numberCells(line, { lineCount, isBracketed, allowsClockTimes }) {
  const cells = line.split(allowsClockTimes ? /\s*;\s*|,?\s+|,$/ : /\s*[;:]\s*|,?\s+|,$/).filter(Boolean);
  const commasSeparate = isBracketed || (cells.length === 1 && isCommaSeparated(line, lineCount));
  return commasSeparate ? cells.flatMap((cell) => cell.split(",")).filter(Boolean) : cells;
}

/**
 * Splits a line with units. "5, 10, 20 min" and "30 s 1 min" are lists, but "1 min 30 s" and "300 per 30 min" are one
 * value each.
 * @param {string} line
 * @param {(cell: string) => boolean} isReadable
 */
function quantityCells(line, isReadable) {
  // A comma between two digits is a decimal mark, unless the marks around it show that it cannot be.
  const everyCommaSeparates = /,\d+,|\d\.\d+,\d|,\d+\.\d/.test(line);
  const comma = everyCommaSeparates ? "," : String.raw`,(?!\d)|(?<=\D),`;
  const spaceBetweenNumbers = String.raw`(?<=\d)\s+(?:and\s+)?(?=[\d.](?!\/))`;
  const separator = new RegExp(String.raw`[;\t]|\s{2,}|${comma}|${spaceBetweenNumbers}`, "u");
  const pieces = line.split(separator).map((piece) => piece.trim().replace(/^and\s+/, ""));
  return pieces.filter(Boolean).flatMap((piece) => (isReadable(piece) ? [piece] : piece.split(AFTER_UNIT)));
}

/**
 * @param {View} view
 * @param {string} key
 * @param {Measured & { kind?: string }} field
 * @param {string} text
 * @returns {string[][]}
 */
function cellsOf(view, key, field, text) {
  const lines = linesOf(text);
  const isPmf = field.kind === "times" || field.kind === "pmf";
  const layout = {
    lineCount: lines.length,
    isBracketed: /^\s*[[{]/.test(text),
    allowsClockTimes: ["time", "rate"].includes(field.dimension) && !isPmf,
  };
  const isReadable = (/** @type {string} */ cell) => {
    try {
      readTyped(view, key, field, cell);
      return true;
    } catch {
      return false;
    }
  };
  const unit = new Units(view).ofField(field, key).name;
  const rows = lines.map((line) => (WORD.test(line) ? quantityCells(line, isReadable) : numberCells(line, layout)));
  return rows.map((row) => row.map((cell) => withClockUnits(cell, unit)));
}

/**
 * Reads rows of numbers. A unit after the last number also applies to those that have none.
 * @param {View} base
 * @param {string} key
 * @param {Measured & { kind?: string }} field
 * @param {string} text
 * @returns {{ rows: number[][], view: View, hasUnit: boolean, remarks: string[] }}
 */
export function readRows(base, key, field, text) {
  checkNotGrouped(text);
  const cells = cellsOf(base, key, field, text);
  const last = cells.at(-1)?.at(-1);
  if (last === undefined) return { rows: [], view: base, hasUnit: false, remarks: [] };
  const { view, hasUnit, remarks } = readTyped(base, key, field, last);
  const read = (/** @type {string} */ cell) => {
    const reading = readTyped(view, key, field, cell);
    const adoptsUnit = reading.view.scenario !== view.scenario;
    if (adoptsUnit) throw new Error(`"${cell}" has a unit, so give the last value one too`);
    return reading.value;
  };
  return { rows: cells.map((row) => row.map(read)), view, hasUnit, remarks };
}

// Splits a typed or pasted list or matrix into its cells, and reads them.
import { Units } from "../units.js";
import { doubtAbout, withClockUnits } from "./readings.js";
import { readTyped } from "./typed.js";

/** A letter that is not an exponent. */
const WORD = /[^\P{L}e]|e(?![-+−]?\d)/iu;

/** The spaces with which a spreadsheet groups thousands. */
const THOUSANDS_SPACE = /(?<=(?<![\d.,])[1-9]\d{0,2}(?:[\u00a0\u202f]\d{3})*)[\u00a0\u202f](?=\d{3}(?!\d))/g;

/** A space parts the values of a list, but nobody means 10 and 0 by "10 000". @param {string} text */
function checkNotGrouped(text) {
  const grouped = text.match(/(?<![\d.,])[1-9]\d{0,2}(?: \d{3})+(?!\d)/g)?.find((digits) => digits.includes(" 0"));
  if (!grouped) return;
  const joined = grouped.replaceAll(" ", "");
  throw doubtAbout(`"${grouped}" could be ${joined} or several values, since a space parts them here`, grouped, joined);
}

/**
 * A comma is a decimal mark where something else separates the cells.
 * @param {string} line @param {number} lines @param {boolean} isBracketed @param {boolean} hasClocks "4:35" is one value.
 */
function numberCells(line, lines, isBracketed, hasClocks) {
  const cells = line.split(hasClocks ? /\s*;\s*|,?\s+|,$/ : /\s*[;:]\s*|,?\s+|,$/).filter(Boolean);
  const commasSeparate =
    isBracketed ||
    (cells.length === 1 &&
      (lines > 1 ? line.split(",").length === lines || line.includes(".") : /\..*,|,.*[.,]/.test(line)));
  return commasSeparate ? cells.flatMap((cell) => cell.split(",")).filter(Boolean) : cells;
}

/**
 * "5, 10, 20 min" and "30 s 1 min" are lists, but "1 min 30 s" and "300 per 30 min" are one value each.
 * @param {string} line @param {(cell: string) => boolean} isReadable
 */
function quantityCells(line, isReadable) {
  const commas = /,\d+,|\d\.\d+,\d|,\d+\.\d/.test(line) ? "," : ",(?!\\d)|(?<=\\D),";
  const pieces = line.split(new RegExp(`[;\\t]|\\s{2,}|${commas}|(?<=\\d)\\s+(?:and\\s+)?(?=[\\d.](?!\\/))`, "u"));
  return pieces
    .map((piece) => piece.trim().replace(/^and\s+/, ""))
    .filter(Boolean)
    .flatMap((piece) =>
      isReadable(piece) ? [piece] : piece.split(/(?<=\p{L})(?<!\bper|\bevery|\bin)\s+(?:and\s+)?(?=[\d.])/u),
    );
}

/**
 * Rows of numbers. A unit after the last one holds for those that have none.
 * @param {View} base @param {string} key @param {Measured & { kind?: string }} field @param {string} text
 * @returns {{ rows: number[][], view: View, hasUnit: boolean, remarks: string[] }}
 */
export function readRows(base, key, field, text) {
  const isBracketed = /^\s*[[{]/.test(text);
  const hasClocks = ["time", "rate"].includes(field.dimension) && field.kind !== "times" && field.kind !== "pmf";
  const unit = new Units(base).ofField(field, key).name;
  checkNotGrouped(text);
  const lines = text
    .replace(THOUSANDS_SPACE, "")
    .replace(/\]\s*,?\s*\[/g, "\n")
    .replace(/[[\]{}"]/g, "")
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter(Boolean);
  const isReadable = (/** @type {string} */ cell) => {
    try {
      return Boolean(readTyped(base, key, field, cell));
    } catch {
      return false;
    }
  };
  const cellsOf = (/** @type {string} */ line) =>
    WORD.test(line) ? quantityCells(line, isReadable) : numberCells(line, lines.length, isBracketed, hasClocks);
  const cells = lines.map((line) => cellsOf(line).map((cell) => withClockUnits(cell, unit)));
  const last = cells.at(-1)?.at(-1);
  if (last === undefined) return { rows: [], view: base, hasUnit: false, remarks: [] };
  const { view, hasUnit, remarks } = readTyped(base, key, field, last);
  const read = (/** @type {string} */ cell) => {
    const own = readTyped(view, key, field, cell);
    if (own.view.scenario !== view.scenario) throw new Error(`"${cell}" has a unit, so give the last value one too`);
    return own.value;
  };
  return { rows: cells.map((row) => row.map(read)), view, hasUnit, remarks };
}

// Splits a typed or pasted list or matrix into its cells, and reads them.
import { readTyped } from "./typed.js";

/** A letter that is not an exponent. */
const WORD = /[^\P{L}e]|e(?![-+−]?\d)/iu;

/** A comma is a decimal mark where something else separates the cells. @param {string} line @param {number} lines @param {boolean} isBracketed */
function numberCells(line, lines, isBracketed) {
  const cells = line.split(/\s*[;:]\s*|,?\s+|,$/).filter(Boolean);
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
 * @param {View} base @param {string} key @param {Measured} field @param {string} text
 * @returns {{ rows: number[][], view: View, hasUnit: boolean, remarks: string[] }}
 */
export function readRows(base, key, field, text) {
  const isBracketed = /^\s*[[{]/.test(text);
  const lines = text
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
  const cells = lines.map((line) =>
    WORD.test(line) ? quantityCells(line, isReadable) : numberCells(line, lines.length, isBracketed),
  );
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

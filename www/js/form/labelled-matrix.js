// Takes the states' names off a matrix that was pasted with them, above it, to its left or both.
import { WORD } from "./cells.js";

/**
 * The states' names, and the square matrix of cells between them.
 * @typedef {{ names: string[], cells: string[][] }} LabelledMatrix
 */

/** @param {string} cell */
const isName = (cell) => WORD.test(cell);

/**
 * Splits text from a spreadsheet, a CSV file or a Markdown table.
 * @param {string} text
 * @returns {string[][]}
 */
function cellsOf(text) {
  // A line of nothing but punctuation is a table's rule.
  const lines = text.split(/\r\n?|\n/).filter((line) => /[^\s|:,;=-]/.test(line));
  const separator = ["\t", "|", ";"].find((mark) => lines.every((line) => line.includes(mark)));
  const isCsv = lines.every((line) => line.includes(",")) && lines.some((line) => /\p{L}"?,|^"*,/u.test(line));
  /** @param {string} line */
  const split = (line) => {
    if (separator === "|") return line.replace(/^\s*\||\|\s*$/g, "").split("|");
    if (separator) return line.split(separator);
    return isCsv ? line.split(",") : line.trim().split(/\s+/);
  };
  const unquoted = (/** @type {string} */ cell) => cell.trim().replace(/^"(.*)"$|:$/, "$1");
  const rows = lines.map((line) => split(line).map(unquoted));
  // A selection in a spreadsheet may take in an empty column to the right.
  while (rows.length && rows.every((row) => row.length > 1 && row.at(-1) === "")) rows.forEach((row) => row.pop());
  return rows;
}

/**
 * Numbers count as names only if the corner is empty, or if the rows and columns have the same ones.
 * @param {string[][]} rows
 * @returns {LabelledMatrix | undefined}
 */
function namedOnBothSides([header, ...body]) {
  const size = body.length;
  const hasCorner = header.length === size + 1 && (header[0] === "" || isName(header[0]));
  const hasShape = body.every((row) => row.length === size + 1) && (hasCorner || header.length === size);
  if (!hasShape) return undefined;
  const names = body.map(([name]) => name);
  const columns = header.slice(-size);
  const areNames = columns.every(isName) || header[0] === "" || names.every((name) => columns.includes(name));
  return areNames ? { names, cells: inOrderOf(names, columns, body) } : undefined;
}

/** @param {string[][]} rows @returns {LabelledMatrix | undefined} */
function namedAbove([header, ...body]) {
  const hasShape = [header, ...body].every((row) => row.length === body.length);
  return hasShape && header.some(isName) ? { names: header, cells: body } : undefined;
}

/** @param {string[][]} rows @returns {LabelledMatrix | undefined} */
function namedOnLeft(rows) {
  const names = rows.map(([name]) => name);
  const hasShape = rows.every((row) => row.length === rows.length + 1);
  return hasShape && names.some(isName) ? { names, cells: rows.map((row) => row.slice(1)) } : undefined;
}

/**
 * The rows without their names, with the columns in the order of the rows.
 * @param {string[]} names
 * @param {string[]} columns
 * @param {string[][]} rows
 */
function inOrderOf(names, columns, rows) {
  const bare = (/** @type {string} */ name) => name.toLowerCase().replace(/^(from|to)\s+/, "");
  const order = names.map((name) => columns.map(bare).indexOf(bare(name)));
  if (order.includes(-1))
    throw new Error(`the row "${names[order.indexOf(-1)]}" has no column of that name. Name rows and columns alike`);
  return rows.map((row) => order.map((column) => row[column + 1]));
}

/**
 * @param {string} text
 * @returns {LabelledMatrix | undefined} Undefined for a matrix without names.
 */
export function withoutLabels(text) {
  const rows = cellsOf(text);
  const isBracketed = /^\s*[[{]/.test(text);
  if (rows.length < 2 || isBracketed) return undefined;
  return namedOnBothSides(rows) ?? namedAbove(rows) ?? namedOnLeft(rows);
}

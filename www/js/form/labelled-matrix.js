// Takes the states' names off a matrix that was pasted with them, above it, to its left or both.

/** A cell with a letter that is not an exponent. */
const WORD = /[^\P{L}e]|e(?![-+−]?\d)/iu;

/** @param {string} text @returns {string[][]} */
function cellsOf(text) {
  const lines = text.split(/\r\n?|\n/).filter((line) => /[^\s|:,;=-]/.test(line));
  const separator = ["\t", "|", ";"].find((mark) => lines.every((line) => line.includes(mark)));
  const isCsv = lines.every((line) => line.includes(",")) && lines.some((line) => /\p{L}"?,|^"*,/u.test(line));
  /** @param {string} line */
  const split = (line) => {
    if (separator === "|") return line.replace(/^\s*\||\|\s*$/g, "").split("|");
    if (separator) return line.split(separator);
    return isCsv ? line.split(",") : line.trim().split(/\s+/);
  };
  const rows = lines.map((line) => split(line).map((cell) => cell.trim().replace(/^"(.*)"$|:$/, "$1")));
  // A selection in a spreadsheet may take in an empty column to the right.
  while (rows.length && rows.every((row) => row.length > 1 && row.at(-1) === "")) rows.forEach((row) => row.pop());
  return rows;
}

/**
 * Numbers count as names only where the shape leaves no doubt: the corner is empty or a word.
 * @param {string} text @returns {{ names: string[], cells: string[][] } | undefined} Undefined for a matrix without names.
 */
export function withoutLabels(text) {
  const [first, ...rest] = cellsOf(text);
  if (!first || !rest.length || /^\s*[[{]/.test(text)) return undefined;
  const isName = (/** @type {string} */ cell) => WORD.test(cell);
  const everyRowHas = (/** @type {number} */ length) => rest.every((row) => row.length === length);
  const hasCorner = first.length === rest.length + 1 && (first[0] === "" || isName(first[0]));
  if (everyRowHas(rest.length + 1) && (hasCorner || first.length === rest.length)) {
    const names = rest.map(([name]) => name);
    const columns = first.slice(-rest.length);
    if (columns.every(isName) || first[0] === "" || names.every((name) => columns.includes(name)))
      return { names, cells: inOrderOf(names, columns, rest) };
  }
  if (first.length === rest.length && everyRowHas(rest.length) && first.some(isName))
    return { names: first, cells: rest };
  const all = [first, ...rest];
  if (all.every((row) => row.length === all.length + 1) && all.some(([name]) => isName(name)))
    return { names: all.map(([name]) => name), cells: all.map((row) => row.slice(1)) };
  return undefined;
}

/** The rows without their names, with the columns in the order of the rows. @param {string[]} names @param {string[]} columns @param {string[][]} rows */
function inOrderOf(names, columns, rows) {
  const bare = (/** @type {string} */ name) => name.toLowerCase().replace(/^(from|to)\s+/, "");
  const places = names.map((name) => columns.map(bare).indexOf(bare(name)));
  if (places.includes(-1))
    throw new Error(`the row "${names[places.indexOf(-1)]}" has no column of that name. Name rows and columns alike`);
  return rows.map((row) => places.map((place) => row[place + 1]));
}

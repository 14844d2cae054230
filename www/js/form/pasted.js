// Handles cells that are pasted from a spreadsheet.

/** Separates cells on a line without tabs. A comma with no space after it does so only beside a decimal point. */
const BETWEEN_CELLS = /[;,]?\s+|;|,(?=\d*\.)|(?<=\.\d*),/;

/** @param {string} cell */
const isName = (cell) => /^\s*\p{L}/u.test(cell);

/**
 * The cells of a pasted table or nested list, without the names above and to the left of them.
 * @param {string} text
 * @returns {string[][]}
 */
export function pastedBlock(text) {
  const unbracketed = text.replace(/\]\s*,\s*\[/g, "\n").replace(/[[\]]|\s+$/g, "");
  const lines = unbracketed.split(/\r\n?|\n/);
  const rows = lines.map((line) => (line.includes("\t") ? line.split("\t") : line.trim().split(BETWEEN_CELLS)));
  const hasHeader = rows[0].slice(1).some(isName);
  const body = hasHeader ? rows.slice(1) : rows;
  const hasRowNames = body.every(([first]) => isName(first));
  return hasRowNames ? body.map((row) => row.slice(1)) : body;
}

/**
 * Puts semicolons between the cells that are pasted or dropped into a box, or into any box within `element`. A one-line
 * box would turn their line breaks into spaces, and so join 85 and 120 into the number "85 120".
 * @template {HTMLElement} T
 * @param {T} element
 * @returns {T}
 */
export function keepingCellsApart(element) {
  /** @param {Event} event @param {string | null | undefined} text */
  const insert = (event, text) => {
    const box = event.target;
    if (event.defaultPrevented || !(box instanceof HTMLInputElement) || !text || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const cells = text.split(/[\t\r\n]/).map((cell) => cell.trim());
    box.focus();
    // Unlike setting the value, this keeps the box's own undo and its change event.
    document.execCommand("insertText", false, cells.filter(Boolean).join("; "));
  };
  element.addEventListener("paste", (event) => insert(event, event.clipboardData?.getData("text")));
  element.addEventListener("beforeinput", (event) => insert(event, event.data ?? event.dataTransfer?.getData("text")));
  return element;
}

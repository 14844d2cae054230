// Tables on the page.
import { h } from "../dom.js";
import { pretty } from "../format.js";

const MOST_ROWS = 500;

/**
 * The first cell heads its row.
 * @param {Cell[]} row
 * @param {number} digits
 */
function rowElement(row, digits) {
  const texts = row.map((cell) => (typeof cell === "number" ? pretty(cell, digits) : (cell ?? "–")));
  const cells = texts.map((text, column) => (column ? h("td", {}, text) : h("th", { scope: "row" }, text)));
  return h("tr", {}, cells);
}

/** @param {Table} table @param {string} label */
export function tableElement({ columns, rows }, label, digits = 8) {
  const titles = columns.map((title) => h("th", { scope: "col" }, title));
  const shownRows = rows.slice(0, MOST_ROWS).map((row) => rowElement(row, digits));
  const table = h("table", {}, h("thead", {}, h("tr", {}, titles)), h("tbody", {}, shownRows));
  const remark =
    rows.length > MOST_ROWS &&
    h("p", { class: "help" }, `The first ${MOST_ROWS} of ${rows.length} rows. Export has them all.`);
  return h("div", { class: "table", tabindex: 0, role: "region", "aria-label": label }, table, remark);
}

// Tables on the page.
import { h } from "../dom.js";
import { pretty } from "../format.js";

const MOST_ROWS = 500;

/** @param {Table} table @param {string} label */
export function tableElement({ columns, rows }, label, digits = 8) {
  const cell = (/** @type {Cell} */ value, /** @type {number} */ index) => {
    const text = typeof value === "number" ? pretty(value, digits) : (value ?? "–");
    return index ? h("td", {}, text) : h("th", { scope: "row" }, text);
  };
  const head = h(
    "thead",
    {},
    h(
      "tr",
      {},
      columns.map((title) => h("th", { scope: "col" }, title)),
    ),
  );
  const body = h(
    "tbody",
    {},
    rows.slice(0, MOST_ROWS).map((row) => h("tr", {}, row.map(cell))),
  );
  const rest =
    rows.length > MOST_ROWS &&
    h("p", { class: "help" }, `The first ${MOST_ROWS} of ${rows.length} rows. Export has them all.`);
  return h(
    "div",
    { class: "table", tabindex: 0, role: "region", "aria-label": label },
    h("table", {}, head, body),
    rest,
  );
}

// A matrix with a row and a column for each named item, such as the routing between stations, edited cell by cell.
import { fill, h, messageOf } from "../dom.js";
import { plain, pretty } from "../format.js";
import { Control } from "./control.js";
import { keepingCellsApart } from "./pasted.js";
import { readingButtons } from "./readings.js";
import { withValue } from "./schema.js";
import { readTyped } from "./typed.js";

/** A larger one is typed or pasted as text. */
export const MOST_TABLE_ROWS = 16;

/** @param {import("./controls.js").Controls} controls @param {GridField} field @param {string} pointer @param {() => string[]} titles */
export function tableControl(controls, field, pointer, titles) {
  const [control, places] = [new Control(field, pointer), [...titles().keys()]];
  const cells = places.map(() =>
    places.map(() => h("input", { type: "text", inputmode: "decimal", placeholder: "0", autocomplete: "off" })),
  );
  const [columns, rows] = ["col", "row"].map((scope) => places.map(() => h("th", { scope })));
  const sums = places.map(() => h("td", { class: "unit" }));
  const readings = h("div");

  /** @param {number} from @param {number} to */
  const read = (from, to) => {
    const text = cells[from][to].value.trim();
    try {
      return text ? readTyped(controls.app.view, pointer, field, text).value : 0;
    } catch (error) {
      fill(readings, readingButtons(error, cells[from][to], take));
      // A list and a doubt are told as they are. Other refusals give examples that are no shares.
      const isTold = text.includes(";") || readings.hasChildNodes();
      const reason = isTold ? `: ${messageOf(error)}` : `, "${text}" is not a share such as 0.25, 25% or 1/4`;
      throw new Error(`from ${titles()[from]} to ${titles()[to]}${reason}`, { cause: error });
    }
  };
  const take = () => {
    fill(readings);
    try {
      const values = places.map((from) => places.map((to) => read(from, to)));
      control.fault = "";
      controls.edit(withValue(controls.app.view, `/scenario${pointer}`, values), pointer);
    } catch (error) {
      control.fault = messageOf(error);
      controls.app.notify();
    }
  };
  /** Cells from a spreadsheet fill the table from the one that has the focus. @param {ClipboardEvent} event */
  const paste = (event) => {
    const lines = (event.clipboardData?.getData("text") ?? "")
      .replace(/\]\s*,\s*\[/g, "\n")
      .replace(/[[\]]|\s+$/g, "")
      .split(/\r\n?|\n/);
    const pasted = lines.map((line) =>
      line.includes("\t") ? line.split("\t") : line.trim().split(/[;,]?\s+|;|,(?=\d*\.)|(?<=\.\d*),/),
    );
    const isName = (/** @type {string} */ cell) => /^\s*\p{L}/u.test(cell);
    const body = pasted[0].slice(1).some(isName) ? pasted.slice(1) : pasted;
    const block = body.every(([cell]) => isName(cell)) ? body.map((line) => line.slice(1)) : body;
    const first = cells.flat().findIndex((cell) => cell === event.target);
    if (block.flat().length < 2) return;
    event.preventDefault();
    const [top, left] = [Math.floor(first / places.length), first % places.length];
    if (top + block.length > places.length || block.some(({ length }) => left + length > places.length)) {
      control.fault = `the pasted cells do not fit into ${places.length} rows and columns from here. Add to the list first`;
      return controls.app.notify();
    }
    block.forEach((line, row) => line.forEach((text, column) => (cells[top + row][left + column].value = text)));
    take();
  };

  control.follow = (/** @type {number[][]} */ values) =>
    values.forEach(
      (row, from) =>
        (sums[from].textContent = pretty(
          row.reduce((sum, value) => sum + Number(value), 0),
          4,
        )),
    );
  control.show = (/** @type {Json[][]} */ values) => {
    control.fault = "";
    fill(readings);
    const text = (/** @type {Json} */ value) => (typeof value === "number" ? plain(value, 10) : JSON.stringify(value));
    values.forEach((row, from) => row.forEach((value, to) => (cells[from][to].value = value === 0 ? "" : text(value))));
    control.follow(values);
  };
  control.showUnit = () => {
    const names = titles();
    if (names.every((name, place) => rows[place].textContent === name)) return;
    for (const from of places) {
      for (const head of [rows[from], columns[from]]) head.textContent = head.title = names[from];
      for (const to of places) cells[from][to].setAttribute("aria-label", `From ${names[from]} to ${names[to]}`);
    }
  };
  const head = h("tr", {}, h("td", { class: "unit" }, "from \\ to"), columns, h("th", { scope: "col" }, "Sum"));
  const body = places.map((from) =>
    h(
      "tr",
      {},
      rows[from],
      cells[from].map((cell) => h("td", {}, cell)),
      sums[from],
    ),
  );
  const table = h(
    "table",
    { oninput: take, onpaste: paste, ...control.described, "aria-label": field.label },
    h("thead", {}, head),
    h("tbody", {}, body),
  );
  control.build(
    h("div", { class: "line" }, h("span", {}, field.label)),
    h("div", { class: "cells" }, keepingCellsApart(table)),
  );
  control.help.before(readings);
  return control;
}

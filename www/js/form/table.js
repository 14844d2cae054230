// A matrix with a row and a column for each named item, such as the routing between stations, edited cell by cell.
import { fill, h, messageOf } from "../dom.js";
import { pretty } from "../format.js";
import { Control } from "./control.js";
import { keepingCellsApart, pastedBlock } from "./pasted.js";
import { readingButtons } from "./readings.js";
import { withValue } from "./schema.js";
import { boxText, readTyped } from "./typed.js";

/** @typedef {import("./controls.js").Controls} Controls */

/** A larger matrix is typed or pasted as text. */
export const MOST_TABLE_ROWS = 16;

const cellInput = () => h("input", { type: "text", inputmode: "decimal", placeholder: "0", autocomplete: "off" });

class TableControl extends Control {
  #readings = h("div");

  /**
   * @param {Controls} controls
   * @param {GridField} field
   * @param {string} pointer
   * @param {() => string[]} titles
   */
  constructor(controls, field, pointer, titles) {
    super(field, pointer);
    this.controls = controls;
    this.titles = titles;
    const items = titles();
    this.cells = items.map(() => items.map(cellInput));
    this.columnHeads = items.map(() => h("th", { scope: "col" }));
    this.rowHeads = items.map(() => h("th", { scope: "row" }));
    this.rowSums = items.map(() => h("td", { class: "unit" }));
    this.build(
      h("div", { class: "line" }, h("span", {}, field.label)),
      h("div", { class: "cells" }, keepingCellsApart(this.#table())),
    );
    this.help.before(this.#readings);
    this.onRefresh(() => this.#showTitles());
  }

  #table() {
    const head = h(
      "tr",
      {},
      h("td", { class: "unit" }, "from \\ to"),
      this.columnHeads,
      h("th", { scope: "col" }, "Sum"),
    );
    const rows = this.cells.map((inputs, from) => {
      const cells = inputs.map((input) => h("td", {}, input));
      return h("tr", {}, this.rowHeads[from], cells, this.rowSums[from]);
    });
    const table = h(
      "table",
      { ...this.described, "aria-label": this.field.label },
      h("thead", {}, head),
      h("tbody", {}, rows),
    );
    table.addEventListener("input", () => this.#take());
    table.addEventListener("paste", (event) => this.#paste(event));
    return table;
  }

  /** @param {Json[][]} matrix */
  show(matrix) {
    this.fault = "";
    fill(this.#readings);
    for (const [from, row] of matrix.entries())
      for (const [to, value] of row.entries())
        this.cells[from][to].value = value === 0 ? "" : boxText(value) || JSON.stringify(value);
    this.follow(matrix);
  }

  /** @param {number[][]} matrix */
  follow(matrix) {
    for (const [from, row] of matrix.entries()) {
      const sum = row.reduce((total, value) => total + Number(value), 0);
      this.rowSums[from].textContent = pretty(sum);
    }
  }

  #showTitles() {
    const titles = this.titles();
    if (titles.every((title, index) => this.rowHeads[index].textContent === title)) return;
    for (const [from, inputs] of this.cells.entries()) {
      for (const head of [this.rowHeads[from], this.columnHeads[from]]) {
        head.textContent = titles[from];
        head.title = titles[from];
      }
      inputs.forEach((input, to) => input.setAttribute("aria-label", `From ${titles[from]} to ${titles[to]}`));
    }
  }

  /**
   * An empty cell is 0.
   * @param {number} from
   * @param {number} to
   */
  #readCell(from, to) {
    const input = this.cells[from][to];
    const text = input.value.trim();
    try {
      return text ? readTyped(this.controls.app.view, this.pointer, this.field, text).value : 0;
    } catch (error) {
      const retry = () => this.#take();
      fill(this.#readings, readingButtons(error, input, retry));
      // The reader's message suits several values and ambiguous text. Its others give examples that are not shares.
      const suitsShare = text.includes(";") || this.#readings.hasChildNodes();
      const reason = suitsShare ? `: ${messageOf(error)}` : `, "${text}" is not a share such as 0.25, 25% or 1/4`;
      const titles = this.titles();
      throw new Error(`from ${titles[from]} to ${titles[to]}${reason}`, { cause: error });
    }
  }

  #take() {
    const { controls, pointer } = this;
    fill(this.#readings);
    try {
      const matrix = this.cells.map((inputs, from) => inputs.map((_, to) => this.#readCell(from, to)));
      this.fault = "";
      controls.edit(withValue(controls.app.view, `/scenario${pointer}`, matrix), pointer);
    } catch (error) {
      this.fault = messageOf(error);
      controls.app.notify();
    }
  }

  /** Cells from a spreadsheet fill the table, starting at the one that has the focus. @param {ClipboardEvent} event */
  #paste(event) {
    const block = pastedBlock(event.clipboardData?.getData("text") ?? "");
    if (block.flat().length < 2) return;
    event.preventDefault();
    const size = this.cells.length;
    const focused = this.cells.flat().findIndex((input) => input === event.target);
    const top = Math.floor(focused / size);
    const left = focused % size;
    if (top + block.length > size || block.some((row) => left + row.length > size)) {
      this.fault = `the pasted cells do not fit into ${size} rows and columns from here. Add to the list first`;
      return this.controls.app.notify();
    }
    for (const [row, texts] of block.entries())
      for (const [column, text] of texts.entries()) this.cells[top + row][left + column].value = text;
    this.#take();
  }
}

/**
 * @param {Controls} controls
 * @param {GridField} field
 * @param {string} pointer
 * @param {() => string[]} titles
 * @returns {Control}
 */
export const tableControl = (controls, field, pointer, titles) => new TableControl(controls, field, pointer, titles);

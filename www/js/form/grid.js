// Lists, matrices and pmfs, typed as text or pasted from a spreadsheet.
import { h, messageOf } from "../dom.js";
import { plain } from "../format.js";
import { isObject } from "../view.js";
import { readNumber } from "../wasm.js";
import { Control } from "./control.js";
import { withValue } from "./schema.js";

/** Rows of numbers. A comma is a decimal mark where something else separates the cells. @param {string} text */
export function readRows(text) {
  const isBracketed = /^\s*[[{]/.test(text);
  const lines = text
    .replace(/\]\s*,?\s*\[/g, "\n")
    .replace(/[[\]{}"]/g, "")
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter(Boolean);
  const cellsOf = (/** @type {string} */ line) => {
    const cells = line.split(/\s*[;:]\s*|,?\s+|,$/).filter(Boolean);
    const commasSeparate =
      isBracketed ||
      (cells.length === 1 &&
        (lines.length > 1
          ? line.split(",").length === lines.length || line.includes(".")
          : /\..*,|,.*[.,]/.test(line)));
    return commasSeparate ? cells.flatMap((cell) => cell.split(",")).filter(Boolean) : cells;
  };
  return lines.map((line) => cellsOf(line).map((cell) => readNumber(cell).value));
}

/** @param {GridField["kind"]} kind @param {number[][]} rows @returns {Json} */
function fromRows(kind, rows) {
  if (kind !== "pmf") return kind === "matrix" ? rows : rows.flat();
  const numbers = rows.flat();
  if (numbers.length % 2) throw new Error('give each value with its probability, one pair on a line, such as "4: 0.5"');
  /** @type {Record<number, number>} */
  const pmf = {};
  for (let index = 0; index < numbers.length; index += 2)
    pmf[numbers[index]] = (pmf[numbers[index]] ?? 0) + numbers[index + 1];
  return pmf;
}

/** @param {Json} value @returns {string} */
function toText(value) {
  if (isObject(value))
    return Object.entries(value)
      .map(([size, chance]) => `${size}: ${toText(chance)}`)
      .join("\n");
  if (Array.isArray(value)) return value.map(toText).join(Array.isArray(value[0]) ? "\n" : "  ");
  return typeof value === "number"
    ? plain(value, 10)
    : value === undefined || value === null
      ? ""
      : JSON.stringify(value);
}

/** @param {import("../app.js").App} app @param {GridField} field @param {string} pointer @param {(scenario: Json, pointer: string) => void} edit */
export function gridControl(app, field, pointer, edit) {
  const control = new Control(field, pointer);
  const area = h("textarea", {
    wrap: "off",
    spellcheck: "false",
    placeholder: field.absent ?? undefined,
    ...control.described,
  });
  const fit = () => (area.rows = Math.min(area.value.split("\n").length, 8));
  control.show = (value) => {
    [area.value, control.fault, control.hint.textContent] = [toText(value), "", ""];
    fit();
  };
  area.addEventListener("input", () => {
    fit();
    [control.fault, control.hint.textContent] = ["", ""];
    try {
      const rows = readRows(area.value);
      const value = rows.length === 0 && field.absent !== null ? undefined : fromRows(field.kind, rows);
      if (/[,%/]/.test(area.value))
        control.hint.textContent = `Read as ${toText(value).replaceAll("\n", " | ").slice(0, 200)}. `;
      edit(withValue(app.view.scenario, pointer, value), pointer);
    } catch (error) {
      control.fault = messageOf(error);
      app.notify();
    }
  });
  control.build(h("div", { class: "line" }, control.label, h("span", { class: "unit" }, field.unit)), area);
  return control;
}

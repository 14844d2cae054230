// Lists, matrices and pmfs, typed as text or pasted from a spreadsheet.
import { h } from "../dom.js";
import { plain } from "../format.js";
import { Scale, Units } from "../units.js";
import { isObject } from "../view.js";
import { readRows } from "./cells.js";
import { Control } from "./control.js";
import { followTyping } from "./entry.js";
import { withoutLabels } from "./labelled-matrix.js";
import { withValue } from "./schema.js";
import { readTyped, withField } from "./typed.js";

/** @param {GridField["kind"]} kind @param {number[][]} rows @returns {Json} */
function fromRows(kind, rows) {
  if (kind !== "pmf" && kind !== "times") return kind === "matrix" ? rows : rows.flat();
  const numbers = rows.flat();
  if (numbers.length % 2) throw new Error('give each value with its probability, one pair on a line, such as "4: 0.5"');
  /** @type {Record<number, number>} */
  const pmf = {};
  for (let index = 0; index < numbers.length; index += 2)
    pmf[numbers[index]] = (pmf[numbers[index]] ?? 0) + numbers[index + 1];
  return pmf;
}

/** A matrix on one line has semicolons between its rows, as in MATLAB. @param {GridField} field @param {string} text */
const inLines = ({ kind }, text) =>
  kind === "matrix" && !text.trim().includes("\n") ? text.replaceAll(";", "\n") : text;

/** @param {Json} value @param {Scale} scale @returns {string} */
function toText(value, scale) {
  if (isObject(value))
    return Object.entries(value)
      .map(([size, chance]) => `${size}: ${toText(chance, scale)}`)
      .join("\n");
  if (Array.isArray(value)) return value.map((item) => toText(item, scale)).join(Array.isArray(value[0]) ? "\n" : "  ");
  return typeof value === "number"
    ? plain(scale.show(value), 10)
    : value === undefined || value === null
      ? ""
      : JSON.stringify(value);
}

/**
 * Times with units, each with its chance: "30 s: 0.8" on one line and "2 min: 20%" on the next.
 * @param {View} view @param {string} pointer @param {GridField} field @param {string} text
 */
function readTimes(view, pointer, field, text) {
  const { typed_in } = view;
  const rows = text
    .split(/[\n;]|,\s+/)
    .filter((line) => line.trim())
    .map((line) => {
      const [, time, chance] =
        line.match(/^(.*\S)\s*[:\t]\s*(\S+)\s*$/) ?? line.match(/^(.*\p{L})\s+([\d.]\S*)\s*$/u) ?? [];
      if (!time) throw new Error(`give "${line.trim()}" its probability, such as "30 s: 0.5"`);
      const reading = readTyped(view, pointer, { unit: field.unit, dimension: "time" }, time);
      // The times are keys, which cannot follow a unit of their own.
      view = { ...reading.view, typed_in };
      return [reading.value, readTyped(view, pointer, field, chance).value];
    });
  return { rows, view, hasUnit: true, remarks: [] };
}

/**
 * Puts a chain's matrix and the names of its states into a view. An empty cell is 0.
 * @param {View} base @param {string} pointer @param {GridField} field @param {{ names: string[], cells: string[][] }} labelled
 */
function withNamedMatrix(base, pointer, field, { names, cells }) {
  const rows = cells.map((row) => row.map((cell) => (cell ? readTyped(base, pointer, field, cell).value : 0)));
  const view = withValue(withField(base, pointer, field, rows), "/scenario/states", names);
  return { view, hasUnit: false, hint: `Read with the states ${names.join(", ").slice(0, 200)}. ` };
}

/** @param {import("./controls.js").Controls} controls @param {GridField} field @param {string} pointer */
export function gridControl(controls, field, pointer) {
  const control = new Control(field, pointer);
  const area = h("textarea", {
    wrap: "off",
    spellcheck: "false",
    placeholder: field.absent ?? undefined,
    ...control.described,
  });
  const unit = h("span", { class: "unit" });
  const scaleIn = (/** @type {View} */ view) =>
    field.kind === "pmf" || field.kind === "times"
      ? new Scale(new Units(view).own(field.unit).name)
      : new Units(view).ofField(field, pointer);
  const fit = () => (area.rows = Math.min(area.value.split("\n").length, 8));
  control.show = (value) => {
    area.value = toText(value, scaleIn(controls.app.view));
    control.reset();
    fit();
  };
  control.showUnit = () => void (unit.textContent = control.hasTypedUnit ? "" : scaleIn(controls.app.view).label);
  const asking = followTyping(controls, control, area, (base) => {
    fit();
    const labelled = field.is_rule ? withoutLabels(area.value) : undefined;
    if (labelled) return withNamedMatrix(base, pointer, field, labelled);
    const hasWords = /[a-df-zµ]/i.test(area.value);
    if (hasWords && field.is_rule)
      throw new Error("holds numbers, with names above or beside them. For parameters, give each move a slider");
    const read = field.kind === "times" && hasWords ? readTimes : readRows;
    const { rows, view, hasUnit, remarks } = read(base, pointer, field, inLines(field, area.value));
    const value = rows.length === 0 && field.absent !== null ? undefined : fromRows(field.kind, rows);
    const scale = scaleIn(view);
    const shown = `Read as ${toText(value, scale).replaceAll("\n", " | ").slice(0, 200)} ${scale.label}`.trim();
    const hint = hasUnit || /[,%/]/.test(area.value) ? `${[shown, ...remarks].join(". ")}. ` : "";
    return { view: withField(view, pointer, field, value), hasUnit, hint };
  });
  control.build(h("div", { class: "line" }, control.label, unit), area);
  control.help.before(asking);
  return control;
}

// Lists, matrices and probability mass functions that are typed or pasted.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readRows } from "../../www/js/form/cells.js";
import { gridText, readGrid } from "../../www/js/form/grid-text.js";
import { pastedBlock } from "../../www/js/form/pasted.js";
import { withClockUnits } from "../../www/js/form/readings.js";
import { Scale } from "../../www/js/units.js";
import { multiServer } from "./form-fixtures.js";

const VIEW = multiServer({ units: { time: "min" } });
const PLAIN = { unit: "", dimension: "plain", absent: null };
const TIME = { unit: "time units", dimension: "time", absent: null };
const rowsOf = (text, field = PLAIN) => readRows(VIEW, "/values", field, text).rows;
const valueOf = (text, field) => readGrid(VIEW, "/values", field, text).view.scenario.values;

test("a comma separates cells, unless something else does", () => {
  assert.deepEqual(rowsOf("1, 2, 3"), [[1, 2, 3]]);
  assert.deepEqual(rowsOf("0.5,0.25"), [[0.5, 0.25]]);
  assert.deepEqual(rowsOf("0,5; 0,25"), [[0.5, 0.25]]);
  assert.deepEqual(rowsOf("0,5"), [[0.5]]);
  assert.deepEqual(rowsOf("0,1\n1,0"), [
    [0, 1],
    [1, 0],
  ]);
  assert.deepEqual(rowsOf("[[0,1],[1,0]]"), [
    [0, 1],
    [1, 0],
  ]);
});

test("a spreadsheet's thousands are one value, and a typed space between them is asked about", () => {
  assert.deepEqual(rowsOf("10\u00a0000\t20"), [[10_000, 20]]);
  assert.deepEqual(rowsOf("100 200"), [[100, 200]]);
  assert.throws(() => rowsOf("10 000"), { repairs: [{ label: "10000", pointer: "", value: "10 000" }] });
});

test("the last unit applies to bare numbers, and a compound time is one value", () => {
  assert.deepEqual(rowsOf("30, 60 and 90 s", TIME), [[0.5, 1, 1.5]]);
  assert.deepEqual(rowsOf("30 s 1 min", TIME), [[0.5, 1]]);
  assert.deepEqual(rowsOf("1 min 30 s", TIME), [[1.5]]);
});

test("a clock time is read by the unit of its box", () => {
  const readings = ["s", "h", "min"].map((unit) => withClockUnits("4:30", unit));
  assert.deepEqual(readings, ["270 s", "4.5 h", "4:30"]);
});

test("a matrix on one line has semicolons between its rows, and is shown with a row on each line", () => {
  const matrix = valueOf("1/4 75%; 1 0", { ...PLAIN, kind: "matrix" });
  assert.deepEqual(matrix, [
    [0.25, 0.75],
    [1, 0],
  ]);
  assert.equal(gridText(matrix, new Scale("")), "0.25  0.75\n1  0");
});

test("a probability mass function adds up repeated values, and needs each probability", () => {
  const pmf = { ...PLAIN, kind: "pmf" };
  assert.deepEqual(valueOf("1: 0.25\n4: 0.5\n1: 0.25", pmf), { 1: 0.5, 4: 0.5 });
  assert.throws(() => valueOf("1: 0.5\n4", pmf), /give each value with its probability/);
  const times = { ...PLAIN, unit: "time units", kind: "times" };
  assert.deepEqual(valueOf("30 s: 0.8\n2 min: 20%", times), { 0.5: 0.8, 2: 0.2 });
});

test("a block that is pasted into a table loses its names and keeps its empty cells", () => {
  assert.deepEqual(pastedBlock("\tWeb\tApp\nWeb\t\t0,7\nApp\t0,2\t0\n"), [
    ["", "0,7"],
    ["0,2", "0"],
  ]);
  assert.deepEqual(pastedBlock("[[0, 0.7], [0.2,0.1]]"), [
    ["0", "0.7"],
    ["0.2", "0.1"],
  ]);
});

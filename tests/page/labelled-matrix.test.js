// Matrices that are pasted with the names of their states.
import assert from "node:assert/strict";
import { test } from "node:test";
import { withoutLabels } from "../../www/js/form/labelled-matrix.js";

const MACHINE = {
  names: ["Up", "Down"],
  cells: [
    ["0.9", "0.1"],
    ["0.4", "0.6"],
  ],
};

for (const [source, text] of Object.entries({
  "a spreadsheet": "\tUp\tDown\r\nUp\t0.9\t0.1\r\nDown\t0.4\t0.6\r\n",
  "a spreadsheet, with an empty column": "\tUp\tDown\t\nUp\t0.9\t0.1\t\nDown\t0.4\t0.6\t",
  "a CSV file": '"","Up","Down"\n"Up",0.9,0.1\n"Down",0.4,0.6',
  "a Markdown table": "| from | Up | Down |\n|---|:-:|--|\n| Up | 0.9 | 0.1 |\n| Down | 0.4 | 0.6 |",
  "a console": "     Up Down\nUp   0.9 0.1\nDown 0.4 0.6",
  "names above": "Up Down\n0.9 0.1\n0.4 0.6",
  "names on the left": "Up: 0.9 0.1\nDown: 0.4 0.6",
  "columns in another order": ";to down;to up\nUp;0.1;0.9\nDown;0.6;0.4",
})) {
  test(`a matrix is read from ${source}`, () => assert.deepEqual(withoutLabels(text), MACHINE));
}

test("numbers are names where the corner is empty", () => {
  assert.deepEqual(withoutLabels("\t0\t1\n0\t0.9\t0.1\n1\t0.4\t0.6"), { ...MACHINE, names: ["0", "1"] });
});

test("a matrix of numbers has no names", () => {
  for (const text of ["", "0.9 0.1", "0 1 0\n0 0 1\n1 0 0", "1e-3 1\n1 0", "[[1, 0],\n[0, 1]]"])
    assert.equal(withoutLabels(text), undefined, text);
});

test("a row without a column of its name is refused", () => {
  assert.throws(() => withoutLabels("\tUp\tOff\nUp\t1\t0\nDown\t0\t1"), /the row "Down" has no column/);
});

// Reading a user's rules, and renaming what they define.
import assert from "node:assert/strict";
import { test } from "node:test";
import { isName, namesIn, withRenames, withStatesRenamed } from "../../www/js/form/rename.js";
import { RULE_TEXT } from "../../www/js/form/rule-text.js";
import { viewOf } from "../../www/js/view.js";
import { custom, modelOf } from "./form-fixtures.js";

const rename = (view, names) => withRenames(modelOf(view), view, new Map(Object.entries(names)));

function renameStates(before, after, value, start) {
  const transition = [
    [0.5, 0.5],
    [0.5, 0.5],
  ];
  const view = viewOf("custom", { transition, states: before, start, measures: [{ name: "m", value }] });
  const { scenario } = withStatesRenamed({ ...modelOf(view), occupancy: "state" }, view, before, after);
  return { value: scenario.measures[0].value, start: scenario.start };
}

test("assignments are read in the notations that people use", () => {
  const { read, show } = RULE_TEXT.assignments;
  assert.deepEqual(read("n = min(n + 1, K), m := 0"), { n: "min(n + 1, K)", m: 0 });
  assert.deepEqual(read("n++ and m -= a + b; k' ← 2"), { n: "n + 1", m: "m - (a + b)", k: 2 });
  assert.equal(show({ n: "n + 1", m: 0 }), "n = n + 1; m = 0");
  assert.throws(() => read("n == 1"), /say what "n == 1" sets/);
  assert.throws(() => read("n++; n--"), /sets n twice/);
});

test("names are separated by spaces only if nothing else separates them", () => {
  assert.deepEqual(RULE_TEXT.names.read("up down"), ["up", "down"]);
  assert.deepEqual(RULE_TEXT.names.read("all up, one down,"), ["all up", "one down"]);
});

test("a name is one word, and not an operator", () => {
  assert.deepEqual(["λ_1", "_n", "2n", "a b", "And", ""].filter(isName), ["λ_1", "_n"]);
  assert.deepEqual(namesIn(modelOf(custom()), custom().scenario).sort(), [
    "K",
    "arrival",
    "lambda",
    "mu",
    "n",
    "service",
  ]);
});

test("a rename reaches conditions and assignments, and can swap two names", () => {
  const { events, parameters } = rename(custom(), { n: "jobs", lambda: "mu", mu: "lambda" }).scenario;
  assert.deepEqual(events[1], { name: "service", rate: "lambda", when: "jobs > 0", then: { jobs: "jobs - 1" } });
  assert.deepEqual(parameters, { K: 6, mu: 0.8, lambda: 1 });
});

test("a rename leaves exponents, functions and longer words alone", () => {
  const view = custom({ measures: [{ name: "m", value: "1e-3 * e² + min(min, e2)" }] });
  assert.equal(rename(view, { e: "x", min: "low" }).scenario.measures[0].value, "1e-3 * x² + min(low, e2)");
});

test("a rename reaches the sweep, the sliders, the typed units and the note", () => {
  const view = {
    ...custom({}, { "/parameters/mu": "per h" }),
    sweep: { x: { field: "/parameters/mu" }, measure: "mean_n" },
    sliders: ["/parameters/mu", "/parameters/K"],
    note: "At mu = {/parameters/mu} there are {mean_n}.",
  };
  const { sweep, sliders, typed_in, note } = rename(view, { mu: "nu", mean_n: "mean_q" });
  assert.deepEqual([sweep.x.field, sweep.measure], ["/parameters/nu", "mean_q"]);
  assert.deepEqual(sliders, ["/parameters/nu", "/parameters/K"]);
  assert.deepEqual(typed_in, { "/parameters/nu": "per h" });
  assert.equal(note, "At mu = {/parameters/nu} there are {mean_q}.");
});

test("states are renamed row by row, in quotes where they need them", () => {
  assert.deepEqual(renameStates(["Sun", "Rain"], ["Dry", "Very wet"], "state == Rain", "Sun"), {
    value: 'state == "Very wet"',
    start: "Dry",
  });
  assert.equal(renameStates(["Sun", "Rain"], ["Rain", "Sun"], "state == Rain").value, "state == Rain");
});

test("only a number that is compared with the state is taken for a state", () => {
  assert.equal(
    renameStates(["1", "2"], ["2", "Down"], "2 * (state == 1) + (2 == state)").value,
    "2 * (state == 2) + (Down == state)",
  );
  assert.equal(renameStates(["Up", "Down"], ["0", "1"], "state == 1").value, "state == 0", "1 meant the first row");
});

// Searching the catalogue.
import assert from "node:assert/strict";
import { test } from "node:test";
import { search } from "../../www/js/catalogue/search.js";

const entry = (title, summary = "", kind = "Models") => ({ kind, title, texts: [title, summary, ""] });
const ENTRIES = [
  entry("M/M/1/K"),
  entry("M/M/1", "One server"),
  entry("M/G/1"),
  entry("G/G/c"),
  entry("Call centre", "Staffing with abandonment", "Lessons"),
  entry("Call centre", "Erlang C"),
  entry("Priorities", "A call that goes first"),
  entry("Engset's formula"),
];
const titles = (query) => search(ENTRIES, query).map(({ title }) => title);

test("Kendall's notation finds that queue first, and then more general ones", () => {
  assert.deepEqual(titles("M/M/1"), ["M/M/1", "M/M/1/K", "M/G/1", "G/G/c"]);
  assert.equal(titles("mm1")[0], "M/M/1");
  assert.deepEqual(titles("M/D/1"), ["M/G/1", "G/G/c"]);
  assert.deepEqual(titles("E2/D/5"), ["G/G/c"]);
});

test("a title counts for more than a summary, and a model for more than a lesson", () => {
  assert.deepEqual(search(ENTRIES, "call"), [ENTRIES[5], ENTRIES[4], ENTRIES[6]]);
});

test("only the entries with the most words are found, and stop words do not count", () => {
  assert.deepEqual(search(ENTRIES, "the staffing of my call center"), [ENTRIES[4]]);
  assert.deepEqual(titles("formula"), ["Engset's formula"]);
});

test("plurals, beginnings and slips are forgiven", () => {
  for (const query of ["priority", "prio", "prioirty"]) assert.deepEqual(titles(query), ["Priorities"], query);
  assert.deepEqual(titles("engset"), ["Engset's formula"]);
  assert.deepEqual(titles("cull"), [], "a short word must be spelt right");
  assert.deepEqual(titles("zebra"), []);
});

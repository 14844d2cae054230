// Reading and changing a scenario by its description, and putting its numbers into words.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fieldAt, knobs, patched, titlesOf, valueAt, withValue } from "../../www/js/form/schema.js";
import { rangeOf, stopsOf } from "../../www/js/form/slider.js";
import { Scale } from "../../www/js/units.js";
import { inFormsWords, numbersOf } from "../../www/js/words.js";
import { custom, fieldOf, link, modelOf, MODELS, multiServer, network } from "./form-fixtures.js";

test("a pointer finds a value, and never an inherited one", () => {
  assert.equal(valueAt({ hops: [{ buffer: 8 }] }, "/hops/0/buffer"), 8);
  for (const pointer of ["/hops/1/buffer", "/constructor", "/hops/0/buffer/size"])
    assert.equal(valueAt({ hops: [{ buffer: 8 }] }, pointer), undefined, pointer);
});

test("a change makes a copy, creates missing groups, and removes with undefined", () => {
  const root = Object.freeze({ list: Object.freeze([1, 2, 3]), other: {} });
  assert.deepEqual(withValue(root, "/list/1", undefined).list, [1, 3]);
  assert.deepEqual(withValue(root, "/units/time", "s").units, { time: "s" });
  assert.equal(withValue(root, "/list/0", 9).other, root.other);
  assert.deepEqual(patched(root, { list: null, servers: 2 }), { other: {}, servers: 2 });
});

test("a field is found only in the variant that the scenario uses", () => {
  assert.equal(fieldOf(link(), "/tagged/load").dimension, "load");
  assert.equal(fieldOf(link(), "/tagged/rate"), undefined);
  assert.equal(fieldOf(link({ tagged: { rate: 0.2, scv: 20, correlation: 0 } }), "/tagged/rate").dimension, "rate");
  assert.equal(fieldOf(custom(), "/parameters/K").kind, "number");
});

test("every knob of every preset has a pointer of its own that leads to its field", () => {
  for (const { name, fields, about } of MODELS) {
    for (const { scenario, title } of about.presets) {
      const all = knobs(fields, scenario);
      assert.equal(new Set(all.map(({ pointer }) => pointer)).size, all.length, `${name}: ${title}`);
      for (const { pointer, field } of all) assert.equal(fieldAt(fields, scenario, pointer)?.key, field.key, pointer);
    }
  }
});

test("items are called by their names, or else counted with their repeats", () => {
  const items = [{}, { count: 3 }, { name: " Core " }, {}];
  assert.deepEqual(titlesOf({ item: "Hop", is_in_line: true }, items), ["Hop 1", "Hops 2–4", "Core", "Hop 6"]);
  const view = network();
  const { label } = knobs(modelOf(view).fields, view.scenario).find(
    ({ pointer }) => pointer === "/classes/0/routing/1/2",
  );
  assert.equal(label, "Routing, App to Station 3");
});

test("a slider's range doubles to hold a value, or moves by powers of ten in real units", () => {
  const field = { slider: [0.1, 10], dimension: "rate", max: 1e15 };
  assert.deepEqual(rangeOf(field, {}, 5), [0.1, 10]);
  assert.deepEqual(rangeOf(field, {}, 35), [0.1, 40]);
  assert.deepEqual(rangeOf(field, { units: { time: "s" } }, 500), [100, 10_000]);
  assert.deepEqual(stopsOf({ whole: true, max: 100 }, [1, 5], new Scale("")), [1, 2, 3, 4, 5]);
});

test("a scenario's numbers are stated in the user's units, and parameters keep their case", () => {
  const stated = (view) => numbersOf(modelOf(view), view.scenario, view.typed_in, () => true);
  const centre = multiServer({ units: { time: "min" } }, { "/arrival_rate": "per h", "/service_rate": "s" });
  assert.deepEqual(stated(centre), ["arrival rate 42 per h", "service time 120 s each", "servers 2"]);
  assert.deepEqual(stated(custom()), ["K 6", "lambda 0.8", "mu 1"]);
});

test("a solver's message names its field as the form does", () => {
  const say = (view, message) => inFormsWords(modelOf(view), view.scenario, message);
  assert.equal(say(multiServer(), "/servers: is 0, but must be 1"), "Servers is 0, but must be 1");
  assert.equal(say(multiServer(), "/servers: Add one"), "Servers. Add one");
  assert.equal(say(multiServer(), "/unknown: is odd"), "/unknown: is odd");
  assert.equal(say(custom(), '/events/1/rate: "nu" is unknown'), 'Rate of service: "nu" is unknown');
});

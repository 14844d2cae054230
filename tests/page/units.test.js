// The units in which values are shown and typed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readTyped, Question, understood } from "../../www/js/form/typed.js";
import { measured, Scale, sharedScales, tidy, Units } from "../../www/js/units.js";
import { fieldOf, link, multiServer } from "./form-fixtures.js";

const MINUTES = { units: { time: "min" } };
const scaleAt = (view, pointer) => new Units(view).ofField(fieldOf(view, pointer), pointer);
const type = (view, pointer, text) => readTyped(view, pointer, fieldOf(view, pointer), text);

test("tidying removes the error of a conversion, but no real digit", () => {
  assert.equal(tidy(0.1 * 3), 0.3);
  assert.equal(tidy(1 / 3), 1 / 3);
});

test("a model unit has the dimension of its power of time", () => {
  const dimensions = ["slots", "per time unit", "packets", "slots²", ""].map((unit) => measured(unit).dimension);
  assert.deepEqual(dimensions, ["time", "rate", "count", "plain", "plain"]);
});

test("one of a unit is singular, but ms keeps its s", () => {
  assert.equal(new Scale("slots").text(1), "1 slot");
  assert.equal(new Scale("slots").text(2), "2 slots");
  assert.equal(new Scale("ms").text(1), "1 ms");
});

test("a rate that was typed as a time is shown, read and named as one", () => {
  const scale = scaleAt(multiServer(MINUTES, { "/service_rate": "s" }), "/service_rate");
  assert.equal(scale.text(0.5), "120 s each");
  assert.equal(scale.read(30), 2);
  assert.equal(scale.naming("Service rate"), "Service time");
});

test("results are in the chosen time unit, or else the shortest typed one, or else one that suits a service", () => {
  const wait = (view) => new Units(view).ofMeasure("time units").text(1.5);
  assert.equal(wait(multiServer()), "1.5 time units");
  assert.equal(wait(multiServer(MINUTES)), "1.5 min");
  assert.equal(wait(multiServer({ ...MINUTES, service_rate: 6 })), "90 s");
  assert.equal(wait(multiServer(MINUTES, { "/service_rate": "s", "/answer_within": "h" })), "90 s");
  assert.equal(wait(multiServer(MINUTES, { "/service_rate": "s", time: "h" })), "0.025 h");
  assert.equal(new Units(multiServer(MINUTES, { time: "s" })).ofMeasure("time units²").text(2), "7200 s²");
});

test("scenarios on one axis share the first one's unit, unless one has no real units", () => {
  const shown = (...views) => {
    const scenarios = views.map(({ scenario }) => scenario);
    const pick = (units) => units.ofMeasure("time units");
    return sharedScales(scenarios, undefined, measured("time units"), pick).map((scale) => scale.text(2));
  };
  assert.deepEqual(shown(multiServer(MINUTES), multiServer({ units: { time: "h" } })), ["2 min", "120 min"]);
  assert.deepEqual(shown(multiServer(MINUTES), multiServer()), ["2 time units", "2 time units"]);
});

test("the first typed unit is adopted, and a bare number is then read in it", () => {
  const { value, view, hasUnit } = type(multiServer(), "/service_rate", "4 min");
  assert.deepEqual([value, hasUnit], [0.25, true]);
  assert.deepEqual(view.scenario.units, { time: "min" });
  assert.deepEqual(view.typed_in, { "/service_rate": "min" });
  assert.equal(type(view, "/service_rate", "5").value, 0.2);
  assert.throws(() => type(view, "/service_rate", "0"), /must be more than 0 min/);
  assert.equal(understood(view, "/service_rate", fieldOf(view, "/service_rate"), 0.25), "4 min each, or 0.25 per min");
});

test("a buffer in bytes is rounded down to whole packets, and says so", () => {
  const { value, remarks } = type(link(), "/buffer", "10500 bytes");
  assert.equal(value, 8);
  assert.deepEqual(remarks, ["8.4 is rounded down"]);
  assert.throws(() => type(link(), "/buffer", "500 bytes"), /holds only 0.4 of a packet/);
});

test("a bit rate is a load on a known link, and a question on any other", () => {
  assert.equal(type(link(), "/tagged/load", "300 Mbit/s").value, 0.3);
  const asksForLink = (error) => error instanceof Question && error.need === "link";
  assert.throws(() => type(link({ units: undefined }), "/tagged/load", "300 Mbit/s"), asksForLink);
});

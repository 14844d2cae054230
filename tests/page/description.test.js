import assert from "node:assert/strict";
import { test } from "node:test";
import { measureNamed, measuresNamed, withScenarioResults } from "../../www/js/description.js";

const MODEL = { time: "time units", occupancy: "n", fields: [], measures: [{ name: "loss" }], plots: [] };
const outline = (measures, time = null) => ({ own: { measures, plots: [], parameters: {}, time, occupancy: null } });

test("a scenario's results join its model's, and the first scenario names those that several have", () => {
  const current = outline([{ name: "loss_1", label: "Voice" }], "slots");
  const pin = outline([{ name: "loss_1", label: "Video" }, { name: "loss_2" }]);
  const model = withScenarioResults(MODEL, [current, pin]);
  assert.deepEqual(
    model.measures.map(({ name }) => name),
    ["loss", "loss_1", "loss_2"],
  );
  assert.equal(measureNamed(model, "loss_1").label, "Voice");
  assert.equal(model.time, "slots");
  assert.equal(model.occupancy, "n");
});

test("a model that gains nothing stays the same object", () => {
  assert.equal(withScenarioResults(MODEL, []), MODEL);
  assert.equal(withScenarioResults(MODEL, [outline([])]), MODEL);
});

test("measures come in the order asked for, without the unknown", () => {
  assert.deepEqual(measuresNamed([{ name: "a" }, { name: "b" }], ["b", "x", "a"]), [{ name: "b" }, { name: "a" }]);
});

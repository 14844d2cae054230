// The side effects of an edit: typed values keep their meaning, and follow their fields.
import assert from "node:assert/strict";
import { test } from "node:test";
import { edited, movingUnits, rearranged } from "../../www/js/edit.js";
import { inStep } from "../../www/js/form/along.js";
import { withValue } from "../../www/js/form/schema.js";
import { noticeOfTimeUnit } from "../../www/js/meaning.js";
import { custom, link, modelOf, multiServer, network } from "./form-fixtures.js";

const edit = (view, pointer, value) => edited(modelOf(view), view, withValue(view, `/scenario${pointer}`, value));

test("a load in Mbit/s keeps its bit rate on a faster link, and a bare load stays a load", () => {
  const typed = link({}, { "/tagged/load": "Mbit/s" });
  typed.sweep = { x: { field: "/tagged/load", from: 0.1, to: 0.8 }, measure: "loss" };
  const faster = edit(typed, "/units/link_rate", 2e9);
  assert.equal(faster.scenario.tagged.load, 0.1);
  assert.deepEqual(faster.sweep.x, { field: "/tagged/load", from: 0.05, to: 0.4 });
  assert.equal(edit(link(), "/units/link_rate", 2e9).scenario.tagged.load, 0.2);
});

test("roundings of a buffer in bytes do not add up", () => {
  const start = link({}, { "/buffer": "bytes" });
  const jumbo = edit(start, "/units/packet_bytes", 9000);
  assert.equal(jumbo.scenario.buffer, 2);
  assert.equal(edit(jumbo, "/units/packet_bytes", 1250).scenario.buffer, 16);
});

test("another time unit describes the same queue, with the same question", () => {
  const view = {
    ...multiServer({ answer_within: 30, units: { time: "min" } }),
    until: 120,
    size: { vary: "/servers", measure: "mean_wait", at_most: 6 },
  };
  const { scenario, until, size } = edit(view, "/units/time", "h");
  assert.deepEqual([scenario.arrival_rate, scenario.service_rate, scenario.servers], [42, 30, 2]);
  assert.deepEqual([scenario.answer_within, until, size.at_most], [0.5, 2, 0.1]);
});

test("a user's rules are never rescaled, and a notice says what happened", () => {
  const outcome = (before) => {
    const asked = withValue(before, "/scenario/units/time", "h");
    const after = edited(modelOf(before), before, asked);
    assert.deepEqual(after.scenario.parameters, before.scenario.parameters);
    return { after, notice: noticeOfTimeUnit(modelOf(before), before, asked, after) };
  };
  const bare = outcome(custom({ units: { time: "min" } }));
  assert.equal(bare.after.scenario.units.time, "h");
  assert.match(bare.notice, /^No number was converted/);
  const typed = outcome(custom({ units: { time: "min" } }, { "/parameters/mu": "per min" }));
  assert.deepEqual([typed.after.scenario.units.time, typed.after.typed_in.time], ["min", "h"]);
  assert.match(typed.notice, /^Times are now shown in h. The rules still count in min/);
});

test("a title remembers its numbers until they are back", () => {
  const titled = { ...multiServer(), title: "Two tellers" };
  const changed = edit(edit(titled, "/servers", 3), "/servers", 4);
  assert.deepEqual(changed.original.scenario, titled.scenario);
  assert.equal(edit(changed, "/servers", 2).original, undefined);
  assert.equal(edit(multiServer(), "/servers", 3).original, undefined);
});

test("a typed unit follows its field, and not one whose pointer merely starts alike", () => {
  const typed = { "/hops/1/buffer": "ms", "/hops/10/buffer": "kB", time: "s" };
  assert.deepEqual(movingUnits(typed, [["/hops/1", "/hops/0"]]), {
    "/hops/0/buffer": "ms",
    "/hops/10/buffer": "kB",
    time: "s",
  });
  assert.equal(movingUnits({ "/buffer": "ms" }, [["/buffer", undefined]]), undefined);
});

test("entries follow a station that is removed or copied, and nothing is routed to a copy", () => {
  const view = network({ "/classes/0/service/2": "ms" });
  const reorder = (order) => inStep(modelOf(view), rearranged(view, "/stations", order), { list: "/stations", order });
  const removed = reorder([1, 2]);
  assert.deepEqual(removed.scenario.classes[0], {
    arrivals: [0, 0],
    service: [0.2, 0.3],
    routing: [
      [0, 0.6],
      [0.3, 0],
    ],
  });
  assert.deepEqual(removed.typed_in, { "/classes/0/service/1": "ms" });
  const { service, routing } = reorder([0, 1, 1, 2]).scenario.classes[0];
  assert.deepEqual(service, [0.1, 0.2, 0.2, 0.3]);
  assert.deepEqual(routing[0], [0, 0.7, 0, 0]);
  assert.deepEqual(routing[2], routing[1]);
});

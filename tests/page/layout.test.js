import assert from "node:assert/strict";
import { test } from "node:test";
import { crosses, distance } from "../../www/js/charts/geometry.js";
import { NetworkLayout } from "../../www/js/charts/network-layout.js";
import { captionOfBuffer, placesToShow } from "../../www/js/charts/one-station.js";
import { arrangeStates, cellsOf } from "../../www/js/charts/state-layout.js";

const PICTURE = { width: 900, height: 400, em: 16 };
const station = (index) => ({ kind: "station", index });
const link = (from, to) => ({ from: station(from), to: station(to) });
const arrivals = (to) => ({ from: { kind: "stream", index: 0 }, to: station(to) });
const network = (count, links) => ({ stations: Array(count).fill({}), links });
const entriesOf = ({ bays }) => bays.map(({ entry: [x, y] }) => ({ x, y }));

test("stations stand in columns by their distance from the arrivals", () => {
  const layout = new NetworkLayout(network(3, [arrivals(2), link(2, 0), link(2, 1)]), PICTURE);
  const [upper, lower, first] = entriesOf(layout);
  assert.ok(first.x < upper.x);
  assert.equal(upper.x, lower.x);
  assert.ok(upper.y < first.y && first.y < lower.y);
  assert.deepEqual(layout.between(2, 0), [layout.bays[2].exit, layout.bays[0].entry]);
});

test("feedback runs around the stations that it passes", () => {
  const layout = new NetworkLayout(network(3, [link(0, 1), link(1, 2), link(2, 0)]), PICTURE);
  const [x, y] = layout.bays[1].server;
  const feedback = layout.between(2, 0);
  assert.deepEqual(feedback.at(-1), layout.bays[0].entry);
  assert.ok(!crosses(feedback, { x, y, width: 4 * layout.em, height: 4 * layout.em }));
});

test("a long tandem wraps into rows, and stays in the picture", () => {
  const hops = Array.from({ length: 19 }, (_, hop) => link(hop, hop + 1));
  const entries = entriesOf(new NetworkLayout(network(20, [arrivals(0), ...hops]), PICTURE));
  assert.ok(new Set(entries.map(({ y }) => y)).size > 1);
  assert.ok(entries.every(({ x, y }) => x > 0 && x < PICTURE.width && y > 0 && y < PICTURE.height));
});

/** A birth-death chain, with any further transitions. */
function chain(count, ...further) {
  const states = Array.from({ length: count }, (_, n) => ({ values: [n] }));
  const births = states.slice(1).map((_, n) => [n, n + 1, 1]);
  const deaths = births.map(([from, to]) => [to, from, 1]);
  return { variables: ["n"], states, moves: [...births, ...deaths, ...further] };
}

test("neighbouring states of a birth-death chain are neighbours in the picture", () => {
  assert.ok(cellsOf(chain(5), 2).every(([, row]) => row === 0));
  const cells = cellsOf(chain(24), 2);
  assert.ok(cells.at(-1)[1] > 0);
  assert.ok(cells.slice(1).every((cell, index) => distance(cell, cells[index]) === 1));
});

test("a small chain that skips states stands in a ring", () => {
  assert.equal(new Set(cellsOf(chain(4, [3, 0, 1]), 2).map(([, y]) => Math.round(y))).size, 3);
});

test("two variables give a grid in numeric order, with the second running upwards", () => {
  const states = [{ values: [10, 0] }, { values: [9, 0] }, { values: [9, 1] }];
  const [ten, nine, above] = cellsOf({ variables: ["n", "phase"], states, moves: [] }, 2);
  assert.equal(ten[0], nine[0] + 1);
  assert.equal(above[1], nine[1] - 1);
});

test("opposite transitions bend to opposite sides, and no arc enters a state", () => {
  const { paths, centres, radius } = arrangeStates(chain(2), PICTURE);
  const [[, level]] = centres;
  const [birth, death] = paths;
  assert.ok(birth.every(([, y]) => y < level));
  assert.ok(death.every(([, y]) => y > level));
  assert.ok(paths.flat().every((point) => centres.every((centre) => distance(point, centre) > radius)));
});

test("an unlimited buffer doubles so that it never looks full", () => {
  assert.equal(placesToShow(Infinity, 23), 24);
  assert.equal(placesToShow(Infinity, 24), 48);
  assert.equal(placesToShow(7, 3), 7);
  assert.equal(captionOfBuffer(7, 0), "0 of 7 waiting");
  assert.equal(captionOfBuffer(Infinity, undefined), "Unlimited queue");
  assert.equal(captionOfBuffer(0, 0), "No waiting room");
});

// Marking an exercise's answer, and drawing new numbers for it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { askedOf, mistakeIn } from "../../www/js/lessons/answer.js";
import { drawn } from "../../www/js/lessons/draw.js";
import { modelOf, multiServer, run } from "./form-fixtures.js";

/** M/M/1 with ρ = 0.6 and a mean time in the system of 0.5. */
const MM1 = { arrival_rate: 3, service_rate: 5, servers: 1 };

/** As much of the app as marking needs, with the view's scenario solved. */
function appFor(view) {
  const solved = { scenario: view.scenario, ...run({ op: "solve", scenario: view.scenario }) };
  return { view, model: modelOf(view), solved, pool: { run: async (request) => run(request) } };
}

const mark = (app, name, text) => mistakeIn(app, askedOf(app, name), text);

test("an answer is right within 1%, as a number, an equation or arithmetic", async () => {
  const app = appFor(multiServer(MM1));
  for (const text of ["0.5", "0,504", "W = 1/2", "1/(5 - 3)", "ln(e) / 2"])
    assert.equal(await mark(app, "mean_sojourn", text), undefined, text);
});

test("a wrong answer is told only its direction", async () => {
  const app = appFor(multiServer(MM1));
  assert.equal(await mark(app, "mean_sojourn", "0.51"), "Close, but too high. Round only at the end.");
  assert.equal(await mark(app, "mean_sojourn", "0.3"), "Too low. Try again.");
  assert.equal(await mark(app, "mean_sojourn", " "), "Type a number first.");
  assert.equal(await mark(app, "utilization", "60"), "A share is at most 1. If you mean 60%, type that.");
  assert.equal(await mark(app, "utilization", "60%"), undefined);
  await assert.rejects(mark(app, "mean_sojourn", "no idea"), /give a number/);
});

test("the right value rounded to two digits is accepted, though it is more than 1% off", async () => {
  const app = appFor(multiServer({ ...MM1, service_rate: 10 }));
  assert.equal(await mark(app, "mean_sojourn", "0.14"), undefined);
  assert.match(await mark(app, "mean_sojourn", "0.141"), /too low/);
});

test("a bare number is in the unit that is shown, and any other unit can be typed", async () => {
  const app = appFor(multiServer({ ...MM1, units: { time: "h" } }));
  for (const text of ["30", "0.5 h", "60/(5 - 3)"])
    assert.equal(await mark(app, "mean_sojourn", text), undefined, text);
  assert.match(await mark(app, "mean_sojourn", "0.5"), /^Too low/);
});

test("nothing is marked against the result of other numbers", async () => {
  const app = { ...appFor(multiServer(MM1)), view: multiServer() };
  assert.equal(await mark(app, "mean_sojourn", "0.5"), "There is no result to check against yet.");
});

test("a number of servers must be exact", async () => {
  const view = { ...multiServer(), size: { vary: "/servers", measure: "mean_wait", at_most: 1 } };
  const app = { ...appFor(view), sized: { scenario: view.scenario, size: view.size, value: 204 } };
  assert.equal(await mark(app, "size", "204"), undefined);
  for (const text of ["203", "200"]) assert.equal(await mark(app, "size", text), "Too low. Try again.");
});

test("new numbers cover their range, and a pin follows where it had the step's value", () => {
  const pins = [{ name: "Pool", scenario: multiServer({ ...MM1, servers: 9 }).scenario }];
  const view = { ...multiServer(MM1), pins };
  const ranges = { "/arrival_rate": { from: 0.1, to: 0.3, step: 0.1 }, "/servers": { from: 1, to: 4 } };
  const draws = Array.from({ length: 50 }, (_, seed) => drawn(modelOf(view), { view, exercise: { ranges } }, seed));
  const valuesOf = (key) => new Set(draws.map(({ scenario }) => scenario[key]));
  assert.deepEqual(valuesOf("arrival_rate"), new Set([0.1, 0.2, 0.3]));
  assert.deepEqual(valuesOf("servers"), new Set([1, 2, 3, 4]));
  for (const { scenario, pins } of draws) assert.deepEqual(pins[0].scenario, { ...scenario, servers: 9 });
});

test("a seed gives the numbers that it gave in earlier releases, since links hold only the seed", () => {
  const range = { from: 0, to: 999, step: 1 };
  const step = { view: { scenario: { a: 0, b: 0 } }, exercise: { ranges: { "/a": range, "/b": range } } };
  assert.deepEqual(drawn({}, step, 1).scenario, { a: 37, b: 469 });
  assert.deepEqual(drawn({}, step, 2 ** 32 - 1).scenario, { a: 196, b: 639 });
});

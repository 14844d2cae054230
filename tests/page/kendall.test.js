// Kendall's notation as a scenario.
import assert from "node:assert/strict";
import { test } from "node:test";
import { queueNamed } from "../../www/js/catalogue/kendall.js";
import { run } from "./form-fixtures.js";

const scenarioOf = (query) => queueNamed(query)?.view.scenario;
const measuresOf = (query) => run({ op: "solve", scenario: scenarioOf(query), measures_only: true }).report.measures;

test("every symbol and a stated rate reach the scenario", () => {
  const { title, summary, view } = queueNamed("M/E3/2/10, λ = 1.5");
  assert.equal(title, "M/E3/2/10");
  assert.equal(summary, "With 2 servers, room for 10 in all, arrival rate 1.5, service rate 1.");
  assert.deepEqual(view.scenario, {
    version: 1,
    model: "general",
    arrivals: { rate: 1.5 },
    service: { erlang: { stages: 3, mean: 1 } },
    servers: 2,
    capacity: 10,
  });
});

test("the textbooks' spellings name the same queue", () => {
  for (const query of ["mm1", "M|M|1", "(M/M/1):(inf/FCFS)", "an m / m / 1 queue", "M/M/1/oo/oo"])
    assert.deepEqual(scenarioOf(query), scenarioOf("M/M/1"), query);
});

test("the named queues have their textbook results", () => {
  for (const [query, measure, expected] of [
    ["M/M/1 lambda=3 mu=5", "mean_sojourn", 1 / (5 - 3)],
    ["M/D/1", "mean_wait", 0.8 / (2 * (1 - 0.8))],
    ["M/G/1-PS", "mean_sojourn", 1 / (1 - 0.8)],
    ["M/M/2/2 λ=1", "loss", 0.5 / (1 + 1 + 0.5)],
    ["M/M/∞", "mean_in_system", 4],
  ]) {
    const value = measuresOf(query)[measure];
    assert.ok(Math.abs(value - expected) < 1e-9, `${query}: ${value}`);
  }
});

test("a loss system is given by its waiting room, so that it stays one", () => {
  const { title, view } = queueNamed("M/M/c/c");
  assert.equal(title, "M/M/c/c");
  assert.deepEqual([view.scenario.servers, view.scenario.waiting_room, view.scenario.capacity], [3, 0, undefined]);
});

test("words, and queues that no model solves, name nothing", () => {
  for (const query of ["call centre", "M/M", "M/G/2/PS", "D/M/1/SRPT", "M/D/1/5/5"])
    assert.equal(queueNamed(query), undefined, query);
  assert.equal(scenarioOf("M/M/1/5/5").population, 5);
});

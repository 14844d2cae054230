// An approximation that the user did not ask for is checked against a simulation.
import { measureNamed, methodsOf } from "../description.js";
import { Units } from "../units.js";
import { verdictOn } from "./check-words.js";

const SIMULATED_ARRIVALS = 2e6;

/**
 * Whether the model fell back on an approximation, although the scenario chose no method.
 * @param {Model} model
 * @param {Json} scenario
 * @param {{ accuracy: string, method?: string }} result
 */
export const isFallback = (model, scenario, { accuracy, method }) =>
  accuracy === "approximate" && method !== "exact" && methodsOf(model).length > 0 && !scenario.method;

/**
 * Simulates `scenario`, and says in a sentence whether `values` hold up.
 * @param {App} app
 * @param {Json} scenario
 * @param {{ name: string, value: number }[]} values The approximate measures, the main one first.
 * @param {Job} job
 * @param {(interval: Interval) => boolean} [missesTarget] For a value that was sized to a target.
 * @returns {Promise<SimulationCheck>}
 */
export async function checkBySimulation(app, scenario, values, job, missesTarget) {
  const report = await app.pool.run({ op: "simulate", scenario, arrivals: SIMULATED_ARRIVALS }, job);
  const model = app.modelOf(scenario);
  const units = new Units({ scenario, typed_in: app.view.typed_in });
  const compared = values.flatMap(({ name, value }) => {
    const measure = measureNamed(model, name);
    const interval = report.intervals?.[name];
    if (!measure || !interval) return [];
    const scale = units.ofMeasure(measure.unit);
    return { measure, scale, approximate: value, simulated: report.measures[name], interval };
  });
  return verdictOn(compared, missesTarget);
}

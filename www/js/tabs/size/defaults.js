// The question that the Size tab starts with, and the target and the goal that a newly chosen measure gets.
import { measureNamed } from "../../description.js";
import { mainKnobs, valueAt } from "../../form/schema.js";
import { measured, Units } from "../../units.js";
import { offeredKnobs } from "../choices.js";

const USUAL_SERVICE_LEVEL = 0.8;
const USUAL_SMALL_PROBABILITY = 1e-3;

/**
 * A target that is worth asking about: a usual one for a probability, and otherwise about half the present value.
 * @param {App} app
 * @param {string} name The measure's.
 * @returns {Partial<Sizing>}
 */
export function defaultTarget({ model, solved, view }, name) {
  const measure = measureNamed(model, name);
  if (measure?.higher_is_better && measure.is_share) return { at_most: undefined, at_least: USUAL_SERVICE_LEVEL };
  const scale = new Units(view).ofMeasure(measure?.unit ?? "", name);
  const present = solved?.report.measures[name] || 1;
  const half = scale.read(Number(scale.show(present / 2).toPrecision(1)));
  if (measure?.higher_is_better) return { at_most: undefined, at_least: half };
  return { at_most: measure?.log ? USUAL_SMALL_PROBABILITY : half, at_least: undefined };
}

/**
 * More waiting room only lengthens a wait, so the question is then how much room can be had. Any other goal is left
 * to the solver.
 * @param {Knob | undefined} knob
 * @param {Measure | undefined} measure
 * @returns {Sizing["goal"]}
 */
export function defaultGoal(knob, measure) {
  const isTime = measured(measure?.unit ?? "").dimension === "time";
  return knob?.field.dimension === "room" && isTime ? "largest" : undefined;
}

/**
 * A small probability such as the loss, or a service level.
 * @param {Measure | undefined} measure
 */
const isUsualTarget = (measure) => measure?.log || (measure?.higher_is_better && measure.is_share);

/**
 * Asks how many servers or places meet a usual target, if the model has both.
 * @param {App} app
 * @returns {Sizing | undefined}
 */
function resourceQuestion(app) {
  const { model, view, outline } = app;
  const resources = offeredKnobs(app).filter(({ field }) => field.resource && field.whole);
  const inUse = resources.find(({ pointer }) => valueAt(view.scenario, pointer) !== undefined);
  // The headlines are no guide to a limit that the scenario does not have yet.
  const headline = inUse && outline?.headlines.find((name) => isUsualTarget(measureNamed(model, name)));
  const measure = headline ?? model.measures.find(isUsualTarget)?.name;
  if (!measure || !resources.length) return undefined;
  return { vary: (inUse ?? resources[0]).pointer, measure, ...defaultTarget(app, measure) };
}

/**
 * Asks how much demand doubles the first headline that should be small.
 * @param {App} app
 * @returns {Sizing}
 */
function demandQuestion({ model, view, outline, solved }) {
  const measure = outline?.headlines.find((name) => !measureNamed(model, name)?.higher_is_better) ?? "";
  const present = solved?.report.measures[measure];
  const at_most = present ? Number((2 * present).toPrecision(1)) : 1;
  const [knob] = mainKnobs(model, view.scenario);
  return { vary: knob?.pointer ?? "", measure, at_most, goal: "largest" };
}

/** @param {App} app */
export const defaultSizing = (app) => resourceQuestion(app) ?? demandQuestion(app);

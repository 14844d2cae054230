// Says what the headline measures describe, where the chart under them shows something else.
import { knobs, valueAt } from "./form/schema.js";
import { Units } from "./units.js";
import { variedIn } from "./varied.js";
import { isSame } from "./view.js";
import { knobText, knobWords } from "./words.js";

/**
 * The answer of the Size tab, if that tab is showing and the answer is to its present question.
 * @param {App} app
 */
export function presentAnswer({ view, sized }) {
  const isPresent = view.tab === "size" && isSame(sized?.scenario, view.scenario) && isSame(sized?.size, view.size);
  return isPresent ? sized : undefined;
}

/**
 * The values in `scenario` of the fields that the chart varies, such as "servers 20".
 * @param {App} app
 * @param {Json} scenario
 */
export function variedValues(app, scenario) {
  const units = new Units({ scenario, typed_in: app.view.typed_in });
  const pointers = variedIn(app.view);
  const varied = knobs(app.modelOf(scenario).fields, scenario).filter(({ pointer }) => pointers.includes(pointer));
  const texts = varied.map((knob) => {
    const value = valueAt(scenario, knob.pointer);
    return typeof value === "number" ? knobText(units, knob, value, 6) : `${knobWords(units, knob)} not set`;
  });
  return texts.join(" and ");
}

/** @param {App} app @param {Solved} solved @param {string} values */
function scopeBesideStudy(app, solved, values) {
  // While the form is refused, the headlines are those of an earlier input.
  if (app.refused) return `With ${values}`;
  const answer = presentAnswer(app)?.answered;
  if (!answer) return `With ${values}, as in the form`;
  if (isSame(answer, solved.scenario)) return `With ${values}, which is the answer`;
  return `With ${values}, as in the form, and not with the answer (${variedValues(app, answer)})`;
}

/**
 * It is empty where the headlines and the chart describe the same thing.
 * @param {App} app
 */
export function scopeOfHeadlines(app) {
  const { view, solved } = app;
  if (!solved || view.hidden) return "";
  const values = variedValues(app, solved.scenario);
  if (values) return scopeBesideStudy(app, solved, values);
  const isSimulated = solved.report.accuracy === "simulated";
  switch (view.tab) {
    case "transient":
      return app.model.has_transient ? "In the long run, and not at time t" : "";
    case "watch":
      return "In the long run, and not from this animation";
    case "simulate":
      return isSimulated ? "From the form's own simulation, and not from this run" : "Solved, and not from this run";
    case "methods":
      return "By the form's method";
    default:
      return app.pins.length ? `For “${app.allSolved[0].shortName}”` : "";
  }
}

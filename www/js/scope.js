// Says what the headlines describe, where the chart under them shows something else.
import { knobs, valueAt } from "./form/schema.js";
import { Units } from "./units.js";
import { variedIn } from "./varied.js";
import { isSame } from "./view.js";
import { knobText, knobWords } from "./words.js";

/** Size's answer, if that tab is showing and the answer is to its present question. @param {import("./app.js").App} app */
export const presentAnswer = ({ view, sized }) =>
  view.tab === "size" && isSame([sized?.scenario, sized?.size], [view.scenario, view.size]) ? sized : undefined;

/** The values in `scenario` of the fields that the chart varies: "servers 20". @param {import("./app.js").App} app @param {Json} scenario */
export function variedValues(app, scenario) {
  const units = new Units({ scenario, typed_in: app.view.typed_in });
  return knobs(app.modelOf(scenario).fields, scenario)
    .filter(({ pointer }) => variedIn(app.view).includes(pointer))
    .map((knob) => {
      const value = valueAt(scenario, knob.pointer);
      return typeof value === "number" ? knobText(units, knob, value, 6) : `${knobWords(units, knob)} not set`;
    })
    .join(" and ");
}

/** Empty where the headlines and the chart are of one thing. @param {import("./app.js").App} app */
export function scopeOfHeadlines(app) {
  const { view, solved } = app;
  if (!solved || view.hidden) return "";
  const values = variedValues(app, solved.scenario);
  if (values) {
    const answer = presentAnswer(app)?.answered;
    // While the form is refused, the headlines are those of an earlier input.
    if (app.refused) return `With ${values}`;
    if (!answer) return `With ${values}, as in the form`;
    return isSame(answer, solved.scenario)
      ? `With ${values}, which is the answer`
      : `With ${values}, as in the form, and not with the answer (${variedValues(app, answer)})`;
  }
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

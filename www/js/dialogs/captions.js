// What an export says about itself: the input that it was made from, its accuracy, and any warning about it.
import { valueAt } from "../form/schema.js";
import { presentAnswer, variedValues } from "../scope.js";
import { linkTo } from "../store.js";
import { comparison } from "../tabs/compare.js";
import { variedIn } from "../varied.js";
import { isObject } from "../view.js";
import { numbersOf, titleOf } from "../words.js";

/** @typedef {import("../app.js").App} App */
/**
 * A chart with its title, caption and link, and the lines that head a table of it.
 * @typedef {{ image: Chart, lines: string[] }} Captioned
 */

/** A sentence states this many numbers, and leaves the rest to the link. */
const MOST_NUMBERS = 10;

/** @param {Json} object */
const withSortedKeys = (object) => Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));

/** The keys are sorted, so that one scenario always gives one text. @param {Json} scenario */
const jsonOf = (scenario) => JSON.stringify(scenario, (_, part) => (isObject(part) ? withSortedKeys(part) : part));

/** @param {{ name: string, scenario: Json }[]} scenarios */
const jsonLines = (scenarios) => scenarios.map(({ name, scenario }) => `${name || "Scenario"}: ${jsonOf(scenario)}`);

/**
 * What a simulation, or the trace that the scenario was fitted to, says against a result.
 * @param {Solved | undefined} solved
 */
const warningsOf = (solved) => [
  ...(solved?.check?.disagrees ? [solved.check.text] : []),
  ...(solved?.scenario.trace_check ? solved.report.warnings : []),
];

/**
 * States the model, the numbers that all curves share, and the accuracy.
 * @param {App} app
 * @param {Chart} chart
 * @param {Json[]} scenarios
 * @param {number | undefined} seed
 */
function sentenceFor({ view, model }, { accuracy }, scenarios, seed) {
  const [first] = scenarios;
  const varied = variedIn(view);
  const isShared = (/** @type {string} */ pointer) =>
    !varied.includes(pointer) && scenarios.every((other) => valueAt(other, pointer) === valueAt(first, pointer));
  const numbers = numbersOf(model, first, view.typed_in, isShared);
  const stated = numbers.slice(0, MOST_NUMBERS).join(", ") + (numbers.length > MOST_NUMBERS ? " and more" : "");
  const method = accuracy.includes("simulated") ? `${accuracy}, seed ${seed ?? 1}` : accuracy;
  return `${model.about.title}${stated && `, with ${stated}`} (${method}; Burstlab).`;
}

/** Such as "Mean wait against arrival rate". @param {Chart} chart */
function titleFromAxes({ x, y, heat }) {
  // An acronym keeps its capitals.
  const xTitle = x.title.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
  return `${(heat ?? y).title} against ${xTitle}`;
}

/** It is empty for a view that is too large for a link, which is still exported. @param {View} view */
function linkOf(view) {
  try {
    return linkTo({ ...view, layout: undefined, lesson: undefined, step: undefined });
  } catch {
    return "";
  }
}

/**
 * @param {App} app
 * @param {Chart} chart
 * @param {ChartInput} input
 * @returns {Captioned}
 */
export function captioned(app, chart, input) {
  if ("sentence" in input) {
    const caption = [`${input.sentence} (${chart.accuracy}; Burstlab).`];
    return { image: { ...chart, title: input.title, caption }, lines: caption };
  }
  const title = titleOf(app.view) ?? titleFromAxes(chart);
  const sized = presentAnswer(app);
  const named = sized?.answered ? [{ name: "At the answer", scenario: sized.answered }] : input.scenarios;
  const scenarios = named.map(({ scenario }) => scenario);
  const caption = [
    sentenceFor(app, chart, scenarios, input.seed),
    ...(sized ? [sized.sentence] : []),
    ...warningsOf(sized?.solved ?? app.solved),
  ];
  return {
    image: { ...chart, title, caption, link: linkOf(app.view), scenario_json: jsonOf(scenarios[0]) },
    lines: [`${title}. ${caption.join(" ")}`, ...jsonLines(named)],
  };
}

/**
 * Adds to a result's name its values of the fields that the chart varies.
 * @param {App} app
 * @param {Solved} solved
 * @returns {Solved}
 */
function withVariedValues(app, solved) {
  const values = variedValues(app, solved.scenario).split(" and ");
  const missing = values.filter((value) => !solved.name.includes(value));
  if (!missing.length) return solved;
  const separator = solved.name === solved.shortName ? ": " : ", ";
  return { ...solved, name: solved.name + separator + missing.join(", ") };
}

/**
 * The table of measures, with a column for each result. The answer of Size comes first.
 * @param {App} app
 * @param {Solved[]} results Those of the form and of the pins.
 */
export function measuresTable(app, results) {
  const sized = presentAnswer(app);
  const columns = results.map((solved) => withVariedValues(app, solved));
  if (sized?.solved) columns.unshift({ ...sized.solved, name: `At the answer: ${variedValues(app, sized.answered)}` });
  if (!columns.length) return undefined;
  const warnings = new Set([...warningsOf(sized?.solved), ...warningsOf(results[0])]);
  const caption = [...jsonLines(columns), ...(sized ? [sized.sentence] : []), ...warnings];
  return { ...comparison(app, columns), caption };
}

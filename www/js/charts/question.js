// A chart as a question slide shows it: its axes and the curves that the class has seen, without the answer.
import { h } from "../dom.js";
import { isSame } from "../view.js";
import { draw } from "../wasm.js";

/**
 * In a lesson a pin can be a part of the answer. It counts as seen if an earlier step showed it, or if the question
 * quotes one of its numbers.
 * @param {View} view @param {Json} scenario
 */
function isSeen({ lesson, step = 0, pins = [] }, scenario) {
  if (!lesson?.steps[step]) return true;
  const earlier = lesson.steps.slice(0, step).flatMap(({ view }) => [view, ...(view.pins ?? [])]);
  const quoted = pins.filter((_, index) => lesson.steps[step].question.includes(`{pin${index + 1}.`));
  return [...earlier, ...quoted].some((own) => isSame(own.scenario, scenario));
}

/** @param {Scale} scale @returns {Interval} */
export const endsOf = ({ low, high, log }) => (log ? [10 ** low, 10 ** high] : [low, high]);

/** @param {Chart} chart @param {View} view @returns {Chart} */
export function asQuestion(chart, view) {
  const frame = draw(h("canvas"), chart, { width: 40, height: 40, font: 4, dark: false, bare: true });
  const scenarios = chart.input && "scenarios" in chart.input ? chart.input.scenarios : [];
  const series = chart.series.filter(
    ({ owner = 0 }) => owner && scenarios[owner] && isSeen(view, scenarios[owner].scenario),
  );
  const [least, most] = endsOf(frame.x);
  // Axes that were laid around an answer would give it away.
  /** @type {Interval} */
  const across = chart.isAroundAnswer && !frame.x.log ? [0, 10 ** Math.ceil(Math.log10(most))] : [least, most];
  return {
    ...chart,
    x: { ...chart.x, range: across },
    y: { ...chart.y, range: endsOf(frame.y) },
    heat: undefined,
    series: chart.heat ? [] : series,
    guides: chart.guides?.filter(({ vertical }) => !(vertical && chart.isAroundAnswer)),
  };
}

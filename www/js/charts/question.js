// A chart as a question slide shows it: its axes and the curves that the class has seen, without the answer.
import { h } from "../dom.js";
import { isSame } from "../view.js";
import { draw } from "../wasm.js";
import { endsOf } from "./axis.js";

/** The whole chart is drawn this small and unseen, only to learn the ranges of its axes. */
const PROBE = { width: 40, height: 40, font: 4, dark: false, bare: true };

/**
 * In a lesson a pin can be a part of the answer. It counts as seen if an earlier step showed it, or if the question
 * quotes one of its numbers.
 * @param {View} view
 * @param {Json} scenario
 */
function isSeen({ lesson, step = 0, pins = [] }, scenario) {
  if (!lesson?.steps[step]) return true;
  const earlier = lesson.steps.slice(0, step).flatMap(({ view }) => [view, ...(view.pins ?? [])]);
  const quoted = pins.filter((_, index) => lesson.steps[step].question.includes(`{pin${index + 1}.`));
  return [...earlier, ...quoted].some((seen) => isSame(seen.scenario, scenario));
}

/**
 * An axis that was laid around an answer would give it away, so it runs from 0 to a power of ten instead.
 * @param {Chart} chart
 * @param {Scale} scale
 * @returns {Interval}
 */
function xRangeOf({ isAroundAnswer }, scale) {
  if (!isAroundAnswer || scale.log) return endsOf(scale);
  return [0, 10 ** Math.ceil(Math.log10(scale.high))];
}

/** @param {Chart} chart @param {View} view @returns {Chart} */
export function asQuestion(chart, view) {
  const frame = draw(h("canvas"), chart, PROBE);
  const scenarios = chart.input && "scenarios" in chart.input ? chart.input.scenarios : [];
  const seriesOfSeenPins = chart.series.filter(
    ({ owner }) => owner && scenarios[owner] && isSeen(view, scenarios[owner].scenario),
  );
  return {
    ...chart,
    x: { ...chart.x, range: xRangeOf(chart, frame.x) },
    y: { ...chart.y, range: endsOf(frame.y) },
    heat: undefined,
    series: chart.heat ? [] : seriesOfSeenPins,
    guides: chart.guides?.filter(({ vertical }) => !(vertical && chart.isAroundAnswer)),
  };
}

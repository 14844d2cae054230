// The answer to a sizing question, in words and on a chart, in the units that the user typed.
import { bitRate, pretty, weakest, withUnit } from "../../format.js";
import { Units } from "../../units.js";
import { withVaried } from "../../varied.js";
import { labelOf } from "../../words.js";
import { boundOf, goalAsShown, targetOf } from "./question.js";
import { PERCENT, targetScale } from "./target.js";

/** @import { Answer } from "../../../web.js" */
/** @import { Scale } from "../../units.js" */

/**
 * A question with its answer.
 * @typedef {object} Answered
 * @property {Model} model
 * @property {View} view
 * @property {Sizing} size
 * @property {Knob} knob The field that was varied.
 * @property {Measure} measure
 * @property {Answer} answer
 */

/**
 * @typedef {object} AnswerWords
 * @property {string} asked Such as "Servers, smallest".
 * @property {string} found The value with its unit, or the reason why there is none.
 * @property {string} details What the value achieves.
 * @property {string} brief The value alone, for a lesson.
 * @property {string} sentence All of it with the target, for an export.
 */

/**
 * The unit of the varied field, and that of the measure.
 * @param {Answered} answered
 */
function scalesOf({ view, size, knob, measure }) {
  return { x: new Units(view).ofField(knob.field, knob.pointer), y: targetScale(view, size, measure) };
}

/** @param {Scale} scale @param {number} value @param {number} digits */
const measureText = (scale, value, digits, errorBound = 0) => scale.text(value, digits, errorBound).replace(" %", "%");

/** @param {Answered} answered */
const targetText = (answered) => measureText(scalesOf(answered).y, targetOf(answered.size), 10);

/**
 * A value that the measure took during the search.
 * @param {Answered} answered
 * @param {number} value
 */
function achievedText(answered, value) {
  // An answer has no confidence interval, so a simulated one gets no further digits near 1.
  const errorBound = answered.measure.unit || answered.answer.accuracy === "simulated" ? Infinity : 0;
  return measureText(scalesOf(answered).y, value, 4, errorBound);
}

/**
 * The measure's label, for the middle of a sentence.
 * @param {Answered} answered
 */
function measureLabel({ model, measure, view }) {
  return labelOf(model, measure, view.scenario, view.typed_in).replace(/^./, (first) => first.toLowerCase());
}

/**
 * The solver's first warning says why no value was found. It is restated if the user's units are not the model's.
 * @param {Answered} answered
 */
function whyNotFound(answered) {
  const { size, knob, measure, answer } = answered;
  const { x, y } = scalesOf(answered);
  const isInModelUnits = x.name === knob.field.unit && y.name === measure.unit;
  if (isInModelUnits || !answer.is_complete) return answer.warnings[0];
  const [least, most] = answer.searched.map((end) => pretty(x.show(end)));
  const range = `for ${knob.label.toLowerCase()} from ${least} to ${most} ${x.label}`.trim();
  const limit = boundOf(size) === "at_most" ? "falls only to" : "rises only to";
  return `Cannot be reached: ${measureLabel(answered)} ${limit} ${achievedText(answered, answer.best)} ${range}.`;
}

/**
 * The new speed of the link, where the answer is a service time that changes it.
 * @param {Answered} answered
 */
function newLinkRate({ model, view, knob, answer }) {
  const rate = withVaried(model, view, knob.pointer, answer.value).scenario.units?.link_rate;
  const hasFollowed = rate !== view.scenario.units?.link_rate && !knob.pointer.startsWith("/units");
  return hasFollowed && `link rate ${bitRate(rate)}`;
}

/** @param {Answered} answered */
function detailsOf(answered) {
  const { view, knob, answer } = answered;
  const { x } = scalesOf(answered);
  const isRoomInPlaces = knob.field.dimension === "room" && x.name === knob.field.unit;
  const label = measureLabel(answered);
  // A colon keeps a number in the label, as in "within 20 s", apart from the value.
  const colon = /\d/.test(label) ? ":" : "";
  const details = [
    isRoomInPlaces && new Units(view).named("kB", "room")?.text(answer.value),
    `${label}${colon} ${achievedText(answered, answer.achieved ?? 0)}`,
    answer.accuracy !== "exact" && answer.accuracy,
    newLinkRate(answered),
    typeof answer.also_missed_at === "number" && `but ${x.text(answer.also_missed_at)} misses the target`,
  ];
  return details.filter(Boolean).join("; ");
}

/** @param {Answered} answered @returns {AnswerWords} */
export function answerInWords(answered) {
  const { size, knob, answer } = answered;
  const { x } = scalesOf(answered);
  const target = `Target: ${boundOf(size).replace("_", " ")} ${targetText(answered)}.`;
  const asked = `${x.naming(knob.label)}, ${goalAsShown(answer.goal, x)}`;
  if (answer.value === null) {
    const found = whyNotFound(answered);
    return { asked, found, details: "", brief: "none", sentence: `${target} ${found}` };
  }
  const found = x.text(answer.value, 6);
  const details = detailsOf(answered);
  const brief = x.name === knob.field.unit ? pretty(answer.value, 3) : found;
  return { asked, found, details, brief, sentence: `${target} ${asked}: ${found} (${details}).` };
}

/**
 * A sweep's chart in the target's unit, with guides at the target and the answer.
 * @param {Chart} chart
 * @param {Answered} answered
 * @returns {Chart}
 */
export function answerChart(chart, answered) {
  const { value, achieved, accuracy } = answered.answer;
  const { x, y } = scalesOf(answered);
  const isInPercent = y === PERCENT;
  // The sweep has already put any other measure into the user's unit.
  const show = (/** @type {number | null} */ height) => (isInPercent && height !== null ? y.show(height) : height);
  const series = chart.series.map((curve) => ({ ...curve, y: curve.y.map(show) }));
  const guides = [{ label: `Target ${targetText(answered)}`, vertical: false, at: y.show(targetOf(answered.size)) }];
  if (value !== null) {
    const at = x.show(value);
    guides.push({ label: pretty(at, 6), vertical: true, at });
    if (achieved !== null) series.push({ label: "Answer", color: 1, style: "line", x: [at], y: [y.show(achieved)] });
  }
  return {
    ...chart,
    y: { ...chart.y, title: withUnit(chart.y.title, isInPercent ? "%" : "") },
    series,
    guides,
    accuracy: weakest([chart.accuracy, accuracy]),
    isAroundAnswer: true,
    perLockedUnit: isInPercent ? 100 : 1,
  };
}

// The text above the results: a link's title and note, or a lesson's question and explanation.
import { button, h, refill } from "../dom.js";
import { isSame, lessonView } from "../view.js";
import { figureText, PLACEHOLDER, placeholdersOf, titleOf } from "../words.js";
import { currentSizing } from "./answer.js";
import { Exercise } from "./exercise.js";

/** @typedef {import("../app.js").App} App */

/** The change that takes all text, and any lesson, off a view. */
const WITHOUT_TEXT = Object.fromEntries(
  ["lesson", "step", "draw", "hidden", "headlines", "title", "note"].map((key) => [key, undefined]),
);
/** Stands for a number that is not solved yet. */
const PENDING = "…";

/**
 * What is known of the view's scenario or of a pin's, if that pin exists.
 * @param {App} app
 * @param {string | undefined} pin Its number, from 1.
 * @returns {import("../words.js").Known | undefined}
 */
function knownOf(app, pin) {
  const pinIndex = Number(pin) - 1;
  const scenario = pin ? app.view.pins?.[pinIndex]?.scenario : app.view.scenario;
  if (!scenario) return undefined;
  const result = pin ? app.pins[pinIndex] : app.solved;
  if (result && "report" in result && isSame(result.scenario, scenario)) return result;
  // A queue that cannot be solved still has an outline, which gives its load.
  const hasOutline = !pin && app.refused?.isReadable && app.refused.scenario === scenario;
  return { scenario, outline: hasOutline ? app.outline : undefined };
}

/**
 * Puts live numbers into `text` for {loss}, {/buffer}, {pin1.loss} and {size}. Braces that name nothing stay.
 * @param {App} app
 * @param {string} text
 */
function withNumbers(app, text) {
  return text.replace(PLACEHOLDER, (placeholder, pin, name) => {
    if (name === "size") return currentSizing(app)?.text ?? PENDING;
    const known = knownOf(app, pin);
    if (!known) return placeholder;
    const model = app.modelOf(known.scenario);
    const figure = figureText(model, known, app.view.typed_in, name);
    if (figure !== undefined) return figure;
    const exists = placeholdersOf(model, known.scenario).some((candidate) => candidate.name === name);
    return exists ? PENDING : placeholder;
  });
}

/**
 * Goes back a step, or forward: first to the answer, then to the next step.
 * @param {App} app
 * @param {number} direction 1 or -1.
 * @returns {boolean} Whether the view took the command, as a lesson does even at its ends.
 */
export function advanceLesson(app, direction) {
  const { lesson, step = 0, hidden, layout } = app.view;
  if (direction > 0 && hidden) app.store.change({ hidden: false });
  else if (lesson?.steps[step + direction]) app.open(lessonView(lesson, step + direction, layout));
  else return Boolean(lesson);
  return true;
}

/** @param {View} view */
function headingOf(view) {
  const { lesson, step = 0, original } = view;
  if (!lesson?.steps[step]) return titleOf(view) ?? (original && "With changed numbers");
  return `${lesson.title}, step ${step + 1} of ${lesson.steps.length}${original ? ", with changed numbers" : ""}`;
}

/** @param {App} app @param {HTMLElement} element @param {Step | undefined} step */
function showText(app, element, step) {
  const { hidden, title, note, original } = app.view;
  const filled = (/** @type {string | undefined} */ text) => text && withNumbers(app, text);
  const heading = headingOf(app.view);
  const question = filled(step?.question);
  const paragraphs = [
    filled(hidden ? undefined : step?.explanation),
    filled(step && title),
    // A note describes what the original numbers show.
    note && (original ? "Before the change: " : "") + filled(note),
  ];
  refill(element, [heading, question, paragraphs], () => [
    heading && h("h2", {}, heading),
    question && h("p", { class: "question" }, question),
    paragraphs.map((paragraph) => paragraph && h("p", {}, paragraph)),
  ]);
}

/** @param {App} app @param {HTMLElement} element @param {Step | undefined} step */
function showButtons(app, element, step) {
  const { lesson, step: index = 0, hidden, original } = app.view;
  const isLast = !lesson?.steps[index + 1];
  const leave = () => app.store.change(WITHOUT_TEXT);
  const forwardButton = () =>
    hidden || !isLast
      ? button(hidden ? "Reveal" : "Next", () => advanceLesson(app, 1), { class: "primary" })
      : button("Finish", leave, { class: "primary" });
  refill(element, [Boolean(step), index, hidden, isLast, original], () => [
    original && button("Restore", () => app.restore(original), { title: "Back to the numbers of this text" }),
    step && button("Back", () => advanceLesson(app, -1), { disabled: index === 0 }),
    step && forwardButton(),
    button("×", leave, {
      class: "quiet settings",
      "aria-label": step ? "Leave the lesson" : "Remove the title and note",
    }),
  ]);
}

/** @param {App} app */
export function createLesson(app) {
  const text = h("div", { class: "words", "aria-live": "polite" });
  const buttons = h("div", { class: "pinning" });
  const exercise = new Exercise(app);
  const element = h(
    "section",
    { class: "lesson", "aria-label": "About this view" },
    h("div", {}, text, exercise.element),
    buttons,
  );
  const update = () => {
    const { lesson, step: index = 0, title, note } = app.view;
    const step = lesson?.steps[index];
    element.hidden = !step && !title && !note;
    showText(app, text, step);
    exercise.update();
    showButtons(app, buttons, step);
  };
  return { element, update };
}

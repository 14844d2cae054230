// The text above the results: a link's title and note, or a lesson's question and explanation.
import { button, h, refill } from "../dom.js";
import { isSame, lessonView } from "../view.js";
import { figureText, PLACEHOLDER, placeholdersOf, titleOf } from "../words.js";
import { createExercise } from "./exercise.js";

const WITHOUT_WORDS = Object.fromEntries(
  ["lesson", "step", "draw", "hidden", "headlines", "title", "note"].map((key) => [key, undefined]),
);

/**
 * Puts live numbers into `text` for {loss}, {/buffer}, {pin1.loss} and {size}. One that is not solved yet shows as dots.
 * @param {import("../app.js").App} app @param {string} text
 */
function withNumbers(app, text) {
  const { view, sized } = app;
  return text.replace(PLACEHOLDER, (whole, pin, name) => {
    if (name === "size")
      return sized && isSame([sized.scenario, sized.size], [view.scenario, view.size]) ? sized.text : "…";
    const [entry, scenario] = pin ? [app.pins[pin - 1], view.pins?.[pin - 1]?.scenario] : [app.solved, view.scenario];
    if (!scenario) return whole;
    const model = app.modelOf(scenario);
    // A queue that cannot be solved still has its load.
    const outline = !pin && app.refused?.isReadable && app.refused.scenario === scenario ? app.outline : undefined;
    const known = entry && "report" in entry && isSame(entry.scenario, scenario) ? entry : { scenario, outline };
    const isKnown = () => placeholdersOf(model, scenario).some(([own]) => own === name);
    return figureText(model, known, view.typed_in, name) ?? (isKnown() ? "…" : whole);
  });
}

/**
 * Goes on or back: first to the answer, then to the next step. Returns whether there was anywhere to go.
 * @param {import("../app.js").App} app @param {number} direction
 */
export function advanceLesson(app, direction) {
  const { lesson, step = 0, hidden, layout } = app.view;
  if (direction > 0 && hidden) app.store.change({ hidden: false });
  else if (lesson?.steps[step + direction]) app.open(lessonView(lesson, step + direction, layout));
  else return Boolean(lesson);
  return true;
}

/** @param {import("../app.js").App} app */
export function createLesson(app) {
  const [text, controls] = [h("div", { class: "words", "aria-live": "polite" }), h("div", { class: "pinning" })];
  const exercise = createExercise(app);
  const element = h(
    "section",
    { class: "lesson", "aria-label": "About this view" },
    h("div", {}, text, exercise.element),
    controls,
  );
  const update = () => {
    const { lesson, step: number = 0, hidden, title, note, original } = app.view;
    const step = lesson?.steps[number];
    element.hidden = !step && !title && !note;
    const heading = step
      ? `${lesson.title}, step ${number + 1} of ${lesson.steps.length}${original ? ", with changed numbers" : ""}`
      : (titleOf(app.view) ?? (original && "With changed numbers"));
    const parts = [step?.question, step && !hidden ? step.explanation : undefined, step && title].map(
      (part) => part && withNumbers(app, part),
    );
    // A note describes what the original numbers show.
    parts.push(note && (original ? "Before the change: " : "") + withNumbers(app, note));
    refill(text, [heading, parts], () => [
      heading && h("h2", {}, heading),
      parts.map((part, index) => part && h("p", { class: index === 0 ? "question" : undefined }, part)),
    ]);
    exercise.update();
    const leave = () => app.store.change(WITHOUT_WORDS);
    const isLast = !lesson?.steps[number + 1];
    refill(controls, [Boolean(step), number, hidden, isLast, original], () => [
      original && button("Restore", () => app.restore(original), { title: "Back to the numbers of this text" }),
      step && button("Back", () => advanceLesson(app, -1), { disabled: number === 0 }),
      step &&
        (hidden || !isLast
          ? button(hidden ? "Reveal" : "Next", () => advanceLesson(app, 1), { class: "primary" })
          : button("Finish", leave, { class: "primary" })),
      button("×", leave, {
        class: "quiet settings",
        "aria-label": step ? "Leave the lesson" : "Remove the title and note",
      }),
    ]);
  };
  return { element, update };
}

// Ties a field's text box to the view: each keystroke is read, and what cannot be read stays in the box with its reason.
import { fill, h, messageOf } from "../dom.js";
import { keepingCellsApart } from "./pasted.js";
import { questionBox } from "./question.js";
import { readingButtons } from "./readings.js";
import { Question } from "./typed.js";

/**
 * @param {import("./controls.js").Controls} controls
 * @param {import("./control.js").Control} control
 * @param {HTMLInputElement | HTMLTextAreaElement} box
 * @param {(view: View) => { view: View, hasUnit: boolean, hint: string }} read Puts the box's text into a view, or throws.
 * @returns {HTMLElement} The place for a question.
 */
export function followTyping({ app, edit }, control, box, read) {
  const asking = h("div");
  /**
   * "20 ms" is typed through "20 m", so a unit is adopted by the view as it was before: `base`. Text that ends up
   * unreadable leaves none of its fragments behind, and goes back to `start`.
   * @type {{ start: View, base: View, result: View } | undefined}
   */
  let last;
  /** @type {Solved | undefined} */
  let solvedAtStart;
  /** @param {View} [told] The view with the answer to a question. */
  const take = (told) => {
    [control.fault, control.hint.textContent, control.retry] = ["", "", undefined];
    fill(asking);
    const start = last?.result === app.view && !told ? last.start : (told ?? app.view);
    if (start === app.view) solvedAtStart = app.solved;
    try {
      let [base, outcome] = [told ?? app.view, read(told ?? app.view)];
      if (outcome.hasUnit && !told && last?.result === app.view) [base, outcome] = [last.base, read(last.base)];
      [control.hint.textContent, control.hasTypedUnit] = [outcome.hint, outcome.hasUnit];
      edit(outcome.view, control.pointer, base);
      last = { start, base, result: app.view };
      app.beforeTyping = { solved: solvedAtStart, typed: app.view.scenario };
    } catch (error) {
      [control.fault, control.hasTypedUnit] = [messageOf(error), false];
      if (start !== app.view && !told) {
        edit(start, control.pointer, start);
        last = { start, base: start, result: app.view };
      }
      if (error instanceof Question) {
        control.retry = take;
        const answer = (/** @type {View} */ view) => {
          box.focus();
          take(view);
        };
        fill(asking, questionBox(app, error.need, answer));
      } else fill(asking, readingButtons(error, box, take));
      app.notify();
    }
  };
  keepingCellsApart(box);
  box.addEventListener("input", (event) => {
    // Typing or pasting over the whole text begins a new entry.
    if (event instanceof InputEvent && event.data === box.value) last = undefined;
    take();
  });
  for (const event of ["change", "blur"]) box.addEventListener(event, () => (last = undefined));
  control.reset = () => {
    [control.fault, control.hint.textContent, control.retry, control.hasTypedUnit] = ["", "", undefined, false];
    fill(asking);
  };
  return asking;
}

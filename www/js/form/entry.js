// Ties a field's text box to the view: each keystroke is read, and what cannot be read stays in the box with its reason.
import { fill, h, messageOf } from "../dom.js";
import { questionBox } from "./question.js";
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
  /** "20 ms" is typed through "20 m", so a unit is adopted by the view as it was before. @type {{ base: View, result: View } | undefined} */
  let last;
  /** @param {View} [told] The view with the answer to a question. */
  const take = (told) => {
    [control.fault, control.hint.textContent, control.retry] = ["", "", undefined];
    fill(asking);
    try {
      let [base, outcome] = [told ?? app.view, read(told ?? app.view)];
      if (outcome.hasUnit && !told && last?.result === app.view) [base, outcome] = [last.base, read(last.base)];
      [control.hint.textContent, control.hasTypedUnit] = [outcome.hint, outcome.hasUnit];
      edit(outcome.view, control.pointer, base);
      last = { base, result: app.view };
    } catch (error) {
      [control.fault, control.hasTypedUnit] = [messageOf(error), false];
      if (error instanceof Question) {
        control.retry = take;
        const answer = (/** @type {View} */ view) => {
          box.focus();
          take(view);
        };
        fill(asking, questionBox(app, error.need, answer));
      }
      app.notify();
    }
  };
  box.addEventListener("input", () => take());
  box.addEventListener("blur", () => (last = undefined));
  control.reset = () => {
    [control.fault, control.hint.textContent, control.retry, control.hasTypedUnit] = ["", "", undefined, false];
    fill(asking);
  };
  return asking;
}

// Input boxes for a tab's settings. Each is read when the user leaves it, and keeps text that cannot be read.
import { h, messageOf, VERBATIM } from "../dom.js";
import { plain } from "../format.js";
import { Units } from "../units.js";
import { readNumber } from "../wasm.js";
import { keepingCellsApart } from "./pasted.js";
import { questionBox } from "./question.js";
import { readingButtons, withClockUnits } from "./readings.js";
import { boxText, Question, readTyped } from "./typed.js";

/**
 * A text box that shows beside it why `take` threw.
 * @param {import("../app.js").App} app
 * @param {string} value
 * @param {(text: string, view: View) => void} take
 * @param {string} [unit]
 */
export function parsedInput(app, value, take, unit = "") {
  const input = h("input", { type: "text", value, ...VERBATIM });
  const line = h("span", { class: "line" }, keepingCellsApart(input), unit && h("span", { class: "unit" }, unit));
  const wrapper = h("span", { class: "parsed" }, line);
  const attempt = (/** @type {View} */ view) => {
    while (line.nextSibling) line.nextSibling.remove();
    try {
      take(withClockUnits(input.value, unit), view);
    } catch (error) {
      const refusal = `${input.labels?.[0]?.textContent}: ${messageOf(error)}`;
      const help =
        error instanceof Question
          ? questionBox(app, error.need, attempt)
          : readingButtons(error, input, () => attempt(app.view));
      wrapper.append(h("span", { class: "refusal", role: "alert" }, refusal), help);
    }
  };
  input.addEventListener("change", () => attempt(app.view));
  return wrapper;
}

/**
 * A box for a number with no unit.
 * @param {import("../app.js").App} app
 * @param {number | undefined} value
 * @param {(value: number) => void} set
 * @param {(value: number) => string | false} [refuse] Says why a number is not allowed.
 */
export const numberInput = (app, value, set, refuse) =>
  parsedInput(app, value === undefined ? "" : plain(value), (text) => {
    const value = readNumber(text);
    const refusal = refuse?.(value);
    if (refusal) throw new Error(refusal);
    set(value);
  });

/**
 * A box for a value of the quantity called `key`, in the unit that it was last typed in.
 * @param {import("../app.js").App} app
 * @param {string} key
 * @param {Measured} field
 * @param {number | undefined} value
 * @param {(view: View, value: number) => View} put Stores the value in a view.
 */
export function quantityInput(app, key, field, value, put) {
  const scale = new Units(app.view).ofField(field, key);
  const take = (/** @type {string} */ text, /** @type {View} */ base) => {
    const { view, value } = readTyped(base, key, field, text);
    app.edit(put(view, value), "", base);
  };
  // A rate of 0 has no mean time.
  if (value === 0 && scale.isInverse)
    return parsedInput(app, `0 ${new Units(app.view).ofStored(field.unit).name}`, take, scale.label);
  return parsedInput(app, value === undefined ? "" : boxText(scale.show(value)), take, scale.label);
}

/**
 * A check for `numberInput` that refuses all but whole numbers in a range.
 * @param {number} least
 * @param {number} most
 * @returns {(value: number) => string | false}
 */
export const unlessWhole = (least, most) => (value) =>
  !(Number.isInteger(value) && value >= least && value <= most) && `must be a whole number from ${least} to ${most}`;

// Text that can be read in two ways: settled by the unit of its box, or else offered as a button for each reading.
import { button, h } from "../dom.js";
import { Refusal } from "../wasm.js";

/** A longer text does not fit on a button, which then shows only the part that it changes. */
const LONGEST_LABEL = 32;

/**
 * "4:35" is minutes and seconds in a box of seconds, and hours and minutes in a box of hours. Among minutes it is
 * either, and stays as it is.
 * @param {string} text @param {string} unit As it stands beside the box.
 */
export function withClockUnits(text, unit) {
  const [name] = unit.split(" ");
  return text.replace(/(?<![\d:.,-])(\d+):([0-5]\d)(?=\s*(?:\+|each\s*$|$))/g, (clock, large, small) => {
    if (name === "s") return `${60 * Number(large) + Number(small)} s`;
    return name === "h" ? `${Number(large) + Number(small) / 60} h` : clock;
  });
}

/** The refusal of `typed`, which `meant` would settle. @param {string} message @param {string} typed @param {string} meant */
export const doubtAbout = (message, typed, meant) =>
  new Refusal({ field: "", message, repairs: [{ label: meant, pointer: "", value: typed }] });

/** Finds `part` where it is no piece of a longer number or word. @param {string} part */
function patternOf(part) {
  const before = /^\p{L}/u.test(part) ? "\\p{L}" : "[\\d.:]";
  const after = /\p{L}$/u.test(part) ? "\\p{L}" : "[\\d:]";
  return new RegExp(`(?<!${before})${part.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}(?!${after})`, "u");
}

/**
 * A button for each reading that `error` offers, which writes it into `box`.
 * @param {unknown} error @param {HTMLInputElement | HTMLTextAreaElement} box @param {() => void} retry Reads the box again.
 * @returns {HTMLElement | string}
 */
export function readingButtons(error, box, retry) {
  const refusal = error instanceof Error && error.cause instanceof Refusal ? error.cause : error;
  const buttons = (refusal instanceof Refusal ? refusal.repairs : []).flatMap(({ label, value }) => {
    const text = box.value.replace(patternOf(String(value)), () => label);
    const choose = () => {
      box.value = text;
      box.focus();
      retry();
    };
    // Leaving the box would read it again, and replace the button before its click arrives.
    const onmousedown = (/** @type {Event} */ event) => event.preventDefault();
    return text === box.value ? [] : button(text.length > LONGEST_LABEL ? label : text.trim(), choose, { onmousedown });
  });
  return buttons.length ? h("span", { class: "asking", role: "group", "aria-label": "Readings" }, buttons) : "";
}

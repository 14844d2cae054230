// Handles ambiguous text. The unit of its box may settle it, and otherwise each reading is offered as a button.
import { button, h } from "../dom.js";
import { Refusal } from "../wasm.js";

/** A longer text does not fit on a button, which then shows only the part that it changes. */
const LONGEST_LABEL = 32;
/** Matches "4:35" as a whole value or a term of a sum, and captures its two parts. */
const CLOCK_TIME = /(?<![\d:.,-])(\d+):([0-5]\d)(?=\s*(?:\+|each\s*$|$))/g;

/**
 * "4:35" is minutes and seconds in a box of seconds, and hours and minutes in a box of hours. In a box of minutes it
 * could be either, and is left as it is.
 * @param {string} text
 * @param {string} unit As it stands beside the box.
 */
export function withClockUnits(text, unit) {
  const [name] = unit.split(" ");
  return text.replace(CLOCK_TIME, (clock, large, small) => {
    if (name === "s") return `${60 * Number(large) + Number(small)} s`;
    return name === "h" ? `${Number(large) + Number(small) / 60} h` : clock;
  });
}

/**
 * A refusal of the ambiguous text `typed`, which offers `meant` in its place.
 * @param {string} message
 * @param {string} typed
 * @param {string} meant
 */
export const ambiguityRefusal = (message, typed, meant) =>
  new Refusal({ field: "", message, repairs: [{ label: meant, pointer: "", value: typed }] });

/** A pattern that finds `part` where it is not a piece of a longer number or word. @param {string} part */
function patternOf(part) {
  const before = /^\p{L}/u.test(part) ? "\\p{L}" : "[\\d.:]";
  const after = /\p{L}$/u.test(part) ? "\\p{L}" : "[\\d:]";
  const escaped = part.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return new RegExp(`(?<!${before})${escaped}(?!${after})`, "u");
}

/** The readings that an error or its cause offers. Each replaces the text `value` by `label`. @param {unknown} error */
function repairsOf(error) {
  if (error instanceof Error && error.cause instanceof Refusal) return error.cause.repairs;
  return error instanceof Refusal ? error.repairs : [];
}

/**
 * A button for each reading that `error` offers, which writes it into `box`.
 * @param {unknown} error
 * @param {HTMLInputElement | HTMLTextAreaElement} box
 * @param {() => void} retry Reads the box again.
 * @returns {HTMLElement | string}
 */
export function readingButtons(error, box, retry) {
  // Leaving the box would read it again, and replace the button before its click arrives.
  const onmousedown = (/** @type {Event} */ event) => event.preventDefault();
  const buttons = repairsOf(error).flatMap(({ label, value }) => {
    const text = box.value.replace(patternOf(String(value)), () => label);
    if (text === box.value) return [];
    const choose = () => {
      box.value = text;
      box.focus();
      retry();
    };
    return button(text.length > LONGEST_LABEL ? label : text.trim(), choose, { onmousedown });
  });
  return buttons.length ? h("span", { class: "asking", role: "group", "aria-label": "Readings" }, buttons) : "";
}

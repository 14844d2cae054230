// The part of the lesson editor that holds a step's question and explanation, with a menu of their placeholders.
import { h, labelled, select, setAlert } from "../dom.js";
import { PLACEHOLDER, placeholdersOf } from "../words.js";

/** @typedef {import("../app.js").App} App */
/** `text` is the name in its braces. @typedef {{ text: string, label: string }} Placeholder */

/** Matches a measure of the third or a later class, station or source. There are too many of those to list. */
const OF_LATER_ITEM = /_(\d\d|[3-9])_/;

/**
 * The placeholders that a step's text can hold.
 * @param {App} app
 * @param {View} view
 * @returns {Placeholder[]}
 */
function placeholdersIn(app, { scenario, pins = [], tab }) {
  /** @type {(scenario: Json, namePrefix: string, labelPrefix: string) => Placeholder[]} */
  const ofScenario = (scenario, namePrefix, labelPrefix) => {
    const listed = placeholdersOf(app.modelOf(scenario), scenario).filter(({ name }) => !OF_LATER_ITEM.test(name));
    return listed.map(({ name, label }) => ({ text: `{${namePrefix}${name}}`, label: labelPrefix + label }));
  };
  return [
    ...(tab === "size" ? [{ text: "{size}", label: "The answer of Size" }] : []),
    ...ofScenario(scenario, "", ""),
    ...pins.flatMap((pin, index) => ofScenario(pin.scenario, `pin${index + 1}.`, `Pin ${index + 1}: `)),
  ];
}

/**
 * Names the placeholders in a step that stand for nothing, each with what may be meant.
 * @param {App} app
 * @param {Step} step
 */
function complaintsAbout(app, { question, explanation, view }) {
  const known = placeholdersIn(app, view).map(({ text }) => text);
  const { measures } = app.modelOf(view.scenario);
  const used = new Set(`${question} ${explanation}`.match(PLACEHOLDER));
  const complaint = (/** @type {string} */ unknown) => {
    const word = unknown.slice(1, -1).toLowerCase();
    const bySymbol = measures.find(({ symbol }) => symbol.toLowerCase() === word.replace("_", ""));
    const meant = bySymbol ? `{${bySymbol.name}}` : known.find((text) => text.includes(word));
    return `${unknown} stands for nothing in this step.${meant ? ` Did you mean ${meant}?` : ""}`;
  };
  const unknown = [...used].filter((text) => !known.includes(text));
  return unknown.map(complaint).join(" ");
}

/** @param {Placeholder[]} placeholders @param {(text: string) => void} insert */
function placeholderMenu(placeholders, insert) {
  // {servers} is left out where the field {/servers} gives the same number.
  const repeatsField = (/** @type {string} */ text) => {
    const asField = text.replace(/(?<=[{.])(?=\w+\})/, "/");
    return asField !== text && placeholders.some((other) => other.text === asField);
  };
  /** @type {[string, string][]} */
  const options = [["", "Insert a live number…"]];
  for (const { text, label } of placeholders) if (!repeatsField(text)) options.push([text, `${label}  ${text}`]);
  const choose = (/** @type {string} */ text) => {
    insert(text);
    menu.value = "";
  };
  const menu = select(options, "", choose, { "aria-label": "Insert a live number" });
  return menu;
}

/** @param {import("./step-options.js").Editing} editing @returns {HTMLElement[]} */
export function stepText({ app, step, change }) {
  const complaints = h("p", { class: "refusal" });
  const check = () => setAlert(complaints, complaintsAbout(app, step()));
  const textArea = (/** @type {"question" | "explanation"} */ key) => {
    const area = h("textarea", { rows: 2, maxlength: 2000 }, step()[key]);
    area.addEventListener("input", () => {
      change({ [key]: area.value });
      check();
    });
    return area;
  };
  const question = textArea("question");
  const explanation = textArea("explanation");
  let lastFocused = explanation;
  for (const area of [question, explanation]) area.addEventListener("focus", () => (lastFocused = area));
  const menu = placeholderMenu(placeholdersIn(app, step().view), (text) => {
    lastFocused.setRangeText(text, lastFocused.selectionStart, lastFocused.selectionEnd, "end");
    lastFocused.dispatchEvent(new Event("input"));
    lastFocused.focus();
  });
  check();
  return [labelled("Question", question), labelled("Explanation", explanation), complaints, menu];
}

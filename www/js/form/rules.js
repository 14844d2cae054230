// The box for one part of a user's rules: a name, an expression or assignments. The solver's refusal is marked at its
// place in the text, with buttons that repair it.
import { button, h, messageOf, refill, VERBATIM } from "../dom.js";
import { Control } from "./control.js";
import { isName, namesIn, withRenames, withStatesRenamed } from "./rename.js";
import { RULE_TEXT } from "./rule-text.js";
import { isWithin, valueAt, withValue } from "./schema.js";

/** @typedef {import("../app.js").App} App */
/** @typedef {import("./controls.js").Controls} Controls */

/** The characters that are quoted on each side of a mark. */
const CONTEXT = 50;

/**
 * @param {string} text
 * @param {[number, number]} span In code points, as Rust counts them.
 */
function markedExcerpt(text, [start, end]) {
  const characters = [...text];
  const before = characters.slice(Math.max(start - CONTEXT, 0), start).join("");
  const marked = characters.slice(start, end).join("");
  const after = characters.slice(end, end + CONTEXT).join("");
  return h("code", {}, before, h("mark", {}, marked || " "), after);
}

/** @param {App} app @param {import("../wasm.js").Refusal} refusal */
function markAndRepairs(app, { field, span, repairs }) {
  const excerpt = span && markedExcerpt(String(valueAt(app.view.scenario, field)), span);
  const buttons = repairs.map(({ label, pointer, value }) =>
    button(label, () => app.edit(withValue(app.view, `/scenario${pointer}`, value))),
  );
  return [excerpt, ...buttons];
}

/**
 * `view` with every use of the name at `pointer` changed to `value`. A name that is invalid or taken changes nothing.
 * @param {App} app
 * @param {View} view
 * @param {Field} field
 * @param {string} pointer
 * @param {Json} value
 */
function withUsesRenamed({ model, outline }, view, field, pointer, value) {
  const old = valueAt(view.scenario, pointer);
  if (pointer === "/states" && Array.isArray(old) && value) return withStatesRenamed(model, view, old, value);
  if (field.kind !== "text" || !isName(old) || !isName(value)) return view;
  // A variable n also gives its name to results such as mean_n, which the outline lists as "mean_{}".
  const list = pointer.replace(/\/\d+\/name$/, "");
  const patterns = outline?.own.derived_names[list] ?? [];
  const taken = namesIn(model, view.scenario);
  /** @type {[string, string][]} */
  const renames = patterns.map((pattern) => [pattern.replace("{}", old), pattern.replace("{}", value)]);
  return renames.some(([, name]) => taken.includes(name)) ? view : withRenames(model, view, new Map(renames));
}

class RuleControl extends Control {
  #marks = h("div", { class: "marked" });
  /**
   * A name is typed letter by letter, so each keystroke renames from the view that had the old name.
   * @type {{ start: View, result: View } | undefined}
   */
  #entry;

  /**
   * @param {Controls} controls
   * @param {Field} field
   * @param {string} pointer
   * @param {string} [spokenLabel]
   */
  constructor(controls, field, pointer, spokenLabel) {
    super(field, pointer);
    this.controls = controls;
    this.app = controls.app;
    // A text area lets a long expression wrap, and so stay in sight.
    this.box = h("textarea", {
      rows: 1,
      onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
      oninput: () => this.#take(),
      ...VERBATIM,
      placeholder: field.absent ?? undefined,
      "aria-label": spokenLabel,
      ...this.described,
    });
    this.build(this.label, this.box);
    this.help.before(this.#marks);
    this.element.classList.add("rule");
    this.onRefresh(() => this.#showMarks());
  }

  /** @param {Json} value */
  show(value) {
    this.box.value = value === undefined || value === null ? "" : RULE_TEXT[this.field.kind].show(value);
    this.fault = "";
  }

  #take() {
    const { app, box, field, pointer } = this;
    try {
      const isLeftOut = !box.value.trim() && field.absent !== null;
      const value = isLeftOut ? undefined : RULE_TEXT[field.kind].read(box.value);
      this.fault = "";
      const start = this.#entry?.result === app.view ? this.#entry.start : app.view;
      const renamed = withUsesRenamed(app, start, field, pointer, value);
      this.controls.edit(withValue(renamed, `/scenario${pointer}`, value), pointer);
      this.#entry = { start, result: app.view };
    } catch (error) {
      this.fault = messageOf(error);
      app.notify();
    }
  }

  #showMarks() {
    const { app } = this;
    const { error, scenario } = app.refused ?? {};
    const isAboutThisText =
      error && scenario === app.view.scenario && !this.fault && isWithin(error.field, this.pointer);
    const refusal = isAboutThisText ? error : undefined;
    refill(this.#marks, refusal && [refusal.message, scenario], () => (refusal ? markAndRepairs(app, refusal) : []));
  }
}

/**
 * @param {Controls} controls
 * @param {Field} field
 * @param {string} pointer
 * @param {string} [spokenLabel] For a cell of a table, whose visible label does not name its row.
 * @returns {Control}
 */
export const ruleControl = (controls, field, pointer, spokenLabel) =>
  new RuleControl(controls, field, pointer, spokenLabel);

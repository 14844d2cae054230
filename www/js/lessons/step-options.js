// The part of the lesson editor that picks a step's headline measures and makes it an exercise.
import { button, fill, h, labelled, select } from "../dom.js";
import { numericKnobs, valueAt } from "../form/schema.js";
import { parsedInput } from "../form/settings.js";
import { boxText, readTyped } from "../form/typed.js";
import { Units } from "../units.js";
import { MOST_HEADLINES, MOST_RANGES } from "../view.js";

/**
 * Gives the step as it now is, and changes it in the draft.
 * @typedef {{ app: import("../app.js").App, step: () => Step, change: (changes: Partial<Step>) => void }} Editing
 */

/** @param {Editing} editing @param {Measure[]} measures */
function headlinePicker({ step, change }, measures) {
  const chosen = () => step().view.headlines ?? [];
  const box = (/** @type {Measure} */ { name, label }) => {
    const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
      const others = chosen().filter((other) => other !== name);
      target.checked &&= others.length < MOST_HEADLINES;
      const headlines = target.checked ? [...others, name] : others;
      change({ view: { ...step().view, headlines: headlines.length ? headlines : undefined } });
    };
    const tick = h("input", { type: "checkbox", checked: chosen().includes(name), onchange });
    return h("label", { class: "check" }, tick, label);
  };
  return h(
    "details",
    {},
    h("summary", {}, "Headline measures"),
    h("p", { class: "help" }, `Up to ${MOST_HEADLINES}. With none ticked, the model chooses.`),
    h("div", { class: "ticks" }, measures.map(box)),
  );
}

/**
 * The boxes for the two ends of the range that a field is drawn from.
 * @param {Editing} editing
 * @param {Knob} knob
 * @param {(range: Span | undefined) => void} set
 */
function rangeRow({ app, step }, { pointer, label, field }, set) {
  const { view, exercise } = step();
  const scale = new Units(view).ofField(field, pointer);
  const { from, to } = exercise?.ranges?.[pointer] ?? { from: 0, to: 0 };
  // The ends may be typed in either order, so each box keeps its own value.
  const ends = scale.isInverse ? [to, from] : [from, to];
  /** @param {string} name @param {number} index */
  const endBox = (name, index) => {
    const take = (/** @type {string} */ text) => {
      const { value } = readTyped(view, pointer, field, text);
      if (value < field.min || value > field.max || (field.whole && !Number.isInteger(value)))
        throw new Error(`is no value that ${label.toLowerCase()} can have`);
      ends[index] = value;
      set({ from: Math.min(...ends), to: Math.max(...ends) });
    };
    return labelled(name, parsedInput(app, boxText(scale.show(ends[index])), take, scale.label));
  };
  return h(
    "div",
    { class: "toolbar range", role: "group", "aria-label": label },
    h("span", {}, scale.naming(label)),
    ["From", "To"].map(endBox),
    button("×", () => set(undefined), { "aria-label": `Keep ${label} fixed`, class: "quiet" }),
  );
}

/**
 * A count goes up from its value and any other number down, which for servers and arrival rates keeps a queue stable.
 * @param {number} value
 * @param {boolean | undefined} isWhole
 * @returns {Span}
 */
function suggestedRange(value, isWhole) {
  const other = isWhole ? value + 3 : Number((0.7 * value).toPrecision(2));
  return { from: Math.min(value, other), to: Math.max(value, other) };
}

/** Chooses the number that a step asks for, and the fields that New numbers draws. */
class ExerciseEditor {
  element = h("div", { class: "stack" });

  /** @param {Editing} editing @param {Model} model @param {Measure[]} measures */
  constructor(editing, model, measures) {
    this.editing = editing;
    this.measures = measures;
    this.view = editing.step().view;
    this.knobs = numericKnobs(model, this.view.scenario);
    this.#render();
  }

  get #exercise() {
    return this.editing.step().exercise;
  }

  #render() {
    const exercise = this.#exercise;
    const varied = this.knobs.filter(({ pointer }) => exercise?.ranges?.[pointer]);
    const fixed = this.knobs.filter((knob) => !varied.includes(knob));
    const placeholders = varied.map(({ pointer }) => `{${pointer}}`).join(" and ");
    fill(
      this.element,
      labelled("Ask for a number", this.#answerMenu()),
      varied.map((knob) => rangeRow(this.editing, knob, (range) => this.#setRange(knob.pointer, range))),
      exercise && varied.length < MOST_RANGES && labelled("Let New numbers vary", this.#fieldMenu(fixed)),
      placeholders && h("p", { class: "help" }, `In the question, what is drawn is written as ${placeholders}.`),
    );
  }

  #answerMenu() {
    /** @type {[string, string][]} */
    const options = [["", "Nothing: a question to discuss"]];
    if (this.view.tab === "size") options.push(["size", "The answer of Size"]);
    for (const { name, label } of this.measures) options.push([name, label]);
    return select(options, this.#exercise?.measure ?? "", (measure) => {
      this.editing.change({ exercise: measure ? { ...this.#exercise, measure } : undefined });
      this.#render();
    });
  }

  /** @param {Knob[]} knobs */
  #fieldMenu(knobs) {
    /** @type {[string, string][]} */
    const options = [["", "Choose a field…"]];
    for (const { pointer, label } of knobs) options.push([pointer, label]);
    return select(options, "", (pointer) => {
      const isWhole = knobs.find((knob) => knob.pointer === pointer)?.field.whole;
      this.#setRange(pointer, suggestedRange(valueAt(this.view.scenario, pointer), isWhole));
    });
  }

  /**
   * @param {string} pointer
   * @param {Span | undefined} range Undefined keeps the field fixed.
   */
  #setRange(pointer, range) {
    const ranges = { ...this.#exercise?.ranges };
    const hadRow = pointer in ranges;
    if (range) ranges[pointer] = range;
    else delete ranges[pointer];
    this.editing.change({ exercise: { measure: this.#exercise?.measure ?? "", ranges } });
    // A row that is being typed in is not rebuilt.
    if (!range || !hadRow) this.#render();
  }
}

/** Solves the step first, so that only the measures in its result are offered. @param {Editing} editing */
export function stepOptions(editing) {
  const { app, step } = editing;
  const { scenario } = step().view;
  const element = h("div", { class: "stack", "aria-busy": "true" });
  const show = (/** @type {{ outline: Outline, report: Result } | undefined} */ solved) => {
    const model = app.modelOf(scenario, solved?.outline);
    const measures = model.measures.filter(({ name }) => !solved || name in solved.report.measures);
    fill(element, new ExerciseEditor(editing, model, measures).element, headlinePicker(editing, measures));
    element.removeAttribute("aria-busy");
  };
  const solving = app.loadAllModels().then(() => app.solve(scenario, {}));
  solving.then(show, () => show(undefined));
  return element;
}

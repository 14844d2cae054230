// The part of the lesson editor that picks a step's headline measures and makes it an exercise.
import { button, fill, h, labelled, select } from "../dom.js";
import { plain } from "../format.js";
import { knobs, valueAt } from "../form/schema.js";
import { parsedInput } from "../form/settings.js";
import { readTyped } from "../form/typed.js";
import { Units } from "../units.js";
import { MOST_HEADLINES, MOST_RANGES } from "../view.js";

/** @typedef {{ app: import("../app.js").App, step: () => Step, change: (changes: Partial<Step>) => void }} Editing */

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
    return h(
      "label",
      { class: "check" },
      h("input", { type: "checkbox", checked: chosen().includes(name), onchange }),
      label,
    );
  };
  return h(
    "details",
    {},
    h("summary", {}, "Headline measures"),
    h("p", { class: "help" }, `Up to ${MOST_HEADLINES}. With none ticked, the model chooses.`),
    h("div", { class: "ticks" }, measures.map(box)),
  );
}

/** @param {Editing} editing @param {Knob} knob @param {(range: Span | undefined) => void} set */
function rangeRow({ app, step }, { pointer, label, field }, set) {
  const { view } = step();
  const scale = new Units(view).ofField(field, pointer);
  const range = () => step().exercise?.ranges?.[pointer] ?? { from: 0, to: 0 };
  const keys = /** @type {("from" | "to")[]} */ (scale.isInverse ? ["to", "from"] : ["from", "to"]);
  // The ends may be typed in either order, so each box keeps its own.
  const ends = keys.map((key) => range()[key]);
  const end = (/** @type {string} */ name, /** @type {number} */ index) => {
    const take = (/** @type {string} */ text) => {
      const { value } = readTyped(view, pointer, field, text);
      if (value < field.min || value > field.max || (field.whole && !Number.isInteger(value)))
        throw new Error(`is no value that ${label.toLowerCase()} can have`);
      ends[index] = value;
      set({ from: Math.min(...ends), to: Math.max(...ends) });
    };
    return labelled(name, parsedInput(app, plain(scale.show(ends[index]), 10), take, scale.label));
  };
  return h(
    "div",
    { class: "toolbar range", role: "group", "aria-label": label },
    h("span", {}, scale.naming(label)),
    ["From", "To"].map(end),
    button("×", () => set(undefined), { "aria-label": `Keep ${label} fixed`, class: "quiet" }),
  );
}

/** @param {Editing} editing @param {Model} model @param {Measure[]} measures */
function exerciseEditor(editing, model, measures) {
  const { step, change } = editing;
  const element = h("div", { class: "stack" });
  const { view } = step();
  const movable = knobs(model.fields, view.scenario).filter(
    ({ pointer }) => typeof valueAt(view.scenario, pointer) === "number" && !pointer.startsWith("/trace_check/"),
  );
  /** @param {string} pointer @param {Span | undefined} range */
  const setRange = (pointer, range) => {
    const { measure = "", ranges: { ...ranges } = {} } = step().exercise ?? {};
    const isListed = pointer in ranges;
    if (range) ranges[pointer] = range;
    else delete ranges[pointer];
    change({ exercise: { measure, ranges } });
    if (!range || !isListed) render();
  };
  const vary = (/** @type {string} */ pointer) => {
    const value = valueAt(view.scenario, pointer);
    const whole = movable.find((knob) => knob.pointer === pointer)?.field.whole;
    const other = whole ? value + 3 : Number((0.7 * value).toPrecision(2));
    setRange(pointer, { from: Math.min(value, other), to: Math.max(value, other) });
  };
  const ask = (/** @type {string} */ measure) => {
    change({ exercise: measure ? { ...step().exercise, measure } : undefined });
    render();
  };
  const render = () => {
    const { exercise } = step();
    const varied = movable.filter(({ pointer }) => exercise?.ranges?.[pointer]);
    /** @type {[string, string][][]} */
    const [answers, fixed] = [[["", "Nothing: a question to discuss"]], [["", "Choose a field…"]]];
    if (view.tab === "size") answers.push(["size", "The answer of Size"]);
    for (const { name, label } of measures) answers.push([name, label]);
    for (const knob of movable) if (!varied.includes(knob)) fixed.push([knob.pointer, knob.label]);
    fill(
      element,
      labelled("Ask for a number", select(answers, exercise?.measure ?? "", ask)),
      varied.map((knob) => rangeRow(editing, knob, (range) => setRange(knob.pointer, range))),
      exercise && varied.length < MOST_RANGES && labelled("Let New numbers vary", select(fixed, "", vary)),
      varied.length > 0 &&
        h(
          "p",
          { class: "help" },
          `In the question, what is drawn is written as ${varied.map(({ pointer }) => `{${pointer}}`).join(" and ")}.`,
        ),
    );
  };
  render();
  return element;
}

/** Offers the measures that the step's own result has. @param {Editing} editing */
export function stepOptions(editing) {
  const { app, step } = editing;
  const { scenario } = step().view;
  const element = h("div", { class: "stack", "aria-busy": "true" });
  const show = (/** @type {{ outline: Outline, report: Result } | undefined} */ solved) => {
    const model = app.modelOf(scenario, solved?.outline);
    const measures = model.measures.filter(({ name }) => !solved || name in solved.report.measures);
    fill(element, exerciseEditor(editing, model, measures), headlinePicker(editing, measures));
    element.removeAttribute("aria-busy");
  };
  app
    .loadAllModels()
    .then(() => app.solve(scenario, {}))
    .then(show, () => show(undefined));
  return element;
}

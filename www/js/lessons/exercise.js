// A step that asks for a number: the box, the check against the live solution, and New numbers.
import { button, fill, h, messageOf, newId } from "../dom.js";
import { pretty } from "../format.js";
import { keepingCellsApart } from "../form/pasted.js";
import { readingButtons } from "../form/readings.js";
import { knobs } from "../form/schema.js";
import { isPercent } from "../measures.js";
import { measured, Units } from "../units.js";
import { isSame, lessonView } from "../view.js";
import { Refusal } from "../wasm.js";
import { labelOf, numberOf } from "../words.js";
import { readAnswer } from "./answer.js";
import { drawn } from "./draw.js";

/** An answer worked by hand to three digits is right. */
const TOLERANCE = 0.01;
const MOST_DRAWS = 60;
/** Numbers that one of this many seeds before gave are passed over, for as long as there is a choice. */
const REMEMBERED = 20;

/** @typedef {{ key: string, label: string, what: Measured & { whole?: boolean }, measure?: Measure, value?: number, slack: number }} Asked */

/** What is asked for, with its value once the view's own scenario is solved. @param {import("../app.js").App} app @param {string} name @returns {Asked} */
function askedOf({ model, view, solved, sized }, name) {
  const knob = name === "size" && knobs(model.fields, view.scenario).find(({ pointer }) => pointer === view.size?.vary);
  if (knob) {
    const value = isSame([sized?.scenario, sized?.size], [view.scenario, view.size]) ? sized?.value : undefined;
    const slack = knob.field.whole ? 0 : TOLERANCE * Math.abs(value ?? 0);
    return { key: knob.pointer, label: knob.label, what: knob.field, value, slack };
  }
  const measure = model.measures.find((own) => own.name === name);
  const known = solved && isSame(solved.scenario, view.scenario) ? solved : undefined;
  const [value, [low, high]] = [known && numberOf(known, name), known?.report.intervals?.[name] ?? [0, 0]];
  return {
    key: name,
    label: measure ? labelOf(model, measure, view.scenario, view.typed_in) : name,
    what: measured(measure?.unit ?? ""),
    measure,
    value,
    slack: Math.max(TOLERANCE * Math.abs(value ?? 0), (high - low) / 2),
  };
}

/** Why `text` is not the answer, or nothing if it is. @param {import("../app.js").App} app @param {Asked} asked @param {string} text */
async function faultIn(app, { key, what, measure, value, slack }, text) {
  if (!text.trim()) return "Type a number first.";
  if (value === undefined) return "There is no result to check against yet.";
  const [scale, given] = [new Units(app.view).ofField(what, key), await readAnswer(app, key, what, text)];
  const isRounded = slack > 0 && Math.abs(scale.show(given) / Number(scale.show(value).toPrecision(2)) - 1) < 1e-9;
  if (isRounded || Math.abs(given - value) <= slack) return undefined;
  if (measure?.is_share && given > 1) return `A share is at most 1. If you mean ${pretty(given)}%, type that.`;
  const isHigh = given > value !== scale.isInverse;
  const isClose = Math.abs(given - value) <= 5 * slack;
  return `${isClose ? "Close, but too" : "Too"} ${isHigh ? "high" : "low"}. ${isClose ? "Round only at the end." : "Try again."}`;
}

/** Opens the step with the next numbers that differ and have a result. @param {import("../app.js").App} app */
async function drawAgain(app) {
  const { view } = app;
  const { lesson, step = 0, layout, draw = 0 } = view;
  if (!lesson) return;
  const model = app.modelOf(lesson.steps[step].view.scenario);
  for (let tries = 1; tries <= MOST_DRAWS; tries++) {
    const seed = (draw + tries) % 2 ** 32;
    const numbers = drawn(model, lesson.steps[step], seed);
    const before = Array.from(
      { length: tries < MOST_DRAWS / 2 ? Math.min(draw, REMEMBERED) : 0 },
      (_, back) => draw - back,
    );
    const seen = [view, ...before.map((own) => drawn(model, lesson.steps[step], own))];
    if (seen.some(({ scenario }) => isSame(numbers.scenario, scenario))) continue;
    const isSolved = await app.solve(numbers.scenario, {}).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (app.view.lesson !== lesson || app.view.step !== view.step) return;
    if (isSolved) return app.open({ ...lessonView(lesson, step, layout), ...numbers, hidden: true, draw: seed });
  }
  throw new Error("This exercise's ranges gave no other numbers that can be solved.");
}

/** @param {import("../app.js").App} app */
export function createExercise(app) {
  const id = newId();
  const box = h("input", { type: "text", id, autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
  const [label, unit, verdict] = [h("label", { for: id }), h("span", { class: "unit" }), h("span", { role: "status" })];
  const readings = h("span");
  const exercise = () => app.view.lesson?.steps[app.view.step ?? 0]?.exercise;
  /** What was last said of the box's text, and for which numbers. @type {{ scenario: Json, fault?: string } | undefined} */
  let checked;
  const check = async () => {
    const [{ scenario }, text] = [app.view, box.value];
    element.ariaBusy = "true";
    fill(readings);
    const fault = await faultIn(app, askedOf(app, exercise()?.measure ?? ""), text).catch((error) => {
      fill(readings, readingButtons(error, box, check));
      return `Your answer: ${messageOf(error)}`;
    });
    element.ariaBusy = null;
    if (scenario !== app.view.scenario || text !== box.value) return;
    checked = { scenario, fault };
    if (fault) update();
    else app.store.change({ hidden: false });
  };
  const checker = button("Check", check);
  const again = button("New numbers", () => drawAgain(app).catch((error) => app.tell(messageOf(error))));
  box.addEventListener("keydown", ({ key }) => key === "Enter" && app.view.hidden && check());
  box.addEventListener("input", () => {
    checked = undefined;
    fill(readings);
    update();
  });
  app.onNewSubject(() => {
    box.value = "";
    checked = undefined;
    fill(readings);
  });
  const element = h(
    "div",
    { class: "exercise" },
    label,
    keepingCellsApart(box),
    unit,
    checker,
    again,
    verdict,
    readings,
  );
  const update = () => {
    const [{ view }, own] = [app, exercise()];
    element.hidden = !own;
    if (!own) return;
    const { key, what, measure, value, ...asked } = askedOf(app, own.measure);
    const scale = new Units(view).ofField(what, key);
    const outcome = checked?.scenario === view.scenario ? checked : undefined;
    const isRight = Boolean(outcome && !outcome.fault);
    const percent = measure && value && isPercent(measure, value) ? `, or ${pretty(100 * value)}%` : "";
    const answer = value === undefined ? "" : `${isRight ? "Right, it is" : "It is"} ${scale.text(value)}${percent}.`;
    [label.textContent, unit.textContent] = [scale.naming(asked.label), scale.label];
    const said = view.hidden ? (outcome?.fault ?? "") : answer;
    if (verdict.textContent !== said) verdict.textContent = said;
    verdict.className = view.hidden ? "refusal" : isRight ? "done" : "";
    [box.readOnly, checker.hidden, again.hidden] = [!view.hidden, !view.hidden, !Object.keys(own.ranges ?? {}).length];
  };
  return { element, update };
}

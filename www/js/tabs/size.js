// The Size tab: the smallest resource or the largest demand that meets a target, with the curve around the answer.
import { Figure } from "../charts/figure.js";
import { changesTimeUnit } from "../charts/sweep.js";
import { measureNamed } from "../description.js";
import { button, fill, h } from "../dom.js";
import { edited } from "../edit.js";
import { knobs } from "../form/schema.js";
import { TIME_POWERS } from "../units.js";
import { loadsFollowing, notesOnHeld, withVaried } from "../varied.js";
import { isSame } from "../view.js";
import { Refusal } from "../wasm.js";
import { checkBySimulation, isFallback } from "../work/check.js";
import { runSweep } from "../work/sweep.js";
import { Task } from "../work/task.js";
import { checkVaried } from "./choices.js";
import { answerChart, answerInWords } from "./size/answer.js";
import { defaultSizing } from "./size/defaults.js";
import { gridAround, missesTarget } from "./size/question.js";
import { SizeSettings } from "./size/settings.js";

/** @import { Answered } from "./size/answer.js" */

/**
 * The parts of the view that the answer depends on. A change to any other does not run the search again.
 * @param {App} app
 * @returns {View}
 */
function sizingInput({ view: { version, scenario, size, typed_in } }) {
  return { version, scenario, size, typed_in };
}

/**
 * A target in real time is stored in the model's unit, so that unit must not move during the search.
 * @param {Model} model
 * @param {Sizing} size
 */
function checkTargetHoldsStill(model, size) {
  const measure = measureNamed(model, size.measure);
  const involvesTime = TIME_POWERS.has(measure?.unit ?? "") || Boolean(measure?.given);
  if (involvesTime && changesTimeUnit(size.vary))
    throw new Error(
      "This field sets the length of a time unit, so the target would move with it. To find the speed of a link, size its service time.",
    );
}

/** @param {App} app @param {View} view @param {Sizing} size @param {Job} job @returns {Promise<Answered>} */
async function search(app, view, size, job) {
  const { scenario } = view;
  checkVaried(app, size.vary);
  checkTargetHoldsStill(app.model, size);
  const model = await app.describe(scenario, job);
  const question = { ...size, in_proportion: loadsFollowing(model, view, size.vary) };
  const answer = await app.pool.run({ op: "size", scenario, size: question }, job);
  const knob = knobs(model.fields, scenario).find(({ pointer }) => pointer === size.vary);
  const measure = measureNamed(model, size.measure);
  if (!knob || !measure) throw new Error("This field cannot be sized on the page. Choose another.");
  return { model, view, size, knob, measure, answer };
}

/**
 * Simulates the answer, if it rests on an approximation that the user did not ask for.
 * @param {App} app
 * @param {Answered} answered
 * @param {Json} scenario With the answer in it.
 * @param {Job} job
 */
function checkAnswer(app, { model, view, size, answer }, scenario, job) {
  if (answer.achieved === null || !isFallback(model, view.scenario, answer)) return undefined;
  const values = [{ name: size.measure, value: answer.achieved }];
  return checkBySimulation(app, scenario, values, job, (interval) => missesTarget(size, interval));
}

/** @param {Answered} answered @param {SimulationCheck | undefined} check */
function notesOn({ model, view, answer }, check) {
  // With no value, the first warning is already the verdict.
  const warnings = answer.value === null ? answer.warnings.slice(1) : answer.warnings;
  return [...(check ? [check.text] : []), ...notesOnHeld(model, { ...view, tab: "size" }), ...warnings];
}

/**
 * The full solution at the answer, which exports need.
 * @param {App} app
 * @param {Json} scenario
 * @param {Job} job
 * @returns {Promise<Solved | undefined>}
 */
async function solveUnlessRefused(app, scenario, { signal }) {
  try {
    return { name: "", scenario, ...(await app.solve(scenario, { signal })) };
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/**
 * Puts the very scenario that was solved into the form. An ordinary edit would keep "30 erlangs" at 30 erlangs as the
 * service time changes, and so move the arrival rate as well.
 * @param {App} app
 * @param {Json} scenario
 */
function useAnswer({ model, view, store }, scenario) {
  store.set({ ...edited(model, view, { ...view, scenario, typed_in: undefined }), typed_in: view.typed_in });
}

/** @implements {Tab} */
export class SizeTab {
  #verdict = h("p", { class: "verdict secret", role: "status" });
  #app;
  #figure;
  #settings;
  /** @type {Task<View>} */
  #task;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#figure = new Figure(app);
    this.#settings = new SizeSettings(app);
    this.#task = new Task("Sizing", [this.#figure.element, this.#verdict], (view, job) => this.#run(view, job), app);
    app.onNewSubject(() => fill(this.#verdict));
    const toolbar = h("div", { class: "toolbar" }, this.#settings.element, this.#figure.tools, this.#verdict);
    this.element = h("div", { class: "tab" }, toolbar, this.#task.element, this.#figure.element);
  }

  update() {
    const app = this.#app;
    if (!app.view.size) {
      // The default depends on the outline, so it waits for the first solve to end.
      if (app.outline || app.refused) app.store.amend({ size: defaultSizing(app) });
      return;
    }
    this.#settings.show(app.view.size);
    this.#task.request(sizingInput(app));
    this.#figure.update();
  }

  leave() {
    this.#task.pause();
  }

  chart() {
    return this.#figure.chart;
  }

  /** @param {View} input */
  #isNewest(input) {
    return isSame(input, sizingInput(this.#app));
  }

  /**
   * The verdict is shown first. The check, the curve and the full solution follow.
   * @param {View} view
   * @param {Running} job
   */
  async #run(view, job) {
    const app = this.#app;
    if (!view.size) return;
    const answered = await search(app, view, view.size, job);
    const { model, size, knob, answer } = answered;
    // The sweep's field must stay in the scenario, even where the answer would replace it with another.
    const { scenario } = withVaried(model, { ...view, sweep: app.view.sweep }, size.vary, answer.value);
    const sized = this.#showVerdict(answered, scenario);
    app.sized = sized;
    app.notify();

    const check = await checkAnswer(app, answered, scenario, job);
    const notes = notesOn(answered, check);
    const sweep = { x: gridAround(answer, knob), measure: size.measure };
    await runSweep(app, { ...view, sweep }, job, (chart) => this.#figure.show(answerChart(chart, answered), notes));
    if (answer.value === null) return;

    if (this.#isNewest(view)) this.#task.showPartial();
    const solved = await solveUnlessRefused(app, scenario, job);
    sized.solved = solved && { ...solved, check };
  }

  /**
   * Shows the answer in words, and returns it for lessons and exports.
   * @param {Answered} answered
   * @param {Json} scenario With the answer in it.
   * @returns {Sized}
   */
  #showVerdict(answered, scenario) {
    const { view, size, answer } = answered;
    const { asked, found, details, brief, sentence } = answerInWords(answered);
    const sized = { scenario: view.scenario, size, text: brief, sentence };
    if (answer.value === null) {
      fill(this.#verdict, h("strong", {}, found));
      return sized;
    }
    const use = button("Use it", () => this.#isNewest(view) && useAnswer(this.#app, scenario));
    fill(this.#verdict, `${asked}: `, h("strong", { "data-size": String(answer.value) }, found), ` (${details}) `, use);
    return { ...sized, value: answer.value, answered: scenario };
  }
}

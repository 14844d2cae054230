// Solves the view's scenario and its pins, and shows the measures above the tabs.
import { h, messageOf, refill } from "./dom.js";
import { createGlance } from "./glance.js";
import { Measures } from "./measures.js";
import { isSame } from "./view.js";
import { Refusal } from "./wasm.js";
import { inFormsWords } from "./words.js";
import { checkBySimulation, isFallback } from "./work/check.js";
import { Task } from "./work/task.js";

/** A solve that has taken this long shows its measures first. */
const PREVIEW_MS = 120;

/** @param {App} app @param {Pin[]} pins @param {Running} job */
async function solvePins(app, pins, { signal }) {
  /** @param {Pin} pin */
  const solve = async (pin) => {
    try {
      return { ...pin, ...(await app.solve(pin.scenario, { signal })) };
    } catch (error) {
      return { ...pin, refusal: inFormsWords(app.modelOf(pin.scenario), pin.scenario, messageOf(error)) };
    }
  };
  const results = await Promise.all(pins.map(solve));
  signal.throwIfAborted();
  app.pins = results;
  app.notify();
}

/** @param {App} app @param {Job} job */
async function checkHeadlines(app, job) {
  const { solved } = app;
  if (!solved) return;
  const values = solved.outline.headlines.map((name) => ({ name, value: solved.report.measures[name] }));
  solved.check = await checkBySimulation(app, solved.scenario, values, job);
  app.notify();
}

/** @param {App} app @param {Solved} solved */
const needsCheck = (app, { isPreview, scenario, report }) =>
  !isPreview && isFallback(app.modelOf(scenario), scenario, report);

/** @param {App} app @param {Json} scenario @param {Refusal} error */
async function recordRefusal(app, scenario, error) {
  const refused = { error, scenario, isReadable: false };
  app.refused = refused;
  if (isSame(app.beforeTyping?.typed, scenario)) app.solved = app.beforeTyping?.solved ?? app.solved;
  // An unstable or oversized queue can still be sketched, watched and followed over time.
  const outline = await app.solver.run({ op: "outline", scenario }).catch(() => undefined);
  if (!outline || app.refused !== refused) return;
  app.outline = outline;
  refused.isReadable = true;
}

export class Results {
  #warnings = h("div", { class: "warnings" });
  #check = h("div", { class: "warnings", role: "status" });
  #app;
  #measures;
  /** @type {Task<Json>} */
  #solving;
  /** @type {Task<Pin[]>} */
  #solvingPins;
  /** @type {Task<Json>} */
  #checking;

  /**
   * @param {App} app
   * @param {HTMLElement} body It is dimmed along with the measures.
   */
  constructor(app, body) {
    this.#app = app;
    const measures = new Measures(app);
    this.#measures = measures;
    const glance = createGlance(measures.headlines, measures.scope);
    // The pins dim nothing, but a script can tell from this element that they are still to come.
    const pinsState = h("div", { hidden: true });
    const outputs = [measures.element, this.#warnings, body, glance];
    this.#solving = new Task("Solving", outputs, (scenario, job) => this.#solve(scenario, job), app);
    this.#solvingPins = new Task("Solving the pins", [pinsState], (pins, job) => solvePins(app, pins, job), app);
    this.#checking = new Task("Checking by simulation", [this.#check], (_, job) => checkHeadlines(app, job), app);
    const tasks = [this.#solving, this.#solvingPins, this.#checking].map(({ element }) => element);
    this.element = h(
      "div",
      { class: "results" },
      measures.element,
      tasks,
      this.#check,
      this.#warnings,
      pinsState,
      glance,
    );
  }

  update() {
    const app = this.#app;
    const { view, solved } = app;
    if (app.isHeld) {
      this.#solving.stop();
      this.#solvingPins.stop();
    } else {
      this.#solving.request(view.scenario);
      this.#solvingPins.request(view.pins ?? []);
    }
    this.#measures.update();
    const warnings = solved?.report.warnings ?? [];
    refill(this.#warnings, warnings, () => warnings.map((warning) => h("p", {}, warning)));
    const check = solved?.check;
    refill(this.#check, check, () => [
      check && h("p", { class: check.disagrees ? "disagrees" : "agrees" }, check.text),
    ]);
    if (solved && needsCheck(app, solved)) this.#checking.request(solved.scenario);
    else if (this.#check.dataset.state !== "stale") this.#checking.stop();
  }

  /** @param {Json} scenario @param {Running} job */
  async #solve(scenario, job) {
    const app = this.#app;
    const previewing = new AbortController();
    const timer = setTimeout(() => this.#preview(scenario, previewing.signal), PREVIEW_MS);
    try {
      const { outline, report } = await app.solve(scenario, job, app.solver);
      job.signal.throwIfAborted();
      app.solved = { name: "", scenario, outline, report };
      app.outline = outline;
      app.refused = undefined;
    } catch (error) {
      if (error instanceof Refusal && !job.signal.aborted) await recordRefusal(app, scenario, error);
      throw error;
    } finally {
      clearTimeout(timer);
      previewing.abort();
      if (!job.signal.aborted) app.notify();
    }
  }

  /**
   * While a slow solve goes on, another worker finds the outline and then the measures alone. If that fails, so will
   * the solve, which then says why.
   * @param {Json} scenario
   * @param {AbortSignal} signal
   */
  async #preview(scenario, signal) {
    const app = this.#app;
    const isWanted = () => !signal.aborted && isSame(scenario, app.view.scenario);
    const outline = await app.pool.run({ op: "outline", scenario }, { signal }).catch(() => null);
    if (!outline || !isWanted()) return;
    app.outline = outline;
    app.refused = undefined;
    app.notify();

    const preview = await app.pool.run({ op: "preview", scenario }, { signal }).catch(() => null);
    if (!preview || !isWanted()) return;
    app.solved = { name: "", scenario, ...preview, isPreview: true };
    app.outline = preview.outline;
    this.#solving.showPartial();
    app.notify();
  }
}

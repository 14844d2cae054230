// Solves the view's scenario and its pins, and shows the measures above the tabs.
import { h, messageOf, refill } from "./dom.js";
import { createGlance } from "./glance.js";
import { createMeasures } from "./measures.js";
import { isSame } from "./view.js";
import { Refusal } from "./wasm.js";
import { inFormsWords } from "./words.js";
import { checkBySimulation, isFallback } from "./work/check.js";
import { Task } from "./work/task.js";

/** A solve that has taken this long shows its measures first. */
const PREVIEW_MS = 120;

/** @param {import("./app.js").App} app @param {HTMLElement} body Dimmed along with the measures. */
export function createResults(app, body) {
  const [measures, warnings] = [createMeasures(app), h("div", { class: "warnings" })];
  const glance = createGlance(measures.headline, measures.scope);
  const checked = h("div", { class: "warnings", role: "status" });
  // The pins dim nothing, but a script can tell from this that they are still to come.
  const pinsState = h("div", { hidden: true });

  /** Another worker finds the measures of a slow solve. If it fails, so will the solve, which then says why. @param {Json} scenario @param {AbortSignal} signal */
  const preview = async (scenario, signal) => {
    const isWanted = () => !signal.aborted && isSame(scenario, app.view.scenario);
    // The sketch and the form need not wait even for those.
    const outline = await app.pool.run({ op: "outline", scenario }, { signal }).catch(() => null);
    if (!outline || !isWanted()) return;
    Object.assign(app, { outline, refused: undefined });
    app.notify();
    const early = await app.pool.run({ op: "preview", scenario }, { signal }).catch(() => null);
    if (!early || !isWanted()) return;
    const solved = { name: "", scenario, ...early, isPreview: true };
    Object.assign(app, { solved, outline: early.outline });
    solving.showPartial();
    app.notify();
  };
  const solving = new Task(
    "Solving",
    [measures.element, warnings, body, glance],
    async (/** @type {Json} */ scenario, job) => {
      const previewing = new AbortController();
      const timer = setTimeout(() => preview(scenario, previewing.signal), PREVIEW_MS);
      try {
        const { outline, report } = await app.solve(scenario, job, app.solver);
        job.signal.throwIfAborted();
        Object.assign(app, { solved: { name: "", scenario, outline, report }, outline, refused: undefined });
      } catch (error) {
        if (!(error instanceof Refusal) || job.signal.aborted) throw error;
        const refused = { error, scenario, isReadable: false };
        app.refused = refused;
        if (isSame(app.beforeTyping?.typed, scenario)) app.solved = app.beforeTyping?.solved ?? app.solved;
        // An unstable or oversized queue can still be sketched, watched and followed over time.
        const outline = await app.solver.run({ op: "outline", scenario }).catch(() => undefined);
        if (outline && app.refused === refused) [app.outline, refused.isReadable] = [outline, true];
        throw error;
      } finally {
        clearTimeout(timer);
        previewing.abort();
        if (!job.signal.aborted) app.notify();
      }
    },
    app,
  );
  const pinning = new Task(
    "Solving the pins",
    [pinsState],
    async (/** @type {NonNullable<View["pins"]>} */ pins, job) => {
      /** @param {{ name: string, scenario: Json }} pin */
      const solve = (pin) =>
        app.solve(pin.scenario, { signal: job.signal }).then(
          (result) => ({ ...pin, ...result }),
          (error) => ({ ...pin, refusal: inFormsWords(app.modelOf(pin.scenario), pin.scenario, messageOf(error)) }),
        );
      const solved = await Promise.all(pins.map(solve));
      job.signal.throwIfAborted();
      app.pins = solved;
      app.notify();
    },
    app,
  );
  const checking = new Task(
    "Checking by simulation",
    [checked],
    async (/** @type {Json} */ _, job) => {
      const { solved } = app;
      if (!solved) return;
      const { scenario, outline, report } = solved;
      const values = outline.headlines.map((name) => /** @type {[string, number]} */ ([name, report.measures[name]]));
      solved.check = await checkBySimulation(app, scenario, values, job);
      app.notify();
    },
    app,
  );

  const update = () => {
    const { view, solved } = app;
    if (app.isHeld) [solving, pinning].forEach((task) => task.stop());
    else {
      solving.request(view.scenario);
      pinning.request(view.pins ?? []);
    }
    measures.update();
    const [said, check] = [solved?.report.warnings ?? [], solved?.check];
    refill(warnings, said, () => said.map((warning) => h("p", {}, warning)));
    refill(checked, check, () => [check && h("p", { class: check.disagrees ? "disagrees" : "agrees" }, check.text)]);
    if (
      solved &&
      !solved.isPreview &&
      isFallback(app.modelOf(solved.scenario), solved.scenario, solved.report.accuracy, solved.report.method)
    )
      checking.request(solved.scenario);
    else if (checked.dataset.state !== "stale") checking.stop();
  };
  const tasks = [solving, pinning, checking].map(({ element }) => element);
  return {
    element: h("div", { class: "results" }, measures.element, tasks, checked, warnings, pinsState, glance),
    update,
  };
}

// Plans a sweep of a view's scenario and its pins, runs it on the worker pool, and draws it as its points come in.
import { sweepChart, sweptAxis } from "../charts/sweep.js";
import { messageOf } from "../dom.js";
import { legendNames } from "../legend.js";
import { loadsFollowing } from "../varied.js";
import { filledName, inFormsWords, viewName } from "../words.js";
import { fillPoints, notesOnPoints } from "./sweep-points.js";

/** @import { Run } from "../charts/sweep.js" */
/** @import { Known } from "../words.js" */
/** @typedef {{ app: App, model: Model, view: SweepView, job: Job }} Study */

const FIRST_PAINT_MS = 50;
const LEAST_PAUSE_MS = 80;
/** A pause is this many times as long as the painting before it, which keeps typing smooth. */
const PAUSE_PER_PAINT = 4;

/**
 * @param {Study} study
 * @param {Json} scenario
 * @param {Sweep} sweep
 * @param {(known: Known) => string} nameOf A name can quote the scenario's numbers.
 * @returns {Promise<Run>}
 */
async function planRun({ app, model, view, job }, scenario, sweep, nameOf) {
  const withFollowingLoads = (/** @type {Grid} */ grid) => {
    const loads = loadsFollowing(model, { ...view, scenario }, grid.field);
    return { ...grid, in_proportion: loads.filter((key) => key !== sweep.x.field && key !== sweep.by?.field) };
  };
  const grids = { x: withFollowingLoads(sweep.x), by: sweep.by && withFollowingLoads(sweep.by) };
  const request = { scenario, sweep: { ...sweep, ...grids } };
  const [plan, outline] = await Promise.all([
    app.pool.run({ op: "plan", ...request }, job),
    app.pool.run({ op: "outline", scenario }, job),
  ]);
  return { name: nameOf({ scenario, outline }), scenario, request, plan, points: [], isSimulated: false };
}

/**
 * A run for each pin that can be swept, and a note for each that cannot. A pin is not swept along the second field.
 * @param {Study} study
 * @param {Pin[]} pins
 * @param {number[]} xs The values of the first field in the view's own scenario.
 */
async function planPins(study, pins, xs) {
  const { app, model, view } = study;
  const { sweep } = view;
  const scenarios = [view, ...pins].map(({ scenario }) => scenario);
  const [viewScale, ...pinScales] = sweptAxis(model, view, scenarios, sweep.x).scales;
  const runs = [];
  const notes = [];
  for (const [index, pin] of pins.entries()) {
    // A pin with other units is swept over the same real values.
    const values = xs.map((value) => pinScales[index].read(viewScale.show(value)));
    const x = pinScales[index].one === viewScale.one ? sweep.x : { ...sweep.x, values };
    const nameOf = (/** @type {Known} */ known) => filledName(app, pin.name, known);
    try {
      runs.push(await planRun(study, pin.scenario, { ...sweep, x, by: undefined }, nameOf));
    } catch (error) {
      notes.push(`“${nameOf(pin)}” is not drawn. ${messageOf(error)}`);
    }
  }
  return { runs, notes };
}

/**
 * Adds to the runs' names the values that set them apart.
 * @param {Study} study
 * @param {Run[]} runs That of the view's own scenario first.
 */
function nameRuns({ app, view: { sweep, typed_in } }, runs) {
  // A pin keeps its value of the second field, but the view's scenario takes each value in turn.
  const [familyName] = legendNames(app, runs, typed_in, [sweep.x.field, sweep.by?.field]);
  const [, ...pinNames] = legendNames(app, runs, typed_in, [sweep.x.field]);
  for (const [index, name] of [familyName, ...pinNames].entries()) runs[index].name = name;
}

/**
 * The view's own run, those of its pins, and a simulation if it is asked for. A heat map has room for the first only.
 * @param {Study} study
 */
async function planRuns(study) {
  const { app, view } = study;
  const { scenario, sweep } = view;
  const isHeatMap = Boolean(sweep.heat && sweep.by);
  const pins = isHeatMap ? [] : (view.pins ?? []);
  const defaultName = pins.length ? "Current" : "";
  const main = await planRun(study, scenario, sweep, (known) => viewName(app, view, known) ?? defaultName);
  const { runs: pinRuns, notes } = await planPins(study, pins, main.plan.x);
  const runs = [main, ...pinRuns];
  nameRuns(study, runs);
  if (sweep.simulate && !isHeatMap)
    runs.push({ ...main, request: { ...main.request, seed: view.seed ?? 1 }, points: [], isSimulated: true });
  return { runs, notes };
}

/**
 * Returns a function that calls `paint` unless the last painting was too recent.
 * @param {() => void} paint
 */
function throttled(paint) {
  let dueAt = performance.now() + FIRST_PAINT_MS;
  return () => {
    const started = performance.now();
    if (started < dueAt) return;
    paint();
    const ended = performance.now();
    dueAt = ended + Math.max(LEAST_PAUSE_MS, PAUSE_PER_PAINT * (ended - started));
  };
}

/**
 * @param {App} app
 * @param {SweepView} view
 * @param {Job} job
 * @param {(chart: Chart, notes: string[]) => void} show It is called as points arrive, and when all have.
 */
export async function runSweep(app, view, job, show) {
  const model = await app.describe(view.scenario, job);
  const { runs, notes } = await planRuns({ app, model, view, job });
  /** @param {Run} run @param {number[]} indices */
  const solveBatch = async (run, indices) => {
    const points = await app.pool.run({ op: "points", ...run.request, indices }, { signal: job.signal });
    return points.map((point) => ({ ...point, note: point.note && inFormsWords(model, view.scenario, point.note) }));
  };
  const paint = () => show(sweepChart(model, view, runs), [...notes, ...notesOnPoints(runs)]);
  const paintIfDue = throttled(paint);
  await fillPoints(runs, app.pool.size, solveBatch, (fraction) => {
    job.progress?.(fraction);
    paintIfDue();
  });
  paint();
}

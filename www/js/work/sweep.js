// Runs a sweep over the worker pool, and draws it as its points come in.
import { scalesAlong, sweepChart } from "../charts/sweep.js";
import { messageOf } from "../dom.js";
import { legendNames } from "../legend.js";
import { loadsFollowing } from "../varied.js";
import { filledName, inFormsWords, ownName } from "../words.js";

/** A request holds about this much work, so that points appear steadily and cancelling is quick. */
const CHUNK_MS = 25;

/** @typedef {import("../charts/sweep.js").Run} Run */

/**
 * @param {import("../app.js").App} app
 * @param {View & { sweep: Sweep }} view
 * @param {Job} job
 * @param {(chart: Chart, notes: string[]) => void} show Called as points arrive, and when all have.
 */
export async function runSweep(app, view, job, show) {
  const [{ scenario, sweep }, { pool }, model] = [view, app, await app.describe(view.scenario, job)];
  /** @type {string[]} */
  const skipped = [];
  /** @param {Json} scenario @param {Sweep} sweep @param {(known: import("../words.js").Known) => string} nameOf @returns {Promise<Run>} */
  const plan = async (scenario, sweep, nameOf) => {
    const withLoads = (/** @type {Grid} */ grid) => {
      const loads = loadsFollowing(model, { ...view, scenario }, grid.field);
      return { ...grid, in_proportion: loads.filter((key) => key !== sweep.x.field && key !== sweep.by?.field) };
    };
    const request = { scenario, sweep: { ...sweep, x: withLoads(sweep.x), by: sweep.by && withLoads(sweep.by) } };
    const [plan, outline] = await Promise.all([
      pool.run({ op: "plan", ...request }, job),
      pool.run({ op: "outline", scenario }, job),
    ]);
    return { name: nameOf({ scenario, outline }), scenario, request, plan, points: [], isSimulated: false };
  };
  const isHeat = Boolean(sweep.heat && sweep.by);
  const pins = isHeat ? [] : (view.pins ?? []);
  const own = await plan(scenario, sweep, (known) => ownName(app, view, known) ?? (pins.length ? "Current" : ""));
  const runs = [own];
  const { scales } = scalesAlong(model, view, [scenario, ...pins.map((pin) => pin.scenario)], sweep.x);
  for (const [index, pin] of pins.entries()) {
    // A pin with other units is swept over the same real values.
    const values = own.plan.x.map((value) => scales[index + 1].read(scales[0].show(value)));
    const x = scales[index + 1].one === scales[0].one ? sweep.x : { ...sweep.x, values };
    await plan(pin.scenario, { ...sweep, x, by: undefined }, (known) => filledName(app, pin.name, known)).then(
      (run) => runs.push(run),
      (error) => skipped.push(`“${filledName(app, pin.name, pin)}” is not drawn. ${messageOf(error)}`),
    );
  }
  // A pin keeps its own value of the second field, but the view's scenario takes each in turn.
  const [familyName] = legendNames(app, runs, view.typed_in, [sweep.x.field, sweep.by?.field]);
  legendNames(app, runs, view.typed_in, [sweep.x.field]).forEach((name, index) => (runs[index].name = name));
  own.name = familyName;
  if (sweep.simulate && !isHeat)
    runs.push({ ...own, request: { ...own.request, seed: view.seed ?? 1 }, points: [], isSimulated: true });

  const sizeOf = (/** @type {Run} */ run) => run.plan.x.length * Math.max(run.plan.by.length, 1);
  const total = runs.reduce((sum, run) => sum + sizeOf(run), 0);
  const paint = () => show(sweepChart(model, view, runs), [...skipped, ...notesOf(runs)]);
  const waiting = runs.map((run) => ({ run, next: 0, chunk: 1 }));
  let [done, nextPaint] = [0, performance.now() + 50];
  const drain = async () => {
    for (const lane of waiting) {
      while (lane.next < sizeOf(lane.run)) {
        const indices = Array.from({ length: Math.min(lane.chunk, sizeOf(lane.run) - lane.next) }, () => lane.next++);
        const started = performance.now();
        /** @type {SweepPoint[]} */
        const points = await pool.run({ op: "points", ...lane.run.request, indices }, { signal: job.signal });
        lane.chunk = Math.max(
          1,
          Math.min(4 * indices.length, Math.floor((CHUNK_MS * indices.length) / (performance.now() - started + 0.1))),
        );
        for (const [place, { note, ...point }] of points.entries())
          lane.run.points[indices[place]] = { ...point, note: note && inFormsWords(model, scenario, note) };
        job.progress?.((done += indices.length) / total);
        if (performance.now() < nextPaint) continue;
        // Painting takes at most a fifth of the page's time, which keeps typing smooth.
        const painting = performance.now();
        paint();
        nextPaint = performance.now() + Math.max(80, 4 * (performance.now() - painting));
      }
    }
  };
  await Promise.all(Array.from({ length: pool.size }, drain));
  paint();
}

/** @param {Run[]} runs */
function notesOf(runs) {
  const points = runs.filter((run) => !run.isSimulated).flatMap((run) => run.points);
  const gaps = points.filter((point) => point?.value === null);
  const warned = points.find((point) => point?.note && point.value !== null);
  const counted = gaps.length === 1 ? "One point is a gap." : `${gaps.length} points are gaps. The first:`;
  return [
    ...(gaps.length ? [`${counted} ${gaps[0]?.note}`] : []),
    ...(warned?.note ? [`At some points: ${warned.note}`] : []),
  ];
}

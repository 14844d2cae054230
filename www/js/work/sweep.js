// Runs a sweep over the worker pool, and draws it as its points come in.
import { messageOf } from "../dom.js";
import { accuracyOf, pretty, realUnit, withUnit } from "../format.js";
import { knobs } from "../form/schema.js";

/** A request holds about this much work, so that points appear steadily and cancelling is quick. */
const CHUNK_MS = 25;

/**
 * The points of one scenario, exact or simulated.
 * @typedef {{ name: string, request: object, plan: { x: number[], by: number[] }, points: (SweepPoint | undefined)[], isSimulated: boolean }} Run
 */

/**
 * @param {import("./pool.js").Pool} pool
 * @param {Model} model
 * @param {View & { sweep: Sweep }} view
 * @param {Job} job
 * @param {(chart: Chart, notes: string[]) => void} show Called as points arrive, and when all have.
 */
export async function runSweep(pool, model, view, job, show) {
  const { scenario, sweep } = view;
  /** @type {string[]} */
  const skipped = [];
  /** @param {string} name @param {Json} scenario @param {Sweep} sweep @returns {Promise<Run>} */
  const plan = async (name, scenario, sweep) => {
    const request = { scenario, sweep };
    return { name, request, plan: await pool.run({ op: "plan", ...request }, job), points: [], isSimulated: false };
  };
  const isHeat = Boolean(sweep.heat && sweep.by);
  const pins = isHeat ? [] : (view.pins ?? []);
  const [own, outline] = await Promise.all([
    plan(view.name ?? (pins.length ? "Current" : ""), scenario, sweep),
    pool.run({ op: "outline", scenario }, job),
  ]);
  const runs = [own];
  for (const pin of pins) {
    await plan(pin.name, pin.scenario, { ...sweep, by: undefined }).then(
      (run) => runs.push(run),
      (error) => skipped.push(`“${pin.name}” is not drawn. ${messageOf(error)}`),
    );
  }
  if (sweep.simulate && !isHeat)
    runs.push({ ...own, request: { ...own.request, seed: view.seed ?? 1 }, points: [], isSimulated: true });

  const sizeOf = (/** @type {Run} */ run) => run.plan.x.length * Math.max(run.plan.by.length, 1);
  const total = runs.reduce((sum, run) => sum + sizeOf(run), 0);
  const paint = () => show(chartOf(model, view, runs, outline.seconds), [...skipped, ...notesOf(runs)]);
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
        indices.forEach((index, place) => (lane.run.points[index] = points[place]));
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

/** @param {Model} model @param {View & { sweep: Sweep }} view @param {Run[]} runs @param {number | null} seconds @returns {Chart} */
function chartOf(model, { scenario, sweep, pins }, runs, seconds) {
  const all = knobs(model.fields, scenario);
  const knobOf = (/** @type {Grid} */ grid) => all.find((knob) => knob.pointer === grid.field);
  /** @param {Grid} grid @returns {Axis} */
  const axis = (grid) => ({
    title: withUnit(knobOf(grid)?.label ?? grid.field, knobOf(grid)?.field.unit ?? ""),
    log: grid.log,
    whole: knobOf(grid)?.field.whole,
  });
  const measure = model.measures.find(({ name }) => name === sweep.measure);
  // A sweep of the units, or of the service time under a link rate, has no one length of a time unit.
  const isSteady = !scenario.units?.link_rate || ![sweep.x, sweep.by].some((grid) => grid?.field.includes("service"));
  const hasOneUnit =
    isSteady &&
    (pins ?? []).every((pin) => JSON.stringify(pin.scenario.units) === JSON.stringify(scenario.units)) &&
    ![sweep.x, sweep.by].some((grid) => grid?.field.startsWith("/units"));
  const { unit, factor } = realUnit(
    measure?.unit ?? "",
    hasOneUnit ? seconds : null,
    runs[0].points.find((point) => point?.value)?.value ?? 0,
  );
  let nextColor = 0;
  const series = runs.flatMap(({ name, plan, points, isSimulated }) =>
    (plan.by.length ? plan.by : [undefined]).map((row, index) => {
      const own = plan.x.map((_, column) => points[index * plan.x.length + column]);
      const by = sweep.by && knobOf(sweep.by);
      const symbol = by?.field.symbol !== knobOf(sweep.x)?.field.symbol && by?.field.symbol;
      const family = row === undefined ? "" : `${symbol || by?.label || sweep.by?.field} = ${pretty(row)}`;
      return /** @type {Series} */ ({
        label: [name === "Current" && family ? "" : name, family, isSimulated && "simulated"]
          .filter(Boolean)
          .join(", "),
        color: isSimulated ? index : nextColor++,
        style: isSimulated ? "points" : "line",
        x: plan.x,
        y: own.map((point) => (typeof point?.value === "number" ? point.value * factor : null)),
        band: isSimulated ? own.map((point) => point?.interval?.map((end) => end * factor) ?? null) : undefined,
        notes: own.map((point) => point?.note),
        row,
      });
    }),
  );
  const values = {
    title: withUnit(measure?.label ?? sweep.measure, unit),
    log: measure?.log && series.some(({ y }) => y.some(Boolean)),
  };
  const accuracy = accuracyOf(runs.flatMap((run) => run.points.map((point) => point?.accuracy ?? "")));
  return sweep.heat && sweep.by
    ? { x: axis(sweep.x), y: axis(sweep.by), heat: values, series, accuracy }
    : { x: axis(sweep.x), y: values, series, accuracy };
}

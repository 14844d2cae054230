// The chart of a sweep's points, in the units that the user typed.
import { accuracyOf, pretty, weakest, withUnit } from "../format.js";
import { knobs } from "../form/schema.js";
import { measured, Scale, sharedScales } from "../units.js";
import { labelOf } from "../words.js";

/**
 * The points of one scenario, exact or simulated.
 * @typedef {{ name: string, scenario: Json, request: { scenario: Json, sweep: Sweep, seed?: number }, plan: { x: number[], by: number[] }, points: (SweepPoint | undefined)[], isSimulated: boolean }} Run
 */

/** Varying the units leaves no one length of a time unit. @param {string} pointer */
export const changesTimeUnit = (pointer) => pointer.startsWith("/units");

/** The unit of a swept field in each scenario. @param {Model} model @param {View} view @param {Json[]} scenarios @param {Grid} grid */
export function scalesAlong(model, { typed_in }, scenarios, { field: pointer, values, from, to }) {
  const knob = knobs(model.fields, scenarios[0]).find((knob) => knob.pointer === pointer);
  const field = knob?.field ?? measured("");
  const scales = sharedScales(scenarios, typed_in, field, (units) => {
    const scale = units.ofField(field, pointer);
    return scale.isInverse && (values ?? [from, to]).includes(0) ? units.own(field.unit) : scale;
  });
  const whole = knob?.field.whole && scales[0].one === 1;
  return { knob, scales, axis: { title: withUnit(scales[0].naming(knob?.label ?? pointer), scales[0].name), whole } };
}

/**
 * Points that say more of a chain's cut-off than of the system leave the curve, and become open marks. A heat map leaves them blank.
 * @param {Series} curve @param {(SweepPoint | undefined)[]} points @param {boolean} isHeat @returns {Series[]}
 */
function withCutOffMarked(curve, points, isHeat) {
  if (!points.some((point) => point?.is_past_cut_off)) return [curve];
  const part = (/** @type {boolean} */ isPast) =>
    curve.y.map((y, index) => (Boolean(points[index]?.is_past_cut_off) === isPast ? y : null));
  const label = curve.label ? `${curve.label}, distorted by the cut-off` : "Distorted by the cut-off";
  /** @type {Series} */
  const marks = { ...curve, label, style: "marks", y: part(true), band: undefined, notes: undefined };
  return [{ ...curve, y: part(false) }, ...(isHeat ? [] : [marks])];
}

/** @param {Model} model @param {View & { sweep: Sweep }} view @param {Run[]} runs @returns {Chart} */
export function sweepChart(model, view, runs) {
  const { scenario, sweep, typed_in, seed } = view;
  const scenarios = runs.map((run) => run.scenario);
  const across = scalesAlong(model, view, scenarios, sweep.x);
  const by = sweep.by && scalesAlong(model, view, [scenario], sweep.by);
  const measure = model.measures.find(({ name }) => name === sweep.measure);
  const unit = measure?.unit ?? "";
  const changesUnit = [sweep.x, sweep.by].some((grid) => grid && changesTimeUnit(grid.field));
  const pick = (/** @type {import("../units.js").Units} */ units) =>
    changesUnit ? new Scale(unit) : units.ofMeasure(unit, sweep.measure);
  const ys = sharedScales(scenarios, typed_in, measured(unit), pick);
  let nextColor = 0;
  const series = runs.flatMap(({ name, plan, points, isSimulated }, run) =>
    (plan.by.length ? plan.by : [undefined]).flatMap((row, index) => {
      const own = plan.x.map((_, column) => points[index * plan.x.length + column]);
      const symbol = by?.knob?.field.symbol !== across.knob?.field.symbol && by?.knob?.field.symbol;
      const scale = by?.scales[0];
      const shown = row !== undefined && scale && (scale.name === by?.knob?.field.unit ? pretty(row) : scale.text(row));
      const byLabel = by?.knob ? scale?.naming(by.knob.label) : sweep.by?.field;
      const family = shown ? `${(!scale?.isInverse && symbol) || byLabel} = ${shown}` : "";
      const curve = /** @type {Series} */ ({
        label: [name === "Current" && family ? "" : name, family, isSimulated && "simulated"]
          .filter(Boolean)
          .join(", "),
        owner: isSimulated ? 0 : run,
        color: isSimulated ? index : nextColor++,
        style: isSimulated ? "points" : "line",
        x: plan.x.map(across.scales[run].show),
        y: own.map((point) => (typeof point?.value === "number" ? ys[run].show(point.value) : null)),
        band: isSimulated ? own.map((point) => point?.interval?.map(ys[run].show) ?? null) : undefined,
        notes: own.map((point) => point?.note),
        row: row === undefined ? undefined : scale?.show(row),
      });
      return withCutOffMarked(curve, own, Boolean(sweep.heat && by));
    }),
  );
  const isGivenFixed = [sweep.x, sweep.by].every((grid) => !grid || grid.field !== measure?.given?.field);
  const label = measure && isGivenFixed ? labelOf(model, measure, scenario, typed_in) : measure?.label;
  const values = {
    title: withUnit(label ?? sweep.measure, ys[0].label),
    log: measure?.log && series.some(({ y }) => y.some(Boolean)),
  };
  const common = {
    x: { ...across.axis, log: sweep.x.log },
    series,
    accuracy: accuracyOf(runs.map((run) => weakest(run.points.map((point) => point?.accuracy ?? "")))),
    input: {
      scenarios: runs.filter((run) => !run.isSimulated).map(({ name, scenario }) => ({ name, scenario })),
      seed,
    },
  };
  return sweep.heat && by
    ? { ...common, y: { ...by.axis, log: sweep.by?.log }, heat: values }
    : { ...common, y: values };
}

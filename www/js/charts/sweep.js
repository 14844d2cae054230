// The chart of a sweep's points, in the units that the user typed.
import { measureNamed } from "../description.js";
import { accuracyOf, pretty, weakest, withUnit } from "../format.js";
import { knobs } from "../form/schema.js";
import { measured, Scale, sharedScales } from "../units.js";
import { labelOf } from "../words.js";

/**
 * The sweep of one scenario, solved or simulated.
 * @typedef {object} Run
 * @property {string} name
 * @property {Json} scenario
 * @property {{ scenario: Json, sweep: Sweep, seed?: number }} request
 * @property {{ x: number[], by: number[] }} plan The values of the first field, and of the second if there is one.
 * @property {(SweepPoint | undefined)[]} points Row by row, with a row for each value of the second field.
 * @property {boolean} isSimulated
 */

/** @typedef {ReturnType<typeof sweptAxis>} SweptAxis */

/**
 * Whether a field is one of the real units. Varying it leaves no one length of a time unit.
 * @param {string} pointer
 */
export const changesTimeUnit = (pointer) => pointer.startsWith("/units");

/**
 * A swept field with its axis, and its unit in each scenario.
 * @param {Model} model
 * @param {View} view
 * @param {Json[]} scenarios
 * @param {Grid} grid
 */
export function sweptAxis(model, { typed_in }, scenarios, { field: pointer, values, from, to }) {
  const knob = knobs(model.fields, scenarios[0]).find((knob) => knob.pointer === pointer);
  const field = knob?.field ?? measured("");
  const reachesZero = (values ?? [from, to]).includes(0);
  const scales = sharedScales(scenarios, typed_in, field, (units) => {
    const scale = units.ofField(field, pointer);
    // A rate of 0 cannot be shown as a mean time.
    return scale.isInverse && reachesZero ? units.ofStored(field.unit) : scale;
  });
  const [scale] = scales;
  const title = withUnit(scale.naming(knob?.label ?? pointer), scale.name);
  return { pointer, knob, scales, axis: { title, whole: knob?.field.whole && scale.one === 1 } };
}

/**
 * The measure's unit in each scenario.
 * @param {SweepView} view
 * @param {Json[]} scenarios
 * @param {string} unit The model's.
 */
function scalesOfMeasure({ sweep, typed_in }, scenarios, unit) {
  const variesUnits = [sweep.x, sweep.by].some((grid) => grid && changesTimeUnit(grid.field));
  return sharedScales(scenarios, typed_in, measured(unit), (units) =>
    variesUnits ? new Scale(unit) : units.ofMeasure(unit, sweep.measure),
  );
}

/**
 * Names one curve of a family by its value of the second field, as in "c = 4".
 * @param {SweptAxis} by
 * @param {SweptAxis} across
 * @param {number} value
 */
function familyLabel({ pointer, knob, scales: [scale] }, across, value) {
  const valueText = scale.name === knob?.field.unit ? pretty(value) : scale.text(value);
  if (!knob) return `${pointer} = ${valueText}`;
  const { symbol } = knob.field;
  // A rate's symbol would misname a time, and one that both fields have would not tell them apart.
  const isSymbolClear = symbol && !scale.isInverse && symbol !== across.knob?.field.symbol;
  return `${isSymbolClear ? symbol : scale.naming(knob.label)} = ${valueText}`;
}

/** @param {Run} run @param {string} family */
function curveLabel({ name, isSimulated }, family) {
  const parts = [name === "Current" && family ? "" : name, family, isSimulated && "simulated"];
  return parts.filter(Boolean).join(", ");
}

/**
 * A run's points for each value of the second field. Without a second field there is one row.
 * @param {Run} run
 */
function rowsOf({ plan, points }) {
  const values = plan.by.length ? plan.by : [undefined];
  return values.map((value, row) => ({
    value,
    points: plan.x.map((_, column) => points[row * plan.x.length + column]),
  }));
}

/**
 * Points that say more about a chain's truncation than about the system leave the curve, and become open marks.
 * A heat map leaves them blank.
 * @param {Series} curve
 * @param {(SweepPoint | undefined)[]} points
 * @param {boolean} isHeatMap
 * @returns {Series[]}
 */
function withCutOffMarked(curve, points, isHeatMap) {
  const isDistorted = points.map((point) => point?.is_past_cut_off);
  if (!isDistorted.includes(true)) return [curve];
  const sound = { ...curve, y: curve.y.map((y, index) => (isDistorted[index] ? null : y)) };
  if (isHeatMap) return [sound];
  const label = curve.label ? `${curve.label}, distorted by the cut-off` : "Distorted by the cut-off";
  const distorted = curve.y.map((y, index) => (isDistorted[index] ? y : null));
  return [sound, { ...curve, label, style: "marks", y: distorted, band: undefined, notes: undefined }];
}

/**
 * @param {Run[]} runs
 * @param {{ across: SweptAxis, by?: SweptAxis, yScales: Scale[], isHeatMap: boolean }} axes
 */
function seriesOf(runs, { across, by, yScales, isHeatMap }) {
  /** @type {Series[]} */
  const series = [];
  let nextColor = 0;
  for (const [index, run] of runs.entries()) {
    const { isSimulated } = run;
    const showY = yScales[index].show;
    for (const [row, { value, points }] of rowsOf(run).entries()) {
      const isInFamily = by && value !== undefined;
      const bandOf = (/** @type {SweepPoint | undefined} */ point) =>
        /** @type {Interval | undefined} */ (point?.interval?.map(showY)) ?? null;
      /** @type {Series} */
      const curve = {
        label: curveLabel(run, isInFamily ? familyLabel(by, across, value) : ""),
        // A simulation is of the first run, and takes the colours of that run's curves.
        owner: isSimulated ? 0 : index,
        color: isSimulated ? row : nextColor++,
        style: isSimulated ? "points" : "line",
        x: run.plan.x.map(across.scales[index].show),
        y: points.map((point) => (typeof point?.value === "number" ? showY(point.value) : null)),
        band: isSimulated ? points.map(bandOf) : undefined,
        notes: points.map((point) => point?.note),
        row: isInFamily ? by.scales[0].show(value) : undefined,
      };
      series.push(...withCutOffMarked(curve, points, isHeatMap));
    }
  }
  return series;
}

/**
 * A label such as "Service starts within 20 s" states a field's value, which it must not do if that field is swept.
 * @param {Model} model
 * @param {Measure | undefined} measure
 * @param {SweepView} view
 */
function labelOfMeasure(model, measure, { scenario, sweep, typed_in }) {
  if (!measure) return sweep.measure;
  const isGivenSwept = [sweep.x, sweep.by].some((grid) => grid && grid.field === measure.given?.field);
  return isGivenSwept ? measure.label : labelOf(model, measure, scenario, typed_in);
}

/** @param {Run} run */
const accuracyOfRun = ({ points }) => weakest(points.map((point) => point?.accuracy ?? ""));

/** @param {Model} model @param {SweepView} view @param {Run[]} runs @returns {Chart} */
export function sweepChart(model, view, runs) {
  const { sweep } = view;
  const scenarios = runs.map(({ scenario }) => scenario);
  const measure = measureNamed(model, sweep.measure);
  const across = sweptAxis(model, view, scenarios, sweep.x);
  const by = sweep.by && sweptAxis(model, view, [view.scenario], sweep.by);
  const yScales = scalesOfMeasure(view, scenarios, measure?.unit ?? "");
  const series = seriesOf(runs, { across, by, yScales, isHeatMap: Boolean(sweep.heat && by) });

  const measureAxis = {
    title: withUnit(labelOfMeasure(model, measure, view), yScales[0].label),
    log: measure?.log && series.some(({ y }) => y.some(Boolean)),
  };
  const solvedRuns = runs.filter((run) => !run.isSimulated);
  const chart = {
    x: { ...across.axis, log: sweep.x.log },
    y: measureAxis,
    series,
    accuracy: accuracyOf(runs.map(accuracyOfRun)),
    input: { scenarios: solvedRuns.map(({ name, scenario }) => ({ name, scenario })), seed: view.seed },
  };
  return sweep.heat && by ? { ...chart, y: { ...by.axis, log: sweep.by?.log }, heat: measureAxis } : chart;
}

// The smallest resource or the largest demand that meets a target, with the curve around the answer.
import { Figure } from "../charts/figure.js";
import { changesTimeUnit } from "../charts/sweep.js";
import { button, fill, h, labelled, refill, select } from "../dom.js";
import { edited } from "../edit.js";
import { bitRate, plain, pretty, weakest, withUnit } from "../format.js";
import { doubtAbout } from "../form/readings.js";
import { fieldAt, mainKnobs, valueAt } from "../form/schema.js";
import { parsedInput, quantityInput } from "../form/settings.js";
import { readTyped, withField } from "../form/typed.js";
import { isPercent } from "../measures.js";
import { measured, Scale, TIME_POWERS, Units } from "../units.js";
import { loadsFollowing, notesOnHeld, withVaried } from "../varied.js";
import { CHART_RESET, isSame } from "../view.js";
import { Refusal } from "../wasm.js";
import { labelOf } from "../words.js";
import { checkBySimulation, isFallback } from "../work/check.js";
import { runSweep } from "../work/sweep.js";
import { Task } from "../work/task.js";
import { checkVaried, fieldMenu, knobsOf, measureMenu, menusKey } from "./choices.js";

/** @typedef {import("../../web.js").Answer} Answer */

/** The points of the curve around an answer. */
const POINTS = 25;
const PERCENT = new Scale("%", 0.01);

/** @param {Sizing} size */
const boundOf = (size) => (size.at_least === undefined ? "at_most" : "at_least");
/** @param {Sizing} size */
const targetOf = (size) => size[boundOf(size)] ?? 0;
/** @param {Model} model @param {string} name */
const measureOf = (model, name) => model.measures.find((measure) => measure.name === name);

/** The smallest rate is the largest time. @param {string} goal @param {boolean} isInverse */
const goalAsShown = (goal, isInverse) => (isInverse ? (goal === "smallest" ? "largest" : "smallest") : goal);

/** The one unit of the target's box, the verdict and the chart. @param {View} view @param {Sizing} size @param {Measure | undefined} measure */
const targetScale = (view, size, measure) =>
  measure && isPercent(measure, targetOf(size))
    ? PERCENT
    : new Units(view).ofMeasure(measure?.unit ?? "", size.measure);
/** @param {Scale} scale @param {number} value */
const targetText = (scale, value, digits = 4, doubt = 0) => scale.text(value, digits, doubt).replace(" %", "%");

/** A target that is worth asking about. @param {import("../app.js").App} app @param {string} name @returns {Partial<Sizing>} */
function defaultTarget({ model, solved, view }, name) {
  const measure = measureOf(model, name);
  if (measure?.higher_is_better && measure.is_share) return { at_most: undefined, at_least: 0.8 };
  const scale = new Units(view).ofMeasure(measure?.unit ?? "", name);
  const half = scale.read(Number(scale.show((solved?.report.measures[name] || 1) / 2).toPrecision(1)));
  if (measure?.higher_is_better) return { at_most: undefined, at_least: half };
  return { at_most: measure?.log ? 1e-3 : half, at_least: undefined };
}

/** More room only lengthens a wait, so the question is how much of it can be had. @param {Knob | undefined} knob @param {Measure | undefined} measure @returns {Sizing["goal"]} */
const goalFor = (knob, measure) =>
  knob?.field.dimension === "room" && measured(measure?.unit ?? "").dimension === "time" ? "largest" : undefined;

/** @param {import("../app.js").App} app @returns {Sizing} */
function defaultSizing(app) {
  const resources = knobsOf(app).filter(({ field }) => field.resource && field.whole);
  const set = resources.find(({ pointer }) => valueAt(app.view.scenario, pointer) !== undefined);
  const isTarget = (/** @type {Measure | undefined} */ measure) =>
    measure?.log || (measure?.higher_is_better && measure.is_share);
  // A limit that is not there yet has no say in the headlines.
  const leading = set && app.outline?.headlines.find((name) => isTarget(measureOf(app.model, name)));
  const measure = leading ?? app.model.measures.find(isTarget)?.name;
  if (measure && resources.length)
    return { vary: (set ?? resources[0]).pointer, measure, ...defaultTarget(app, measure) };
  // With no chance to keep small, the question is how much demand doubles the first time or number.
  const headlines = app.outline?.headlines ?? [];
  const name = headlines.find((name) => !measureOf(app.model, name)?.higher_is_better) ?? "";
  const at_most = Number((2 * (app.solved?.report.measures[name] || 0.5)).toPrecision(1));
  const knob = mainKnobs(app.model, app.view.scenario)[0];
  return { vary: knob?.pointer ?? "", measure: name, at_most, goal: "largest" };
}

/** @param {Answer} answer @param {Knob} knob @returns {Grid} */
function gridAround({ value, searched: [least, most] }, { pointer: field, field: { whole, min, max } }) {
  if (value === null)
    return { field, from: least, to: Math.min(most, Math.max(1000, 10 * least)), points: POINTS, log: least > 0 };
  const reach = whole ? Math.max(4, Math.ceil(value / 2)) : value / 2 || 1;
  // Values that are refused, such as too few servers, would only be gaps.
  const from = Math.max(min, least, value - reach);
  const step = (Math.min(max, value + reach) - from) / (POINTS - 1);
  const spread = Array.from({ length: POINTS }, (_, index) => from + index * step);
  const others = whole
    ? [...spread.map(Math.round), value - 1, value + 1]
    : spread.filter((own) => Math.abs(own - value) > step / 2).map((own) => Number(own.toPrecision(12)));
  const values = [...new Set([...others.filter((own) => own >= min && own <= max), value])];
  return { field, values: values.sort((a, b) => a - b) };
}

/** A sweep's chart in the target's unit, with a mark at the answer. @param {Chart} chart @param {Answer} answer @param {Scale} x @param {Scale} y @returns {Chart} */
function answerChart(chart, { value, achieved, accuracy }, x, y) {
  const show = (/** @type {number | null} */ height) => (y === PERCENT && height !== null ? y.show(height) : height);
  const series = chart.series.map((curve) => ({ ...curve, y: curve.y.map(show) }));
  if (value !== null && achieved !== null)
    series.push({ label: "Answer", color: 1, style: "line", x: [x.show(value)], y: [y.show(achieved)] });
  return {
    ...chart,
    y: { ...chart.y, title: withUnit(chart.y.title, y === PERCENT ? "%" : "") },
    series,
    accuracy: weakest([chart.accuracy, accuracy]),
    isAroundAnswer: true,
    perLockedUnit: y === PERCENT ? 100 : 1,
  };
}

/** The new speed of the link, where the answer is a service time that changes it. @param {Model} model @param {View} view @param {string} pointer @param {number} value */
function linkRateAfter(model, view, pointer, value) {
  const rate = withVaried(model, view, pointer, value).scenario.units?.link_rate;
  return rate !== view.scenario.units?.link_rate && !pointer.startsWith("/units") && `link rate ${bitRate(rate)}`;
}

/** The answer in the units of `view`. @param {Model} model @param {View} view @param {Sizing} size @param {Knob} knob @param {Measure} measure @param {Answer} answer */
function wordsFor(
  model,
  view,
  size,
  knob,
  measure,
  { value, achieved, best, is_complete, searched, warnings, accuracy, also_missed_at },
) {
  const units = new Units(view);
  const x = units.ofField(knob.field, knob.pointer);
  const y = targetScale(view, size, measure);
  const label = labelOf(model, measure, view.scenario, view.typed_in).replace(/^./, (first) => first.toLowerCase());
  const target = targetText(y, targetOf(size), 10);
  // An answer has no interval, so a simulated one gets no further digits.
  const doubt = measure.unit || accuracy === "simulated" ? Infinity : 0;
  if (value === null) {
    const range = `for ${knob.label.toLowerCase()} from ${searched.map((end) => pretty(x.show(end))).join(" to ")} ${x.label}`;
    const side = boundOf(size) === "at_most" ? "falls only to" : "rises only to";
    const inUnits = `Cannot be reached: ${label} ${side} ${targetText(y, best, 4, doubt)} ${range.trim()}.`;
    const isAsSolved = x.name === knob.field.unit && y.name === measure.unit;
    return { x, y, target, found: is_complete && !isAsSolved ? inUnits : warnings[0], reached: "" };
  }
  const bytes = knob.field.dimension === "room" && x.name === knob.field.unit && units.named("kB", "room");
  const reached = [
    bytes && bytes.text(value),
    `${label}${/\d/.test(label) ? ":" : ""} ${targetText(y, achieved ?? 0, 4, doubt)}`,
    accuracy !== "exact" && accuracy,
    linkRateAfter(model, view, knob.pointer, value),
    typeof also_missed_at === "number" && `but ${x.text(also_missed_at)} misses the target`,
  ];
  return { x, y, target, found: x.text(value, 6), reached: reached.filter(Boolean).join("; ") };
}

/** Puts a typed target into a view. "80% in 20 s" also sets the time that the measure depends on. @param {Model} model @param {View} base @param {Sizing} size @param {string} text @returns {View} */
function withTarget(model, base, size, text) {
  const measure = measureOf(model, size.measure);
  const given = measure?.given && fieldAt(model.fields, base.scenario, measure.given.field);
  const [, share, within] = (given && text.match(/^(.*%)\s*(?:\p{L}+\s+)?(?:in|within)\s(.*)$/u)) || [];
  if (measure?.given && given && within) {
    const { view, value } = readTyped(base, measure.given.field, given, within);
    return withTarget(model, withField(view, measure.given.field, given, value), size, share);
  }
  if (given && /^\s*[5-9]\d\s*\/\s*\d\d\s*$/.test(text)) {
    const meant = `${text.trim().replace(/\s*\/\s*/, "% in ")} s`;
    throw doubtAbout(`if you mean ${meant}, type that`, text.trim(), meant);
  }
  const { view, value } = readTyped(base, size.measure, measured(measure?.unit ?? ""), text);
  if (measure?.is_share && value > 1)
    throw new Error(`a share is at most 1.${value <= 100 ? ` If you mean ${pretty(value)}%, type that` : ""}`);
  return { ...view, size: { ...size, [boundOf(size)]: value }, ...CHART_RESET };
}

/** Keeps each measure's target while another measure is chosen, as it was shown, so that it outlasts a change of units. */
class Targets {
  /** @type {Map<string, { bound: "at_most" | "at_least", shown: number, scale: Scale }>} */
  #kept = new Map();

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.app = app;
    app.onNewSubject(() => this.#kept.clear());
  }

  /** @param {Sizing} size */
  keep(size) {
    const { model, view } = this.app;
    const scale = new Units(view).ofMeasure(measureOf(model, size.measure)?.unit ?? "", size.measure);
    this.#kept.set(size.measure, { bound: boundOf(size), shown: scale.show(targetOf(size)), scale });
  }

  /** @param {string} name @returns {Partial<Sizing>} */
  recall(name) {
    const { model, view } = this.app;
    const kept = this.#kept.get(name);
    const scale = kept && new Units(view).like(kept.scale, measured(measureOf(model, name)?.unit ?? ""));
    if (!kept || !scale) return defaultTarget(this.app, name);
    return { at_most: undefined, at_least: undefined, [kept.bound]: scale.read(kept.shown) };
  }
}

/**
 * Takes the very scenario that was solved. An ordinary edit would keep "30 erlangs" at 30 erlangs as the service time
 * changes, and so move the arrival rate as well.
 * @param {import("../app.js").App} app @param {Json} scenario
 */
function useAnswer({ model, view, store }, scenario) {
  store.set({ ...edited(model, view, { ...view, scenario, typed_in: undefined }), typed_in: view.typed_in });
}

/** A target in real time is stored in the model's unit, so that unit must not move during the search. @param {import("../app.js").App} app @param {Sizing} size */
function checkTargetHoldsStill(app, size) {
  const measure = measureOf(app.model, size.measure);
  const involvesTime = TIME_POWERS.has(measure?.unit ?? "") || Boolean(measure?.given);
  if (involvesTime && changesTimeUnit(size.vary))
    throw new Error(
      "This field sets the length of a time unit, so the target would move with it. To find the speed of a link, size its service time.",
    );
}

/** The solution at the answer, which exports need. @param {import("../app.js").App} app @param {Json} scenario @param {Job} job @returns {Promise<Solved | undefined>} */
const solveAnswer = (app, scenario, { signal }) =>
  app.solve(scenario, { signal }).then(
    (result) => ({ name: "", scenario, ...result }),
    (error) => (error instanceof Refusal ? undefined : Promise.reject(error)),
  );

/** @param {import("../app.js").App} app @param {Sizing} size @param {Targets} targets */
function settingsOf(app, size, targets) {
  const { model, view } = app;
  const now = () => app.view.size ?? size;
  const change = (/** @type {Partial<Sizing>} */ changes) =>
    app.store.change({ size: { ...now(), ...changes }, ...CHART_RESET });
  const [measure, knob] = [measureOf(model, size.measure), knobsOf(app).find(({ pointer }) => pointer === size.vary)];
  const goal = size.goal ?? (knob?.field.resource ? "smallest" : "largest");
  const scale = new Units(view).ofField(measured(measure?.unit ?? ""), size.measure);
  const isInPercent = targetScale(view, size, measure) === PERCENT;
  const shown = isInPercent
    ? `${plain(100 * targetOf(size), 13)}%`
    : plain(scale.show(targetOf(size)), measure?.is_share ? 13 : 10);
  const flip = () => change({ at_most: size.at_least, at_least: size.at_most });
  const given = knobsOf(app).find(({ pointer }) => pointer === measure?.given?.field);
  const isInverse = Boolean(knob && new Units(view).ofField(knob.field, knob.pointer).isInverse);
  /** @type {[string, string][]} */
  const goals = [
    ["smallest", goalAsShown("smallest", isInverse)],
    ["largest", goalAsShown("largest", isInverse)],
  ];
  return [
    labelled(
      "Find the",
      select(goals, goal, (goal) => change({ goal: /** @type {Sizing["goal"]} */ (goal) })),
    ),
    labelled(
      "Value of",
      fieldMenu(app, size.vary, (knob) => change({ vary: knob?.pointer ?? size.vary, goal: goalFor(knob, measure) })),
    ),
    labelled(
      "That keeps",
      measureMenu(app, size.measure, (name) => {
        const usual = goalFor(knob, measureOf(model, name));
        const goal = usual === goalFor(knob, measure) ? size.goal : usual;
        targets.keep(now());
        change({ measure: name, goal, ...targets.recall(name) });
      }),
    ),
    labelled(
      boundOf(size) === "at_most" ? "At most" : "At least",
      parsedInput(app, shown, (text, base) => app.edit(withTarget(model, base, now(), text), "", base), scale.label),
    ),
    given &&
      labelled(
        "Within",
        quantityInput(app, given.pointer, given.field, valueAt(view.scenario, given.pointer), (view, value) =>
          withField(view, given.pointer, given.field, value),
        ),
      ),
    button(boundOf(size) === "at_most" ? "At least instead" : "At most instead", flip, { class: "quiet link" }),
  ];
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function sizeTab(app) {
  const figure = new Figure(app);
  const targets = new Targets(app);
  const [settings, verdict] = [
    h("div", { class: "contents settings" }),
    h("p", { class: "verdict secret", role: "status" }),
  ];
  const wanted = () => {
    const { version, scenario, size, typed_in } = app.view;
    return { version, scenario, size, typed_in };
  };
  /** @param {View} view @param {Running} job */
  const work = async (view, job) => {
    const { scenario, size } = view;
    if (!size) return;
    checkVaried(app, size.vary);
    checkTargetHoldsStill(app, size);
    const model = await app.describe(scenario, job);
    const question = { ...size, in_proportion: loadsFollowing(model, view, size.vary) };
    const answer = await app.pool.run({ op: "size", scenario, size: question }, job);
    const knob = knobsOf({ model, view }, true).find(({ pointer }) => pointer === size.vary);
    const measure = measureOf(model, size.measure);
    if (!knob || !measure) throw new Error("This field cannot be sized on the page. Choose another.");
    const { value, achieved } = answer;
    const { x, y, target, found, reached } = wordsFor(model, view, size, knob, measure, answer);
    const sized = withVaried(model, { ...view, sweep: app.view.sweep }, size.vary, value);
    const use = () => isSame(view, wanted()) && useAnswer(app, sized.scenario);
    const goal = goalAsShown(answer.goal, x.isInverse);
    if (value === null) fill(verdict, h("strong", {}, found));
    else
      fill(
        verdict,
        `${x.naming(knob.label)}, ${goal}: `,
        h("strong", { "data-size": String(value) }, found),
        ` (${reached}) `,
        button("Use it", use),
      );
    const asked = `${boundOf(size).replace("_", " ")} ${target}`;
    /** @type {Sized} */
    const outcome = {
      scenario,
      size,
      value: value ?? undefined,
      text: value === null ? "none" : x.name === knob.field.unit ? pretty(value, 3) : found,
      sentence: `Target: ${asked}. ${value === null ? found : `${x.naming(knob.label)}, ${goal}: ${found} (${reached}).`}`,
      answered: value === null ? undefined : sized.scenario,
    };
    app.sized = outcome;
    app.notify();
    const notes = [...notesOnHeld(model, { ...view, tab: "size" }), ...answer.warnings.slice(value === null ? 1 : 0)];
    const misses = (/** @type {Interval} */ [low, high]) =>
      size.at_least === undefined ? low > targetOf(size) : high < targetOf(size);
    const check =
      achieved !== null && isFallback(model, scenario, answer.accuracy)
        ? await checkBySimulation(app, sized.scenario, [[size.measure, achieved]], job, misses)
        : undefined;
    if (check) notes.unshift(check.text);
    const guides = [
      { label: `Target ${target}`, vertical: false, at: y.show(targetOf(size)) },
      ...(value === null ? [] : [{ label: pretty(x.show(value), 6), vertical: true, at: x.show(value) }]),
    ];
    const sweep = { x: gridAround(answer, knob), measure: size.measure };
    await runSweep(app, { ...view, sweep }, job, (chart) =>
      figure.show({ ...answerChart(chart, answer, x, y), guides }, notes),
    );
    if (value === null) return;
    if (isSame(view, wanted())) task.showPartial();
    const solved = await solveAnswer(app, sized.scenario, job);
    outcome.solved = solved && { ...solved, check };
  };
  const task = new Task("Sizing", [figure.element, verdict], work, app);
  app.onNewSubject(() => fill(verdict));
  return {
    element: h(
      "div",
      { class: "tab" },
      h("div", { class: "toolbar" }, settings, figure.tools, verdict),
      task.element,
      figure.element,
    ),
    update() {
      const { size, scenario, typed_in } = app.view;
      if (!size) return void ((app.outline || app.refused) && app.store.amend({ size: defaultSizing(app) }));
      const given = valueAt(scenario, measureOf(app.model, size.measure)?.given?.field ?? "/version");
      const shape = [size, menusKey(app), typed_in, scenario.units, new Units(app.view).time, given];
      refill(settings, shape, () => settingsOf(app, size, targets));
      task.request(wanted());
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

// A measure against one field, with a second as a family of curves or a heat map.
import { Figure } from "../charts/figure.js";
import { scalesAlong } from "../charts/sweep.js";
import { button, h, labelled, refill, toggle } from "../dom.js";
import { plain } from "../format.js";
import { readRows } from "../form/cells.js";
import { fieldAt, mainKnobs, valueAt } from "../form/schema.js";
import { numberInput, parsedInput, quantityInput } from "../form/settings.js";
import { rangeOf } from "../form/slider.js";
import { pinButtons } from "../pins.js";
import { measured, Units } from "../units.js";
import { notesOnHeld, withVaried } from "../varied.js";
import { CHART_RESET } from "../view.js";
import { runSweep } from "../work/sweep.js";
import { Task } from "../work/task.js";
import { checkVaried, fieldMenu, measureMenu, menusKey } from "./choices.js";

/** The range of a field's slider, or else from half to twice its value. @param {Knob} knob @param {Json} scenario @param {number} points @returns {Grid} */
function gridFor({ pointer, field }, scenario, points) {
  const value = Number(valueAt(scenario, pointer)) || 1;
  const [from, to] = rangeOf(field, scenario, value) ?? [value / 2, Math.min(2 * value, field.max)];
  return { field: pointer, from, to, points, log: field.log };
}

/** @param {import("../app.js").App} app @returns {Sweep} */
function defaultSweep({ model, view, outline }) {
  const all = mainKnobs(model, view.scenario).filter(({ pointer }) => !pointer.startsWith("/units/"));
  const knob = all.find(({ pointer }) => pointer.endsWith("/scv")) ?? all[0];
  // The headlines of a classic queue start with its counts, but its knee is known from its wait.
  const [first, ...others] = outline?.headlines ?? [model.measures[0].name];
  const measure = first.startsWith("mean_in_") && others.includes("mean_wait") ? "mean_wait" : first;
  const x = knob ? gridFor(knob, view.scenario, 40) : { field: "" };
  const correlation =
    knob?.pointer.endsWith("/scv") && valueAt(view.scenario, knob.pointer.replace(/scv$/, "correlation"));
  // Two phases reach a correlation only from this variance on.
  if (correlation >= 0.05 && correlation < 0.5) Object.assign(x, { from: Math.ceil(1.05 / (1 - 2 * correlation)) });
  const scalesLoad = knob && knob === all[0] && knob.field.dimension !== "time" && !knob.field.whole;
  if (scalesLoad && outline?.load && outline.stations.some(({ capacity }) => capacity === null)) {
    // An unlimited queue's first field scales its load, and most of that slider may be unstable.
    const at = (/** @type {number} */ load) =>
      Number(((valueAt(view.scenario, knob.pointer) * load) / outline.load).toPrecision(3));
    Object.assign(x, { from: at(0.05), to: at(0.95), points: 37, log: false });
  }
  return { x, measure };
}

/** The controls for its ends, and then the finer ones. @param {import("../app.js").App} app @param {"x" | "by"} axis @param {Grid} grid */
function gridControls(app, axis, grid) {
  const { field, values, from = 0, to = 1, log } = grid;
  /** @param {View} view @param {Partial<Grid>} changes @returns {View} */
  const changed = (view, changes) => ({
    ...view,
    sweep: view.sweep && { ...view.sweep, [axis]: { ...view.sweep[axis], ...changes } },
    ...CHART_RESET,
  });
  const change = (/** @type {Partial<Grid>} */ changes) => app.store.set(changed(app.view, changes));
  const asRange = { values: undefined, from: values?.[0] ?? 0, to: values?.at(-1) ?? 1, points: 20 };
  const asList = { values: [from, to], from: undefined, to: undefined, points: undefined };
  const switches = [
    toggle("Log grid", log, (log) => change({ log })),
    toggle("List", Boolean(values), (isOn) => change(isOn ? asList : asRange)),
  ];
  const what = fieldAt(app.model.fields, app.view.scenario, field) ?? measured("");
  if (values) {
    const scale = new Units(app.view).ofField(what, field);
    const take = (/** @type {string} */ text, /** @type {View} */ base) => {
      const { rows, view } = readRows(base, field, what, text);
      app.edit(changed(view, { values: rows.flat() }), "", base);
    };
    const list = parsedInput(app, values.map((value) => plain(scale.show(value), 10)).join("  "), take, scale.label);
    list.classList.add("wide");
    return [[labelled("Values", list)], switches];
  }
  /** @param {string} label @param {"from" | "to"} key */
  const end = (label, key) =>
    labelled(
      label,
      quantityInput(app, field, what, grid[key], (view, value) => changed(view, { [key]: value })),
    );
  const points = labelled(
    "Points",
    numberInput(app, grid.points, (points) => change({ points })),
  );
  return [
    [end("From", "from"), end("To", "to")],
    [points, ...switches],
  ];
}

/** The grids that lie along the chart's axes, each with its unit. @param {Model} model @param {View & { sweep: Sweep }} view */
function axesOf(model, view) {
  const { x, by, heat } = view.sweep;
  const scenarios = [view, ...(heat && by ? [] : (view.pins ?? []))].map(({ scenario }) => scenario);
  return (heat && by ? [x, by] : [x]).map((grid) => {
    const { scales, knob } = scalesAlong(model, view, scenarios, grid);
    return { grid, scale: scales[0], isWhole: knob?.field.whole };
  });
}

/** Marks the scenario's own values, where they are on the chart. @param {Model} model @param {View & { sweep: Sweep }} view */
const presentGuides = (model, view) =>
  axesOf(model, view).flatMap(({ grid: { field, values, from = 0, to = 0 }, scale }, axis) => {
    const [value, ends] = [valueAt(view.scenario, field), values ?? [from, to]];
    const isShown = typeof value === "number" && value >= Math.min(...ends) && value <= Math.max(...ends);
    return isShown ? [{ label: `Now ${scale.text(value)}`, vertical: axis === 0, at: scale.show(value) }] : [];
  });

/** @param {import("../app.js").App} app @param {(number | undefined)[]} shown A point of the chart. */
function moveTo(app, shown) {
  const { sweep } = app.view;
  if (!sweep) return;
  const moved = axesOf(app.model, { ...app.view, sweep }).reduce((view, { grid, scale, isWhole }, axis) => {
    const own = shown[axis] ?? 0;
    // Points of a range are rounded as a person would type them, but those of a list already were.
    const value = scale.read(isWhole || grid.values ? own : Number(own.toPrecision(4)));
    return withVaried(app.model, view, grid.field, isWhole ? Math.round(value) : value, [
      sweep.x.field,
      sweep.by?.field,
    ]);
  }, app.view);
  app.edit(moved);
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function sweepTab(app) {
  const [figure, pinning] = [new Figure(app, (...shown) => moveTo(app, shown)), pinButtons(app)];
  const [first, finer, second, options] = [
    h("div", { class: "contents settings" }),
    h("div", { class: "contents" }),
    h("div", { class: "cluster", role: "group", "aria-label": "Second axis" }),
    h("div", { class: "pinning" }),
  ];
  const more = h("div", { class: "toolbar settings", hidden: true }, finer, second, options, pinning.element);
  const showMore = () => {
    more.hidden = !more.hidden;
    opener.ariaExpanded = String(!more.hidden);
  };
  const opener = button("More", showMore, {
    class: "settings",
    "aria-expanded": "false",
    title: "Points, a second field, simulation and pins",
  });
  const task = new Task(
    "Sweeping",
    [figure.element],
    async (/** @type {View & { sweep: Sweep }} */ view, job) => {
      checkVaried(app, view.sweep.x.field);
      await runSweep(app, view, job, (chart, notes) => {
        const model = app.modelOf(view.scenario);
        const held = notesOnHeld(model, { ...view, tab: "sweep" });
        figure.show({ ...chart, guides: presentGuides(model, view) }, [...held, ...notes]);
        // Its points are new, though not all there yet.
        if (JSON.stringify(view) === JSON.stringify(wanted())) task.showPartial();
      });
    },
    app,
  );
  const sweep = () => app.view.sweep ?? defaultSweep(app);
  const wanted = () => {
    const { version, scenario, pins, name, seed, typed_in, original } = app.view;
    return { version, scenario, pins, name, seed, typed_in, original, sweep: sweep() };
  };
  /** @param {Partial<Sweep>} changes */
  const change = (changes) => app.store.change({ sweep: { ...sweep(), ...changes }, ...CHART_RESET });
  /** A heat map wants more rows than a family wants curves. @param {number} points */
  const withPoints = (points) => {
    const { by } = sweep();
    return by && !by.values ? { ...by, points } : by;
  };
  /** @param {Knob | undefined} knob @param {number} points */
  const gridOf = (knob, points) => knob && gridFor(knob, app.view.scenario, points);
  return {
    element: h(
      "div",
      { class: "tab" },
      h("div", { class: "toolbar" }, first, opener, figure.tools),
      more,
      task.element,
      figure.element,
    ),
    update() {
      if (!app.view.sweep) return void ((app.outline || app.refused) && app.store.amend({ sweep: sweep() }));
      const { x, by, measure, heat, simulate } = sweep();
      const menus = [menusKey(app), app.view.typed_in, app.view.scenario.units];
      refill(first, [x, measure, menus], () => [
        labelled(
          "Measure",
          measureMenu(app, measure, (measure) => change({ measure })),
        ),
        labelled(
          "Against",
          fieldMenu(app, x.field, (knob) => change({ x: gridOf(knob, 40) ?? x })),
        ),
        gridControls(app, "x", x)[0],
      ]);
      refill(finer, [x, menus], () => gridControls(app, "x", x)[1]);
      refill(second, [by, menus], () => [
        labelled(
          "Second field",
          fieldMenu(app, by?.field ?? "", (knob) => change({ by: gridOf(knob, sweep().heat ? 20 : 4) }), [
            ["", "None"],
          ]),
        ),
        by && gridControls(app, "by", by).flat(),
      ]);
      refill(options, [Boolean(by), heat, simulate], () => [
        by && toggle("Heat map", heat, (heat) => change({ heat, by: withPoints(heat ? 20 : 4) })),
        !(by && heat) && toggle("Simulate too", simulate, (simulate) => change({ simulate })),
      ]);
      task.request(wanted());
      pinning.update();
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

// The exact distribution over time from an empty system.
import { ChartCanvas } from "../charts/canvas.js";
import { byIndex, occupancyAxis, occupancyPlot } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { button, h, labelled, refill } from "../dom.js";
import { accuracyOf, pretty, withUnit } from "../format.js";
import { quantityInput } from "../form/settings.js";
import { measured, Units } from "../units.js";
import { Task } from "../work/task.js";

const FRAME_MS = 80;
/** As many as there are colours. */
const MOST_STATES = 8;

/** @typedef {{ y: Axis, series: Series[], guides: NonNullable<Chart["guides"]> }} Course */

/**
 * The mean over time, of the number in the system or of a chain's `variable`.
 * @param {Transient} transient @param {string | undefined} variable @param {Result | undefined} steady @param {import("../units.js").Scale} scale @returns {Course}
 */
function meanCourse({ times, means }, variable, steady, scale) {
  const limit = steady?.measures[`mean_${variable ?? "in_system"}`];
  return {
    y: { title: `Mean ${variable ?? "in system"}` },
    series: [{ label: "", color: 0, style: "trace", x: times.map(scale.show), y: means }],
    guides: limit === undefined ? [] : [{ label: "Steady state", vertical: false, at: limit }],
  };
}

/**
 * Named states have no mean, so the likeliest of them are followed instead.
 * @param {Transient} transient @param {string[]} names @param {import("../units.js").Scale} scale @returns {Course}
 */
function stateCourses({ times, distributions }, names, scale) {
  const courses = names.map((label, state) => ({ label, y: distributions.map((chances) => chances[state] ?? 0) }));
  const likeliest = courses.toSorted((a, b) => Math.max(...b.y) - Math.max(...a.y)).slice(0, MOST_STATES);
  const shown = courses.filter((course) => likeliest.includes(course));
  return {
    y: { title: "Probability of each state" },
    series: shown.map((course, color) => ({ ...course, color, style: "trace", x: times.map(scale.show) })),
    guides: [],
  };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function transientTab(app) {
  const [figure, means, settings] = [new Figure(app), new ChartCanvas(), h("div", { class: "contents" })];
  means.element.classList.add("secret");
  const slider = h("input", {
    type: "range",
    min: 0,
    "aria-label": "Time",
    oninput: ({ target }) => app.store.change({ frame: Number(target.value) }, "frame"),
  });
  const [clock, play] = [h("output", { class: "clock", "aria-live": "off" }), button("Play", () => togglePlay())];
  /** @type {{ scenario: Json, transient: Transient } | undefined} */
  let result;
  /** @type {unknown[]} */
  let drawn = [];
  let timer = 0;

  const last = () => (result?.transient.times.length ?? 1) - 1;
  const frame = () => Math.min(app.view.frame ?? Math.ceil(last() / 20), last());
  const pause = () => {
    clearInterval(timer);
    [timer, play.textContent] = [0, "Play"];
  };
  const togglePlay = () => {
    if (timer) return pause();
    if (frame() === last()) app.store.change({ frame: 0 }, "frame");
    timer = setInterval(
      () => (frame() < last() && !document.hidden ? app.store.change({ frame: frame() + 1 }, "frame") : pause()),
      FRAME_MS,
    );
    play.textContent = "Pause";
  };

  const draw = () => {
    const inputs = [result, frame(), app.solved, app.view.typed_in];
    if (!result || inputs.every((input, index) => input === drawn[index])) return;
    drawn = inputs;
    const [{ times, distributions }, model] = [result.transient, app.modelOf(result.scenario)];
    const steady =
      JSON.stringify(app.solved?.scenario) === JSON.stringify(result.scenario) ? app.solved?.report : undefined;
    const scale = new Units({ ...app.view, scenario: result.scenario }).ofMeasure(model.time, "until");
    const now = `t = ${scale.name === model.time ? pretty(times[frame()]) : scale.text(times[frame()])}`;
    [slider.max, slider.value, clock.textContent] = [
      String(last()),
      String(frame()),
      `t = ${scale.text(times[frame()])}`,
    ];
    slider.setAttribute("aria-valuetext", clock.textContent);
    // One x range for all times, so that the movement is the distribution's own.
    const reach = Math.max(
      Math.min(4, (distributions.at(-1)?.length ?? 0) - 1),
      ...distributions.map((own) => own.findLastIndex((chance) => chance > 2e-4)),
    );
    const from = occupancyPlot(model)?.x_from ?? 0;
    const axis = occupancyAxis(model);
    const limit = steady?.distributions[model.occupancy];
    const series = [
      byIndex(distributions[frame()], `At ${now}`, 0, "mass", from),
      ...(limit ? [byIndex(limit, "Steady state", 1, axis.names?.length ? "marks" : "line", from)] : []),
    ];
    const { accuracy, warnings } = result.transient;
    figure.show(
      {
        x: axis.names?.length ? axis : { ...axis, range: [from - 0.6, from + reach + 0.6] },
        y: { title: "Probability" },
        series,
        accuracy: accuracyOf([accuracy, limit ? steady.accuracy : accuracy]),
        input: { scenarios: [{ name: "", scenario: result.scenario }] },
      },
      warnings,
    );
    const variable = app.outline?.stations.length === 0 ? model.occupancy : undefined;
    const course = axis.names?.length
      ? stateCourses(result.transient, axis.names, scale)
      : meanCourse(result.transient, variable, steady, scale);
    means.show({
      x: { title: withUnit(variable ? "Time from the start" : "Time from empty", scale.label) },
      ...course,
      guides: [{ label: now, vertical: true, at: scale.show(times[frame()]) }, ...course.guides],
      accuracy,
    });
  };
  const task = new Task(
    "Following the queue",
    [figure.element, means.element],
    async (/** @type {{ scenario: Json, until: number }} */ request, job) => {
      result = { scenario: request.scenario, transient: await app.pool.run({ op: "transient", ...request }, job) };
      draw();
    },
    app,
  );
  app.onNewSubject(() => {
    result = undefined;
    means.clear();
    pause();
  });
  return {
    element: h(
      "div",
      { class: "tab" },
      h(
        "div",
        { class: "toolbar" },
        h("div", { class: "settings contents" }, settings),
        play,
        h("div", { class: "grow" }, slider),
        clock,
        figure.tools,
      ),
      task.element,
      h("div", { class: "beside" }, figure.element, means.element),
    ),
    update() {
      const { until, scenario } = app.view;
      if (until === undefined) {
        if (!app.outline && !app.refused) return;
        const services =
          app.model.time === "slots" && app.outline?.stations.length
            ? 200
            : 50 / Math.sqrt(app.outline?.stations[0]?.servers ?? 1);
        return app.store.amend({ until: Number((services * (app.outline?.service_time ?? 1)).toPrecision(1)) });
      }
      refill(settings, [until, app.model.time, app.view.typed_in, scenario.units], () => [
        labelled(
          "Until",
          quantityInput(app, "until", measured(app.model.time), until, (view, until) => ({ ...view, until })),
        ),
      ]);
      task.request({ scenario, until });
      draw();
      figure.update();
    },
    leave() {
      pause();
      task.pause();
    },
    chart: () => figure.chart,
    togglePlay,
  };
}

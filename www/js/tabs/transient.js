// The exact distribution over time from an empty system.
import { ChartCanvas } from "../charts/canvas.js";
import { byIndex, occupancyAxis, occupancyPlot } from "../charts/distribution.js";
import { Figure } from "../charts/figure.js";
import { button, h, labelled, refill } from "../dom.js";
import { pretty, withUnit } from "../format.js";
import { quantityInput } from "../form/settings.js";
import { measured, Units } from "../units.js";
import { Task } from "../work/task.js";

const FRAME_MS = 80;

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
    const [{ times, distributions, means: mean }, model] = [result.transient, app.modelOf(result.scenario)];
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
    const [from = 0, variable] = [occupancyPlot(model)?.x_from, app.outline?.stations.length === 0 && model.occupancy];
    const limit = steady?.distributions[model.occupancy];
    const series = [
      byIndex(distributions[frame()], `At ${now}`, 0, "mass", from),
      ...(limit ? [byIndex(limit, "Steady state", 1, "line", from)] : []),
    ];
    figure.show({
      x: { ...occupancyAxis(model), range: [from - 0.6, from + reach + 0.6] },
      y: { title: "Probability" },
      series,
      accuracy: "exact",
      input: { scenarios: [{ name: "", scenario: result.scenario }] },
    });
    const guides = [
      { label: now, vertical: true, at: scale.show(times[frame()]) },
      ...(steady
        ? [
            {
              label: "Steady state",
              vertical: false,
              at: steady.measures[variable ? `mean_${variable}` : "mean_in_system"],
            },
          ]
        : []),
    ];
    means.show({
      x: { title: withUnit(variable ? "Time from the start" : "Time from empty", scale.label) },
      y: { title: `Mean ${variable || "in system"}` },
      series: [{ label: "", color: 0, style: "trace", x: times.map(scale.show), y: mean }],
      guides,
      accuracy: "exact",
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

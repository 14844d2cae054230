// The real simulator as an animation, with a strip chart and a histogram that settles onto the exact distribution.
import { ChartCanvas } from "../charts/canvas.js";
import { byIndex, occupancyAxis, occupancyPlot } from "../charts/distribution.js";
import { button, fill, h, messageOf, refill, setAlert, toggle } from "../dom.js";
import { accuracyOf, withUnit } from "../format.js";
import { patched } from "../form/schema.js";
import { hasBursts } from "../pins.js";
import { Units } from "../units.js";
import { Pool } from "../work/pool.js";
import { Lane, STRIP_STEPS } from "./lane.js";

/** Steps per second. */
const SPEEDS = [1, 2, 4, 8, 15, 30, 60, 150, 500, 2000, 10_000, 100_000];
const DEFAULT_SPEED = 15;
const SKIPPED_STEPS = 100_000;
/** The charts need not follow every frame of the animation. */
const CHART_MS = 90;
/** Above this speed each frame would show another queue, so a snapshot stands still for long enough to be read. */
const SNAPSHOTS = { speed: 60, ms: 400 };

/** Two lanes avoid the first two colours, which stand for streams in the picture. @param {Lane[]} lanes @param {number} lane */
const colorOf = (lanes, lane) => (lanes.length > 1 ? 2 + lane : 0);

/** @param {Lane[]} lanes @param {Model} model @param {string[]} labels @param {import("../units.js").Scale} scale @returns {Chart} */
function stripChart(lanes, model, labels, scale) {
  const series = lanes.map(({ trace }, lane) => {
    const now = trace.at(-1)?.[0] ?? 0;
    const x = trace.flatMap(([time]) => [time - now, time - now].map(scale.show));
    return /** @type {Series} */ ({
      label: labels[lane],
      color: colorOf(lanes, lane),
      style: "trace",
      x,
      y: trace.flatMap(([, present], index) => [trace[Math.max(index - 1, 0)][1], present]),
    });
  });
  const stations = lanes[0].running?.outline.stations ?? [{ capacity: null }];
  const capacity = stations.reduce((sum, { capacity }) => sum + (capacity ?? Infinity), 0);
  const highest = Math.max(4, ...lanes.flatMap(({ trace }) => trace.map(([, present]) => present)));
  const top =
    capacity <= 4 * highest || capacity <= 64
      ? Math.max(capacity, ...series.flatMap(({ y }) => y.map(Number)))
      : 2 ** Math.ceil(Math.log2(highest));
  const span =
    model.time === "slots" ? scale.show(STRIP_STEPS) : Math.max(...series.map(({ x }) => -(x[0] ?? 0)), 1e-9);
  const variable = stations.length ? undefined : occupancyPlot(model);
  return {
    x: { title: withUnit("Time before now", scale.label), range: [-span, 0] },
    y: variable
      ? { title: variable.x_label, whole: true, names: variable.x_names }
      : { title: "In the system", whole: true, range: [0, 1.04 * top] },
    series,
    accuracy: "simulated",
  };
}

/** @param {Lane[]} lanes @param {Model} model @param {string[]} labels @returns {Chart} */
function histogram(lanes, model, labels) {
  const from = occupancyPlot(model)?.x_from;
  const series = lanes.flatMap(({ exact, glimpse }, lane) => {
    const color = colorOf(lanes, lane);
    const name = (/** @type {string} */ word) => (labels[lane] ? `${labels[lane]}, ${word.toLowerCase()}` : word);
    const solved = exact?.distributions[model.occupancy]
      ? [
          byIndex(
            exact.distributions[model.occupancy],
            name({ exact: "Exact", simulated: "Long run", approximate: "Approximate" }[exact.accuracy]),
            color,
            "mass",
            from,
          ),
        ]
      : [];
    return [...solved, byIndex(glimpse?.observed ?? [], name("Observed"), color, "points", from)];
  });

  return {
    x: occupancyAxis(model),
    y: { title: "Probability" },
    series,
    accuracy: accuracyOf([...lanes.map(({ exact }) => exact?.accuracy ?? ""), "simulated"]),
    input: { scenarios: [{ name: "", scenario: lanes[0].running?.scenario }], seed: lanes[0].running?.seed },
  };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function watchTab(app) {
  const worker = new Pool(1);
  const lanes = [0, 1].map((number) => new Lane(app, worker, number));
  const [strip, bars] = [new ChartCanvas(), new ChartCanvas()];
  const [buttons, told, refusal] = [
    h("div", { class: "pinning" }),
    h("ol", { class: "told", "aria-label": "What just happened" }),
    h("p", { class: "refusal" }),
  ];
  const speed = h("input", {
    type: "range",
    min: 0,
    max: SPEEDS.length - 1,
    "aria-label": "Speed",
    oninput: ({ target }) => app.store.change({ speed: SPEEDS[Number(target.value)] }, "speed"),
  });
  const pace = h("output", { class: "clock", "aria-live": "off" });
  let isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  let [isShowing, isLooping, owed, wantsEvents] = [false, false, 0, false];
  /** @type {Chart | undefined} */
  let chart;

  const stepName = () => (app.model.time === "slots" ? "slot" : "event");
  const stepsPerSecond = () => Math.min(Math.max(app.view.speed ?? DEFAULT_SPEED, 0.1), 1e6);
  const canSplit = () => hasBursts(app.outline);
  const shownLanes = () => lanes.slice(0, app.view.split && canSplit() ? 2 : 1);
  const labels = () => (shownLanes().length > 1 ? ["Bursty", "Smooth"] : [""]);

  /** @param {number} steps */
  const advance = async (steps) => {
    const { scenario } = app.view;
    await lanes[0].advance(scenario, steps, labels()[0]);
    if (JSON.stringify(app.solved?.scenario) === lanes[0].running?.key) lanes[0].exact = app.solved?.report;
    lanes[1].element.hidden = shownLanes().length < 2;
    if (lanes[1].element.hidden || !lanes[0].running) return;
    const [smooth, before] = [patched(scenario, lanes[0].running?.outline.smooth ?? {}), lanes[1].running?.key];
    await lanes[1].advance(smooth, steps, "Smooth");
    const key = lanes[1].running?.key;
    if (key === before) return;
    solving.abort();
    solving = new AbortController();
    app.solve(smooth, { signal: solving.signal }).then(
      ({ report }) => {
        lanes[1].exact = report;
        loop();
      },
      () => {},
    );
  };
  let solving = new AbortController();

  const tell = () => {
    const texts = lanes[0].glimpse?.events.map(({ text }) => text) ?? [];
    told.setAttribute("aria-live", isPlaying ? "off" : "polite");
    if (texts.length || !isPlaying)
      fill(
        told,
        (texts.length ? texts.slice(0, 12) : [`Nothing arrived or left in this ${stepName()}`]).map((text) =>
          h("li", {}, text),
        ),
      );
  };

  /** Runs until nothing moves any more. */
  let activeUntil = 0;
  const loop = async () => {
    activeUntil = performance.now() + 800;
    if (isLooping) return;
    isLooping = true;
    let [last, charted, advanced] = [performance.now(), 0, 0];
    while (isShowing && (isPlaying || performance.now() < activeUntil)) {
      await new Promise(requestAnimationFrame);
      const now = performance.now();
      owed += isPlaying ? (Math.min(now - last, 100) / 1000) * stepsPerSecond() : 0;
      last = now;
      if (isPlaying && stepsPerSecond() > SNAPSHOTS.speed && now - advanced < SNAPSHOTS.ms) continue;
      const [steps, isTold] = [Math.floor(owed), wantsEvents || (isPlaying && stepsPerSecond() <= 8)];
      [owed, advanced, wantsEvents] = [owed - steps, now, false];
      try {
        await advance(steps);
        setAlert(refusal, "");
      } catch (error) {
        // A scenario that cannot be read is refused above the tabs, and the last one stays frozen.
        setAlert(refusal, app.refused ? "" : messageOf(error));
        break;
      }
      if (steps && isTold) tell();
      else if (steps) fill(told);
      if (now - charted < CHART_MS) continue;
      charted = now;
      strip.show(stripChart(shownLanes(), app.model, labels(), new Units(app.view).ofMeasure(app.model.time)));
      bars.show((chart = histogram(shownLanes(), app.model, labels())));
    }
    isLooping = false;
  };

  /** @param {boolean} plays */
  const setPlaying = (plays) => {
    isPlaying = plays;
    update();
  };
  const step = () => {
    [owed, wantsEvents] = [1, true];
    setPlaying(false);
  };
  const skip = () => {
    owed += SKIPPED_STEPS;
    loop();
  };
  const restart = () => {
    for (const lane of lanes) lane.running = undefined;
    fill(told);
    loop();
  };
  const update = () => {
    isShowing = true;
    refill(buttons, [isPlaying, app.view.split, canSplit(), stepName()], () => [
      button(isPlaying ? "Pause" : "Play", () => setPlaying(!isPlaying), { class: "primary" }),
      button(`One ${stepName()}`, step),
      button("Skip ahead", skip, { title: `${SKIPPED_STEPS} ${stepName()}s` }),
      button("Restart", restart),
      canSplit() && toggle("Beside smooth traffic", app.view.split, (split) => app.store.change({ split })),
    ]);
    speed.value = String(
      Math.max(
        0,
        SPEEDS.findLastIndex((own) => own <= stepsPerSecond()),
      ),
    );
    pace.textContent = `${stepsPerSecond()} ${stepName()}s/s`;
    speed.setAttribute("aria-valuetext", pace.textContent);
    loop();
  };
  app.onNewSubject(() => {
    chart = undefined;
    solving.abort();
    for (const part of [...lanes, strip, bars]) part.clear();
    fill(told);
  });
  document.addEventListener("visibilitychange", () => document.hidden && isShowing && setPlaying(false));
  return {
    element: h(
      "div",
      { class: "tab watch" },
      h(
        "div",
        { class: "toolbar" },
        buttons,
        h("div", { class: "grow" }, speed),
        pace,
        h("span", { class: "badge", "data-accuracy": "simulated" }, "simulated"),
      ),
      refusal,
      h(
        "div",
        { class: "lanes" },
        lanes.map(({ element }) => element),
      ),
      told,
      h("div", { class: "beside even secret" }, strip.element, bars.element),
    ),
    update,
    leave() {
      isShowing = false;
      solving.abort();
    },
    chart: () => chart,
    togglePlay: () => setPlaying(!isPlaying),
  };
}

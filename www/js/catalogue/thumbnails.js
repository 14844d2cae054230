// Small pictures of the papers' figures, solved as they scroll into sight.
import { chosenPlot, distributionChart, plotsOf } from "../charts/distribution.js";
import { h } from "../dom.js";
import { isDark } from "../theme.js";
import { draw } from "../wasm.js";
import { runSweep } from "../work/sweep.js";

const THUMBNAIL_POINTS = 5;
/** In CSS pixels. */
const SIZE = { width: 260, height: 120, font: 11 };
/** @type {Map<string, Chart>} */
const chartsByTitle = new Map();

/**
 * A few of a grid's points.
 * @param {Grid} grid
 * @returns {Grid}
 */
const coarse = (grid) =>
  grid.values
    ? { ...grid, values: grid.values.slice(0, THUMBNAIL_POINTS) }
    : { ...grid, points: Math.min(grid.points ?? 2, THUMBNAIL_POINTS) };

/**
 * @param {import("../app.js").App} app
 * @param {View} view
 * @param {Job} job
 * @param {(chart: Chart) => void} show
 */
async function solveThumbnail(app, view, job, show) {
  if (view.sweep && view.tab === "sweep") {
    const sweep = { ...view.sweep, x: coarse(view.sweep.x), simulate: false };
    return runSweep(app, { ...view, sweep }, job, show);
  }
  const scenarios = [view, ...(view.pins ?? [])].map(({ scenario }) => scenario);
  const solve = async (/** @type {Json} */ scenario) => ({ name: "", scenario, ...(await app.solve(scenario, job)) });
  const results = await Promise.all(scenarios.map(solve));
  const plot = chosenPlot(plotsOf(app.modelOf(view.scenario, results[0].outline), results[0].report), view);
  if (plot) show(distributionChart(plot, results, { curve: view.plot }).chart);
}

/** @param {HTMLCanvasElement} canvas @param {View} view @param {Chart} chart */
function paint(canvas, view, chart) {
  const pixels = (/** @type {number} */ length) => Math.round(length * devicePixelRatio);
  const look = {
    width: pixels(SIZE.width),
    height: pixels(SIZE.height),
    font: pixels(SIZE.font),
    dark: isDark(),
    bare: true,
  };
  const y = { ...chart.y, log: view.log ?? chart.y.log };
  draw(canvas, { ...chart, y }, look);
}

/**
 * A sweep is drawn as its points arrive.
 * @param {import("../app.js").App} app
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {AbortSignal} signal
 */
async function solveAndPaint(app, canvas, view, signal) {
  await app.loadAllModels();
  const title = view.title ?? "";
  let chart = chartsByTitle.get(title);
  if (!chart) {
    await solveThumbnail(app, view, { signal }, (partial) => {
      paint(canvas, view, partial);
      chart = partial;
    });
  }
  if (chart) {
    paint(canvas, view, chart);
    chartsByTitle.set(title, chart);
  }
  canvas.dataset.drawn = "";
}

/**
 * Returns a function that makes a view's canvas. Those in sight are solved one after another.
 * @param {import("../app.js").App} app
 * @param {AbortSignal} signal Ends all its work.
 */
export function thumbnailer(app, signal) {
  /** @type {WeakMap<Element, () => Promise<void>>} */
  const painters = new WeakMap();
  let queue = Promise.resolve();
  const observer = new IntersectionObserver((seen) => {
    for (const { target } of seen.filter(({ isIntersecting }) => isIntersecting)) {
      observer.unobserve(target);
      // A thumbnail that fails stays blank; its figure says why when it is opened.
      queue = queue.then(painters.get(target)).catch(() => {});
    }
  });
  signal.addEventListener("abort", () => observer.disconnect());
  return (/** @type {View} */ view) => {
    const canvas = h("canvas", { "aria-hidden": "true" });
    painters.set(canvas, () => solveAndPaint(app, canvas, view, signal));
    observer.observe(canvas);
    return canvas;
  };
}

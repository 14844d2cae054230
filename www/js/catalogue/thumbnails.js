// Small pictures of the papers' figures, solved as they scroll into sight.
import { chosenPlot, distributionChart, plotsOf } from "../charts/distribution.js";
import { h } from "../dom.js";
import { isDark } from "../theme.js";
import { draw } from "../wasm.js";
import { runSweep } from "../work/sweep.js";

const THUMBNAIL_POINTS = 5;
/** @type {Map<string, Chart>} */
const thumbnails = new Map();

/** A few of a grid's points. @param {Grid} grid @returns {Grid} */
const coarse = (grid) =>
  grid.values
    ? { ...grid, values: grid.values.slice(0, THUMBNAIL_POINTS) }
    : { ...grid, points: Math.min(grid.points ?? 2, THUMBNAIL_POINTS) };

/** @param {import("../app.js").App} app @param {View} view @param {Job} job @param {(chart: Chart) => void} show */
async function solveThumbnail(app, view, job, show) {
  if (view.sweep && view.tab === "sweep")
    return runSweep(app, { ...view, sweep: { ...view.sweep, x: coarse(view.sweep.x), simulate: false } }, job, show);
  const results = await Promise.all(
    [view, ...(view.pins ?? [])].map(async ({ scenario }) => ({
      name: "",
      scenario,
      ...(await app.solve(scenario, job)),
    })),
  );
  const plot = chosenPlot(plotsOf(app.modelOf(view.scenario, results[0].outline), results[0].report), view);
  if (plot) show(distributionChart(plot, results, { curve: view.plot }).chart);
}

/** Returns what makes a view's canvas. @param {import("../app.js").App} app @param {AbortSignal} signal Ends all its work. */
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
    const [canvas, key] = [h("canvas", { "aria-hidden": "true" }), view.title ?? ""];
    const paint = (/** @type {Chart} */ chart) => {
      const [width, height, font] = [260, 120, 11].map((length) => Math.round(length * devicePixelRatio));
      const y = { ...chart.y, log: view.log ?? chart.y.log };
      draw(canvas, { ...chart, y }, { width, height, font, dark: isDark(), bare: true });
      return chart;
    };
    painters.set(canvas, async () => {
      await app.loadAllModels();
      let chart = thumbnails.get(key);
      if (!chart) await solveThumbnail(app, view, { signal }, (partial) => (chart = paint(partial)));
      if (chart) thumbnails.set(key, paint(chart));
      canvas.dataset.drawn = "";
    });
    observer.observe(canvas);
    return canvas;
  };
}

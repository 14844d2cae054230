// The papers' figures as live examples. Thumbnails are solved as they scroll into sight.
import { chosenPlot, distributionChart, plotsOf } from "../charts/distribution.js";
import { loadContent } from "../assets.js";
import { h } from "../dom.js";
import { isDark } from "../theme.js";
import { checked } from "../view.js";
import { draw } from "../wasm.js";
import { runSweep } from "../work/sweep.js";
import { showDialog } from "./dialog.js";

/** @typedef {{ figure: string, title: string, note: string, view: View }} Entry */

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
  const model = app.modelOf(view.scenario);
  if (view.sweep && view.tab === "sweep")
    return runSweep(app, { ...view, sweep: { ...view.sweep, x: coarse(view.sweep.x), simulate: false } }, job, show);
  const results = await Promise.all(
    [view, ...(view.pins ?? [])].map(async ({ scenario }) => ({
      name: "",
      scenario,
      ...(await app.solve(scenario, job)),
    })),
  );
  const plot = chosenPlot(plotsOf(model, results[0].report), view);
  if (plot) show(distributionChart(plot, results, { curve: view.plot }).chart);
}

/** @param {import("../app.js").App} app */
export async function showGallery(app) {
  /** @type {{ source: string, cite: string, entries: Entry[] }[]} */
  const papers = await loadContent("gallery");
  showDialog(
    "Examples",
    ({ attempt, close, signal }) => {
      /** @type {Map<Element, () => Promise<void>>} */
      const painters = new Map();
      let queue = Promise.resolve();
      const observer = new IntersectionObserver((seen) => {
        for (const { target } of seen.filter(({ isIntersecting }) => isIntersecting)) {
          observer.unobserve(target);
          // A thumbnail that fails stays blank; its example says why when it is opened.
          queue = queue.then(painters.get(target)).catch(() => {});
        }
      });
      signal.addEventListener("abort", () => observer.disconnect());

      /** @param {Entry} entry @param {string} cite */
      const card = ({ figure, title, note, view }, cite) => {
        const canvas = h("canvas", { "aria-hidden": "true" });
        const whole = checked({
          ...view,
          version: 1,
          title: `${title} (${[cite, figure].filter(Boolean).join(", ")})`,
          note,
        });
        const paint = (/** @type {Chart} */ chart) => {
          const size = {
            width: Math.round(260 * devicePixelRatio),
            height: Math.round(120 * devicePixelRatio),
            font: 11 * devicePixelRatio,
          };
          draw(
            canvas,
            { ...chart, y: { ...chart.y, log: view.log ?? chart.y.log } },
            { ...size, dark: isDark(), bare: true },
          );
          return chart;
        };
        painters.set(canvas, async () => {
          let chart = thumbnails.get(whole.title ?? "");
          if (!chart) await solveThumbnail(app, whole, { signal }, (partial) => (chart = paint(partial)));
          if (chart) thumbnails.set(whole.title ?? "", paint(chart));
          canvas.dataset.drawn = "";
        });
        observer.observe(canvas);
        const open = () => {
          close();
          attempt(() => app.open(whole));
        };
        return h(
          "button",
          { type: "button", class: "card", onclick: open },
          canvas,
          h("strong", {}, figure ? `${figure}: ${title}` : title),
          h("span", {}, note),
        );
      };
      return papers.map(({ source, cite, entries }) =>
        h(
          "section",
          {},
          h("h3", {}, source),
          h(
            "div",
            { class: "cards" },
            entries.map((entry) => card(entry, cite)),
          ),
        ),
      );
    },
    "wide",
  );
}

// The buttons that choose which distribution a tab shows.
import { h, refill, select, toggle } from "../dom.js";
import { CHART_RESET } from "../view.js";
import { chosenPlot, nameOfPlot } from "./distribution.js";

/** @param {App} app */
export function plotPicker(app) {
  const element = h("div", { class: "segments", role: "group", "aria-label": "What to chart" });
  /** @param {string} plot */
  const choose = (plot) => app.store.change({ plot, ...CHART_RESET });
  /**
   * Offers `plots`, and returns the chosen one.
   * @param {Plot[]} plots
   * @param {{ isOverlay?: boolean }} [options] An overlay has room for one curve of a plot, so it gets a menu of them.
   */
  const update = (plots, { isOverlay = false } = {}) => {
    const chosen = chosenPlot(plots, app.view);
    const needsMenu = isOverlay && chosen && chosen.curves.length > 1;
    refill(element, [plots, app.view.plot, isOverlay], () => [
      plots.map((plot) => toggle(plot.title, plot === chosen, () => choose(nameOfPlot(plot)))),
      needsMenu && select(chosen.curves, app.view.plot, choose, { "aria-label": "Curve" }),
    ]);
    return chosen;
  };
  return { element, update };
}

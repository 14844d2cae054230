// The buttons that choose which distribution a tab shows.
import { h, refill, select, toggle } from "../dom.js";
import { CHART_RESET } from "../view.js";
import { chosenPlot } from "./distribution.js";

/** @param {import("../app.js").App} app */
export function plotPicker(app) {
  const element = h("div", { class: "segments", role: "group", "aria-label": "Distribution" });
  /** @param {string} plot */
  const choose = (plot) => app.store.change({ plot, ...CHART_RESET });
  /** Shows `plots`, and returns the chosen one. An overlay has room for one of its curves, so it gets a menu of them. @param {Plot[]} plots */
  const update = (plots, isOverlay = false) => {
    const plot = chosenPlot(plots, app.view);
    refill(element, [plots, app.view.plot, isOverlay], () => [
      plots.map((own) => toggle(own.title, own === plot, () => choose(own.curves[0][0]))),
      isOverlay &&
        plot &&
        plot.curves.length > 1 &&
        select(plot.curves, app.view.plot, choose, { "aria-label": "Curve" }),
    ]);
    return plot;
  };
  return { element, update };
}

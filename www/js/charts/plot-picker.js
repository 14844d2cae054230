// The buttons that choose which distribution a tab shows.
import { h, refill, toggle } from "../dom.js";
import { CHART_RESET } from "../view.js";
import { chosenPlot } from "./distribution.js";

/** @param {import("../app.js").App} app */
export function plotPicker(app) {
  const element = h("div", { class: "segments", role: "group", "aria-label": "Distribution" });
  /** Shows `plots`, and returns the chosen one. An overlay has room for one curve of a plot, so each gets a button. @param {Plot[]} plots */
  const update = (plots, isOverlay = false) => {
    const plot = chosenPlot(plots, app.view);
    const choices = plots.flatMap(({ title, curves }) =>
      isOverlay && curves.length > 1
        ? curves.map(([name, label]) => [name, `${title}: ${label.toLowerCase()}`])
        : [[curves[0][0], title]],
    );
    const chosen = choices.some(([name]) => name === app.view.plot) ? app.view.plot : plot?.curves[0][0];
    refill(element, [choices, chosen], () =>
      choices.map(([name, label]) =>
        toggle(label, name === chosen, () => app.store.change({ plot: name, ...CHART_RESET })),
      ),
    );
    return plot;
  };
  return { element, update };
}

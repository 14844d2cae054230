// The sketch of the queue above the form, and the large one that covers the results while a class guesses.
import { ChangeDetector } from "./changes.js";
import { SceneCanvas } from "./charts/scene.js";
import { button, h } from "./dom.js";
import { pretty } from "./format.js";

/**
 * Kendall's notation with the size of the chain and the load, such as "M/M/1, load 0.8".
 * @param {Outline} outline
 * @param {Result | undefined} report
 * @param {boolean | undefined} isQuestion The load is left out, since it may be the answer.
 */
function captionOf({ notation, load }, report, isQuestion) {
  const states = report?.chain?.size;
  const statesText = states ? `, ${states.toLocaleString("en")} state${states > 1 ? "s" : ""}` : "";
  const loadText = load && !isQuestion ? `, load ${pretty(load, 3)}` : "";
  return notation + statesText + loadText;
}

/** @param {App} app */
export function createSketch(app) {
  const small = new SceneCanvas();
  const large = new SceneCanvas();
  const caption = h("p", { class: "notation" });
  const reveal = button("Show the results", () => app.store.change({ hidden: false }));
  const changes = new ChangeDetector();
  const update = () => {
    const { view, outline, solved } = app;
    // A lesson has its own button for this.
    reveal.hidden = Boolean(view.lesson);
    if (!changes.hasChanged([outline, view.hidden])) return;
    const report = solved?.outline === outline ? solved?.report : undefined;
    small.sketch(outline, report, view.hidden);
    if (view.hidden) large.sketch(outline, report, view.hidden);
    caption.textContent = outline ? captionOf(outline, report, view.hidden) : "";
  };
  return {
    element: h("div", { class: "sketch" }, small.element, caption),
    cover: h("div", { class: "cover" }, large.element, reveal),
    update,
  };
}

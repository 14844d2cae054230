// A chart on a canvas that stays sharp at any size and pixel ratio.
import { h } from "../dom.js";
import { isDark, onRepaint } from "../theme.js";
import { draw } from "../wasm.js";
import { Readout } from "./readout.js";

export class ChartCanvas {
  canvas = h("canvas", { role: "img", tabindex: 0, "aria-label": "Chart" });
  #readout;
  element = h("div", { class: "canvas" }, this.canvas);
  /** @type {Chart | undefined} */
  #chart;
  /** @type {Frame | undefined} */
  frame;
  /** Kept from the last resize, so that drawing forces no layout. */
  #size = { width: 0, height: 0, font: 16 };

  /** @param {import("./readout.js").Pick} [pick] */
  constructor(pick) {
    this.#readout = new Readout(this.canvas, pick);
    this.element.append(this.#readout.element);
    onRepaint(this.element, () => {
      const { clientWidth: width, clientHeight: height } = this.element;
      const font = Math.min(
        parseFloat(getComputedStyle(this.element).fontSize),
        Math.max(11, width / 27),
        Math.max(11, height / 15),
      );
      this.#size = { width, height, font };
      this.#paint();
    });
  }

  /** @param {Chart} chart */
  show(chart) {
    this.#chart = chart;
    const labels = chart.series.map(({ label }) => label).filter(Boolean);
    this.canvas.setAttribute(
      "aria-label",
      `${(chart.heat ?? chart.y).title} against ${chart.x.title}. ${labels.slice(0, 9).join("; ")}`,
    );
    this.#paint();
  }

  clear() {
    [this.#chart, this.frame] = [undefined, undefined];
    this.canvas.getContext("2d")?.clearRect(0, 0, this.canvas.width, this.canvas.height);
    this.canvas.setAttribute("aria-label", "Chart");
    this.#readout.forget();
  }

  #paint() {
    const [width, height] = [this.#size.width, this.#size.height].map((length) =>
      Math.round(length * devicePixelRatio),
    );
    if (!this.#chart || !width || !height) return;
    this.frame = draw(this.canvas, this.#chart, {
      width,
      height,
      font: this.#size.font * devicePixelRatio,
      dark: isDark(),
    });
    this.#readout.follow(this.#chart, this.frame);
  }
}

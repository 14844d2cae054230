// A chart on a canvas that stays sharp at any size and pixel ratio.
import { h } from "../dom.js";
import { isDark, onRepaint } from "../theme.js";
import { draw } from "../wasm.js";
import { Readout } from "./readout.js";

/** Text shrinks so that a chart is this many em wide and high, but not below `LEAST_FONT` pixels. */
const LEAST_SIZE = { width: 27, height: 15 };
const LEAST_FONT = 11;
/** A screen reader is told the labels of this many series. */
const MOST_SPOKEN_LABELS = 9;

/** @param {HTMLElement} element */
function sizeOf(element) {
  const { clientWidth: width, clientHeight: height } = element;
  const fontThatFits = Math.max(LEAST_FONT, Math.min(width / LEAST_SIZE.width, height / LEAST_SIZE.height));
  return { width, height, font: Math.min(parseFloat(getComputedStyle(element).fontSize), fontThatFits) };
}

/** @param {Chart} chart */
function chartInWords({ x, y, heat, series }) {
  const labels = series.map(({ label }) => label).filter(Boolean);
  return `${(heat ?? y).title} against ${x.title}. ${labels.slice(0, MOST_SPOKEN_LABELS).join("; ")}`;
}

export class ChartCanvas {
  #canvas = h("canvas", { role: "img", tabindex: 0, "aria-label": "Chart" });
  element = h("div", { class: "canvas" }, this.#canvas);
  /**
   * Where the data was last drawn.
   * @type {Frame | undefined}
   */
  frame;
  #readout;
  /** @type {Chart | undefined} */
  #chart;
  /** In CSS pixels. It is kept from the last resize, so that drawing forces no layout. */
  #size = { width: 0, height: 0, font: 16 };

  /** @param {import("./readout.js").OnPick} [onPick] */
  constructor(onPick) {
    this.#readout = new Readout(this.#canvas, onPick);
    this.element.append(this.#readout.element);
    onRepaint(this.element, () => {
      this.#size = sizeOf(this.element);
      this.#paint();
    });
  }

  /** @param {Chart} chart */
  show(chart) {
    this.#chart = chart;
    this.#canvas.setAttribute("aria-label", chartInWords(chart));
    this.#paint();
  }

  clear() {
    this.#chart = undefined;
    this.frame = undefined;
    this.#canvas.getContext("2d")?.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
    this.#canvas.setAttribute("aria-label", "Chart");
    this.#readout.forget();
  }

  #paint() {
    const width = Math.round(this.#size.width * devicePixelRatio);
    const height = Math.round(this.#size.height * devicePixelRatio);
    if (!this.#chart || !width || !height) return;
    const font = this.#size.font * devicePixelRatio;
    this.frame = draw(this.#canvas, this.#chart, { width, height, font, dark: isDark() });
    this.#readout.follow(this.#chart, this.frame);
  }
}

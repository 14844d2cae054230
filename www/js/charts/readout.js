// The values of a chart under the pointer, or at a position chosen with the arrow keys.
import { fill, h } from "../dom.js";
import { pretty } from "../format.js";
import { fractionOf, nearestIndex, nearestValue } from "./axis.js";

/** @typedef {{ x: number, y?: number }} Picked A point as the axes show it. Only a heat map gives `y`. */
/** @typedef {(point: Picked) => void} OnPick */
/** @typedef {{ x: number, y: number }} Position As fractions of the frame, from its bottom left. */

const MOST_LINES = 12;
/** A series is read out if it has a point within this fraction of the axis from the rule. */
const NEAR_RULE = 0.01;
/** A click still counts this far outside the frame, as a fraction of it. */
const CLICK_MARGIN = 0.02;
/** Between the rule and the box of values, in device pixels. */
const BOX_OFFSET = 10;

/** @param {number} devicePixels */
const cssLength = (devicePixels) => `${devicePixels / devicePixelRatio}px`;

/** @param {Position} position */
const isInFrame = ({ x, y }) => Math.min(x, y) >= -CLICK_MARGIN && Math.max(x, y) <= 1 + CLICK_MARGIN;

/**
 * A point's value with its confidence interval, or the reason why it is missing.
 * @param {Series} series
 * @param {number} index
 */
function valueText({ y, band, notes }, index) {
  const value = y[index];
  if (value === null) return notes?.[index] ?? "–";
  const interval = band?.[index];
  if (!interval) return pretty(value, 5);
  const [low, high] = interval;
  const halfWidth = (high - low) / 2;
  return `${pretty(value, 5, halfWidth)} (${pretty(low, 3, halfWidth)} to ${pretty(high, 3, halfWidth)})`;
}

/**
 * One line of the readout, or null if the series has no point near `x`.
 * @param {Chart} chart
 * @param {Series} series
 * @param {Scale} scale
 * @param {number} x
 */
function lineOf(chart, series, scale, x) {
  const fraction = fractionOf(scale, x);
  const index = nearestIndex(series.x, scale, fraction);
  const nearestX = series.x[index];
  if (Math.abs(fractionOf(scale, nearestX) - fraction) > NEAR_RULE) return null;
  const elsewhere = series.y[index] !== null && nearestX !== x && ` at ${pretty(nearestX)}`;
  return h("div", {}, `${series.label || chart.y.title}: `, h("strong", {}, valueText(series, index)), elsewhere);
}

/**
 * The row of a heat map that lies nearest to a height.
 * @param {Chart} chart
 * @param {Frame} frame
 * @param {number} fraction
 */
function nearestRow({ series }, frame, fraction) {
  const heights = series.map(({ row }) => row ?? 0);
  return series[nearestIndex(heights, frame.y, fraction)];
}

/**
 * Only a point of the view's own scenario can be moved to, and not one of a pin.
 * @param {Series} series
 * @param {number} x
 */
const isPickable = (series, x) => !series.owner && (series.y[series.x.indexOf(x)] ?? null) !== null;

export class Readout {
  #rule = h("div", { class: "rule" });
  #box = h("div", { class: "values", "aria-live": "polite" });
  element = h("div", { class: "readout", hidden: true }, this.#rule, this.#box);
  #canvas;
  #onPick;
  /** @type {Position | undefined} */
  #position;
  /** @type {{ chart: Chart, frame: Frame } | undefined} */
  #drawn;
  /**
   * The point that a click would pick.
   * @type {Picked | undefined}
   */
  #pickable;

  /** @param {HTMLCanvasElement} canvas @param {OnPick} [onPick] */
  constructor(canvas, onPick) {
    this.#canvas = canvas;
    this.#onPick = onPick;
    canvas.classList.toggle("pickable", Boolean(onPick));
    canvas.addEventListener("click", () => this.#pick());
    canvas.addEventListener("pointermove", (event) => this.#followPointer(event));
    canvas.addEventListener("pointerdown", (event) => this.#followPointer(event));
    canvas.addEventListener("pointerleave", ({ pointerType }) => {
      // A finger leaves as soon as it is lifted, which is just when the values are read.
      if (pointerType === "mouse") this.#moveTo(undefined);
    });
    canvas.addEventListener("blur", () => this.#moveTo(undefined));
    canvas.addEventListener("keydown", (event) => (event.key === "Enter" ? this.#pick() : this.#followArrow(event)));
  }

  /** @param {Chart} chart @param {Frame} frame */
  follow(chart, frame) {
    this.#drawn = { chart, frame };
    this.#moveTo(this.#position);
  }

  forget() {
    this.#drawn = undefined;
    this.#moveTo(undefined);
  }

  #pick() {
    if (this.#pickable) this.#onPick?.(this.#pickable);
  }

  /** @param {PointerEvent} event */
  #followPointer({ offsetX, offsetY }) {
    if (!this.#drawn) return;
    const { left, right, top, bottom } = this.#drawn.frame;
    this.#moveTo({
      x: (offsetX * devicePixelRatio - left) / (right - left),
      y: (bottom - offsetY * devicePixelRatio) / (bottom - top),
    });
  }

  /**
   * Steps along the points of the first series. The first press only shows the readout.
   * @param {KeyboardEvent} event
   */
  #followArrow(event) {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction || !this.#drawn?.chart.series.length || !this.#canvas.matches(":focus-visible")) return;
    const xs = this.#drawn.chart.series[0].x;
    const scale = this.#drawn.frame.x;
    const index = nearestIndex(xs, scale, this.#position?.x ?? 0);
    const next = xs[this.#position ? index + direction : index];
    if (next !== undefined) this.#moveTo({ x: fractionOf(scale, next), y: 0 });
    event.preventDefault();
  }

  /** @param {Position | undefined} position */
  #moveTo(position) {
    this.#position = position;
    this.#pickable = undefined;
    this.element.hidden = true;
    if (!position || !this.#drawn) return;

    const { chart, frame } = this.#drawn;
    const row = chart.heat ? nearestRow(chart, frame, position.y) : undefined;
    const shown = (row ? [row] : chart.series).filter((series) => series.x.length);
    const nearestOfEach = shown.map((series) => nearestValue(series.x, frame.x, position.x));
    const x = nearestValue(nearestOfEach, frame.x, position.x);
    const fraction = fractionOf(frame.x, x);
    if (!(fraction >= 0 && fraction <= 1)) return;

    const heading = h("div", {}, `${chart.x.title}: `, h("strong", {}, chart.x.names?.[x - 1] ?? pretty(x, 6)));
    const lines = shown.slice(0, MOST_LINES).map((series) => lineOf(chart, series, frame.x, x));
    fill(this.#box, heading, lines);
    if (this.#onPick && isInFrame(position) && shown.some((series) => isPickable(series, x))) {
      this.#pickable = { x, y: row?.row };
      this.#box.append(h("div", { class: "help" }, "Click to move here"));
    }
    this.#place(frame, fraction);
    this.element.hidden = false;
  }

  /**
   * Stands the rule at a fraction of the x axis, and the box on its roomier side.
   * @param {Frame} frame
   * @param {number} fraction
   */
  #place({ left, right, top, bottom }, fraction) {
    const x = left + fraction * (right - left);
    Object.assign(this.#rule.style, { left: cssLength(x), top: cssLength(top), height: cssLength(bottom - top) });
    const side =
      fraction < 0.5
        ? { left: cssLength(x + BOX_OFFSET), right: "auto" }
        : { left: "auto", right: cssLength(this.#canvas.width - x + BOX_OFFSET) };
    Object.assign(this.#box.style, { top: cssLength(top), ...side });
  }
}

// The values under the pointer, or at a place picked with the arrow keys.
import { fill, h } from "../dom.js";
import { pretty } from "../format.js";

/** @param {Scale} scale @param {number} value From 0 to 1 along the axis. */
const shareOf = ({ low, high, log }, value) => ((log ? Math.log10(value) : value) - low) / (high - low);

/** @param {number[]} values @param {Scale} scale @param {number} share */
function nearest(values, scale, share) {
  const distance = (/** @type {number} */ index) => Math.abs(shareOf(scale, values[index]) - share);
  return values.reduce((best, _, index) => (distance(index) < distance(best) ? index : best), 0);
}

/** Takes the point that was clicked, as the axes show it. A heat map also tells its row. @typedef {(x: number, row?: number) => void} Pick */

export class Readout {
  #rule = h("div", { class: "rule" });
  #box = h("div", { class: "values", "aria-live": "polite" });
  element = h("div", { class: "readout", hidden: true }, this.#rule, this.#box);
  /** Shares of the frame, from its bottom left. @type {{ x: number, y: number } | undefined} */
  #at;
  /** @type {{ chart: Chart, frame: Frame } | undefined} */
  #drawn;
  /** The point that is read out, if it has a value. @type {Parameters<Pick> | undefined} */
  #point;

  /** @param {HTMLCanvasElement} canvas @param {Pick} [pick] */
  constructor(canvas, pick) {
    this.canvas = canvas;
    this.pick = pick;
    const take = () => this.#point && pick?.(...this.#point);
    canvas.addEventListener("click", take);
    canvas.addEventListener("keydown", ({ key }) => key === "Enter" && take());
    canvas.classList.toggle("pickable", Boolean(pick));
    const point = (/** @type {PointerEvent} */ { offsetX, offsetY }) => {
      if (!this.#drawn) return;
      const { left, right, top, bottom } = this.#drawn.frame;
      this.#move({
        x: (offsetX * devicePixelRatio - left) / (right - left),
        y: (bottom - offsetY * devicePixelRatio) / (bottom - top),
      });
    };
    canvas.addEventListener("pointermove", point);
    canvas.addEventListener("pointerdown", point);
    canvas.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && this.#move(undefined));
    canvas.addEventListener("blur", () => this.#move(undefined));
    canvas.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!direction || !this.#drawn?.chart.series.length || !canvas.matches(":focus-visible")) return;
      const [{ x }, scale] = [this.#drawn.chart.series[0], this.#drawn.frame.x];
      const value = x[nearest(x, scale, this.#at?.x ?? 0) + (this.#at ? direction : 0)];
      if (value !== undefined) this.#move({ x: shareOf(scale, value), y: 0 });
      event.preventDefault();
    });
  }

  /** @param {Chart} chart @param {Frame} frame */
  follow(chart, frame) {
    this.#drawn = { chart, frame };
    this.#move(this.#at);
  }

  forget() {
    this.#drawn = undefined;
    this.#move(undefined);
  }

  /** @param {{ x: number, y: number } | undefined} at */
  #move(at) {
    [this.#at, this.#point] = [at, undefined];
    this.element.hidden = true;
    if (!at || !this.#drawn) return;
    const { chart, frame } = this.#drawn;
    const row =
      chart.heat &&
      chart.series[
        nearest(
          chart.series.map(({ row }) => row ?? 0),
          frame.y,
          at.y,
        )
      ];
    const shown = (row ? [row] : chart.series).filter(({ x }) => x.length);
    const closest = shown.map(({ x }) => x[nearest(x, frame.x, at.x)]);
    const x = closest[nearest(closest, frame.x, at.x)];
    const share = shareOf(frame.x, x);
    if (!(share >= 0 && share <= 1)) return;
    const line = (/** @type {Series} */ { label, x: xs, y, band, notes }) => {
      const index = nearest(xs, frame.x, share);
      if (Math.abs(shareOf(frame.x, xs[index]) - share) > 0.01) return null;
      const [value, interval] = [y[index], band?.[index]];
      const halfWidth = interval ? (interval[1] - interval[0]) / 2 : 0;
      const ends = interval ? ` (${interval.map((end) => pretty(end, 3, halfWidth)).join(" to ")})` : "";
      const text = value === null ? (notes?.[index] ?? "–") : pretty(value, 5, halfWidth) + ends;
      return h(
        "div",
        {},
        `${label || chart.y.title}: `,
        h("strong", {}, text),
        value !== null && xs[index] !== x && ` at ${pretty(xs[index])}`,
      );
    };
    fill(
      this.#box,
      h("div", {}, `${chart.x.title}: `, h("strong", {}, chart.x.names?.[x - 1] ?? pretty(x, 6))),
      shown.slice(0, 12).map(line),
    );
    const isInside = Math.min(at.x, at.y) >= -0.02 && Math.max(at.x, at.y) <= 1.02;
    if (this.pick && isInside && shown.some((own) => !own.owner && (own.y[own.x.indexOf(x)] ?? null) !== null)) {
      this.#point = [x, row ? row.row : undefined];
      this.#box.append(h("div", { class: "help" }, "Click to move here"));
    }
    const pixels = (/** @type {number} */ device) => `${device / devicePixelRatio}px`;
    const left = frame.left + share * (frame.right - frame.left);
    Object.assign(this.#rule.style, {
      left: pixels(left),
      top: pixels(frame.top),
      height: pixels(frame.bottom - frame.top),
    });
    const side =
      share < 0.5
        ? { left: pixels(left + 10), right: "auto" }
        : { left: "auto", right: pixels(this.canvas.width - left + 10) };
    Object.assign(this.#box.style, { top: pixels(frame.top), ...side });
    this.element.hidden = false;
  }
}

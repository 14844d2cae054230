// A heat map of a chain's joint distribution, with a dot that follows the simulated state across it.
import { h } from "../dom.js";
import { fractionOf } from "./axis.js";
import { ChartCanvas } from "./canvas.js";
import { heatChart } from "./distribution.js";
import { clamp } from "./geometry.js";

/**
 * The CSS position of a value on an axis. A value outside the axis stands at its end.
 * @param {Scale} scale
 * @param {number} value
 * @param {number} lowEnd In device pixels.
 * @param {number} highEnd
 */
function positionOf(scale, value, lowEnd, highEnd) {
  const fraction = clamp(fractionOf(scale, value), 0, 1);
  return `${(lowEnd + fraction * (highEnd - lowEnd)) / devicePixelRatio}px`;
}

export class HeatWalk {
  #canvas = new ChartCanvas();
  #dot = h("div", { class: "walker" });
  element = this.#canvas.element;
  /** @type {ChainView | undefined} */
  #chain;

  constructor() {
    this.element.hidden = true;
    this.element.classList.add("roomy");
    this.element.append(this.#dot);
  }

  /** @param {ChainView} chain @param {number[]} state */
  show(chain, [x, y]) {
    if (chain !== this.#chain) {
      this.#chain = chain;
      this.#canvas.show(heatChart(chain, "simulated"));
    }
    const { frame } = this.#canvas;
    if (!frame) return;
    this.#dot.style.left = positionOf(frame.x, x, frame.left, frame.right);
    this.#dot.style.top = positionOf(frame.y, y, frame.bottom, frame.top);
  }
}

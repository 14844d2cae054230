// A heat map of two variables, with a dot that walks on it.
import { h } from "../dom.js";
import { ChartCanvas } from "./canvas.js";
import { heatChart } from "./distribution.js";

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
  show(chain, state) {
    if (chain !== this.#chain) this.#canvas.show(heatChart((this.#chain = chain), "simulated"));
    const { frame } = this.#canvas;
    if (!frame) return;
    /** @type {(scale: Scale, value: number, from: number, to: number) => string} */
    const place = ({ low, high }, value, from, to) =>
      `${(from + Math.min(Math.max((value - low) / (high - low), 0), 1) * (to - from)) / devicePixelRatio}px`;
    this.#dot.style.left = place(frame.x, state[0], frame.left, frame.right);
    this.#dot.style.top = place(frame.y, state[1], frame.bottom, frame.top);
  }
}

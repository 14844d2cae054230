// The slider that chooses one time of a transient solution, with its Play button and its clock.
import { button, h } from "../../dom.js";

const FRAME_MS = 80;
/** The first view is one part in this many along, since at time 0 there is nothing to see. */
const OPENING_PART = 20;

export class Timeline {
  #slider = h("input", { type: "range", min: 0, "aria-label": "Time" });
  #clock = h("output", { class: "clock", "aria-live": "off" });
  #playButton = button("Play", () => this.togglePlay());
  elements = [this.#playButton, h("div", { class: "grow" }, this.#slider), this.#clock];
  /** The index of the last time. */
  lastFrame = 0;
  #timer = 0;
  #app;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#slider.addEventListener("input", () => this.#goTo(Number(this.#slider.value)));
  }

  /** The index of the chosen time. */
  get frame() {
    return Math.min(this.#app.view.frame ?? Math.ceil(this.lastFrame / OPENING_PART), this.lastFrame);
  }

  /** @param {string} timeText */
  show(timeText) {
    this.#slider.max = String(this.lastFrame);
    this.#slider.value = String(this.frame);
    this.#slider.setAttribute("aria-valuetext", timeText);
    this.#clock.textContent = timeText;
  }

  togglePlay() {
    if (this.#timer) return this.pause();
    if (this.frame === this.lastFrame) this.#goTo(0);
    this.#timer = setInterval(() => this.#advance(), FRAME_MS);
    this.#playButton.textContent = "Pause";
  }

  pause() {
    clearInterval(this.#timer);
    this.#timer = 0;
    this.#playButton.textContent = "Play";
  }

  #advance() {
    if (this.frame < this.lastFrame && !document.hidden) this.#goTo(this.frame + 1);
    else this.pause();
  }

  /** @param {number} frame */
  #goTo(frame) {
    this.#app.store.change({ frame }, "frame");
  }
}

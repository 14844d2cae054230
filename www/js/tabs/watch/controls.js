// The toolbar of the animation: its buttons and its speed.
import { button, h, refill, toggle } from "../../dom.js";
import { SPEEDS, speedOf, stopOfSpeed } from "./pace.js";

/**
 * @typedef {object} Actions
 * @property {() => void} togglePlay
 * @property {() => void} step
 * @property {(steps: number) => void} skip
 * @property {() => void} restart
 */

const SKIPPED_STEPS = 100_000;

/**
 * What one step of the simulation is called.
 * @param {Model} model
 */
export const stepName = ({ time }) => (time === "slots" ? "slot" : "event");

/** @param {App} app @param {Actions} actions */
export function createControls(app, actions) {
  const buttons = h("div", { class: "pinning" });
  const slider = h("input", { type: "range", min: 0, max: SPEEDS.length - 1, "aria-label": "Speed" });
  slider.addEventListener("input", () => app.store.change({ speed: SPEEDS[Number(slider.value)] }, "speed"));
  const speedText = h("output", { class: "clock", "aria-live": "off" });
  const badge = h("span", { class: "badge", "data-accuracy": "simulated" }, "simulated");
  /** @param {{ isPlaying: boolean, canSplit: boolean }} state */
  const update = ({ isPlaying, canSplit }) => {
    const { view, model, store } = app;
    const step = stepName(model);
    refill(buttons, [isPlaying, view.split, canSplit, step], () => [
      button(isPlaying ? "Pause" : "Play", actions.togglePlay, { class: "primary" }),
      button(`One ${step}`, actions.step),
      button("Skip ahead", () => actions.skip(SKIPPED_STEPS), { title: `${SKIPPED_STEPS} ${step}s` }),
      button("Restart", actions.restart),
      canSplit && toggle("Beside smooth traffic", view.split, (split) => store.change({ split })),
    ]);
    const speed = speedOf(view);
    slider.value = String(stopOfSpeed(speed));
    speedText.textContent = `${speed} ${step}s/s`;
    slider.setAttribute("aria-valuetext", speedText.textContent);
  };
  const element = h("div", { class: "toolbar" }, buttons, h("div", { class: "grow" }, slider), speedText, badge);
  return { element, update };
}

// The Distributions tab: the steady-state distributions, with those of the pins over them.
import { h } from "../dom.js";
import { pinButtons } from "../pins.js";
import { Overlay } from "./overlay.js";

/** @param {App} app @returns {Tab} */
export function distributionsTab(app) {
  const overlay = new Overlay(app);
  const pinning = pinButtons(app);
  const toolbar = h("div", { class: "toolbar" }, overlay.picker.element, pinning.element, overlay.figure.tools);
  return {
    element: h("div", { class: "tab follows" }, toolbar, overlay.element),
    update() {
      overlay.update();
      pinning.update();
    },
    chart: () => overlay.figure.chart,
  };
}

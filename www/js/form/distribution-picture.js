// A small plot of the distribution of a service or interarrival time, with its mean and its standard deviation.
import { h, refill } from "../dom.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";
import { Control } from "./control.js";

/** The plot's own coordinates. The style sheet stretches it to fit. */
const WIDTH = 100;
const HEIGHT = 10;
/** The highest point stays just inside the frame. */
const PEAK = 9.5;

/** @param {string} tag @param {Record<string, string>} attributes @param {Element[]} [children] */
function svg(tag, attributes, children = []) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Draws the density as an area, and the mean and any point masses as upright lines.
 * @param {import("../../web.js").Picture} picture
 */
function plotOf({ end, heights, spikes, mean }) {
  const points = heights.map((height, bin) => `${(WIDTH * (bin + 0.5)) / heights.length},${HEIGHT - PEAK * height}`);
  /** @param {number} time @param {number} height */
  const upright = (time, height) => `M${(WIDTH * time) / end},${HEIGHT}v${-PEAK * height}`;
  return svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": "true" }, [
    svg("path", { class: "density", d: points.length ? `M0,${HEIGHT}L${points.join("L")}L${WIDTH},${HEIGHT}z` : "" }),
    svg("path", { class: "mean", d: upright(mean, 1) }),
    svg("path", { class: "spikes", d: spikes.map(([time, height]) => upright(time, height)).join("") }),
  ]);
}

/**
 * The two ends of the time axis, with the moments between them.
 * @param {import("../../web.js").Picture} picture
 * @param {import("../units.js").Scale} scale
 */
function captionOf({ mean, deviation, end }, scale) {
  const text = (/** @type {number} */ time) => (scale.name === "time units" ? pretty(time, 3) : scale.text(time, 3));
  const moments = `Mean ${text(mean)}, deviation ${deviation === null ? "infinite" : text(deviation)}`;
  const parts = ["0", moments, pretty(scale.show(end), 2)].map((part) => h("span", {}, part));
  return h("p", { class: "help" }, parts);
}

/**
 * @param {import("../app.js").App} app
 * @param {Field} field
 * @param {string} pointer The pointer of the distribution's group.
 */
export function distributionPicture(app, field, pointer) {
  const control = new Control(field, `${pointer}/picture`);
  control.element.className = "distribution";
  control.element.removeAttribute("data-field");
  control.onRefresh(() => {
    const isUnreadable = app.refused && !app.refused.isReadable;
    const picture = isUnreadable ? undefined : app.outline?.pictures[pointer];
    const scale = new Units(app.view).ofMeasure("time units");
    refill(control.element, [picture, scale], () => (picture ? [plotOf(picture), captionOf(picture, scale)] : []));
  });
  return control;
}

// A small picture of a distribution of a time, with its mean and its standard deviation.
import { h, refill } from "../dom.js";
import { pretty } from "../format.js";
import { Units } from "../units.js";
import { Control } from "./control.js";

/** @param {string} tag @param {Record<string, string>} attributes @param {Element[]} [children] */
function svg(tag, attributes, children = []) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** On a grid of 100 by 10. @param {import("../../web.js").Picture} picture */
function drawing({ end, heights, spikes, mean }) {
  const points = heights.map((height, part) => `${(100 * (part + 0.5)) / heights.length},${10 - 9.5 * height}`);
  const upright = (/** @type {number} */ time, /** @type {number} */ height) =>
    `M${(100 * time) / end},10v${-9.5 * height}`;
  return svg("svg", { viewBox: "0 0 100 10", preserveAspectRatio: "none", "aria-hidden": "true" }, [
    svg("path", { class: "density", d: points.length ? `M0,10L${points.join("L")}L100,10z` : "" }),
    svg("path", { class: "mean", d: upright(mean, 1) }),
    svg("path", { class: "spikes", d: spikes.map(([time, height]) => upright(time, height)).join("") }),
  ]);
}

/** @param {import("../app.js").App} app @param {Field} field @param {string} pointer Of the distribution's group. */
export function distributionPicture(app, field, pointer) {
  const control = new Control(field, `${pointer}/picture`);
  control.element.className = "distribution";
  control.element.removeAttribute("data-field");
  control.showUnit = () => {
    const picture = app.refused && !app.refused.isReadable ? undefined : app.outline?.pictures[pointer];
    const scale = new Units(app.view).ofMeasure("time units");
    const text = (/** @type {number} */ time) => (scale.name === "time units" ? pretty(time, 3) : scale.text(time, 3));
    refill(control.element, [picture, scale], () => {
      if (!picture) return [];
      const deviation = picture.deviation === null ? "infinite" : text(picture.deviation);
      const words = [`0`, `Mean ${text(picture.mean)}, deviation ${deviation}`, pretty(scale.show(picture.end), 2)];
      return [
        drawing(picture),
        h(
          "p",
          { class: "help" },
          words.map((own) => h("span", {}, own)),
        ),
      ];
    });
  };
  return control;
}

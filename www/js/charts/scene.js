// A picture of the queue: its stations in a row, and the links between them. It is both the sketch and the animation.
import { h } from "../dom.js";
import { onRepaint } from "../theme.js";
import { Pen } from "./pen.js";
import { drawSources, drawStation } from "./scene-parts.js";

const FLIGHT_MS = 320;
/** A drop stays in sight for longer than a packet's flight. */
const DROP_MS = 700;

/** @typedef {import("./pen.js").Spot} Spot */
/** Where a station's packets come in, are served and leave. @typedef {{ entry: Spot, server: Spot, exit: Spot }} Bay */

/** @param {Station} station */
const inWords = ({ name, servers, capacity }) =>
  `${name && `${name}: `}${servers} server${servers > 1 ? "s" : ""}, with ${capacity === null ? "an unlimited queue" : `room for ${capacity} in all`}`;

/** The links that the row does not show by itself. @param {Pen} pen @param {Outline} outline @param {Bay[]} bays @param {Map<number, Spot>} sources Gets the streams that join on the way. */
function drawSideLinks(pen, { links }, bays, sources) {
  const { em, height, line } = pen.look;
  for (const { from, to } of links) {
    if (from.kind === "stream" && to.kind === "station" && to.index > 0) {
      const { entry } = bays[to.index];
      sources.set(from.index, [entry[0], 0.7 * em]);
      pen.line([entry[0], 0.7 * em], entry, line);
      pen.disc([entry[0], 0.7 * em], 0.45 * em, pen.color(from.index), pen.color(from.index));
    }
    const next = to.kind === "station" ? to.index : bays.length;
    if (from.kind !== "station" || next === from.index + 1) continue;
    const { exit } = bays[from.index];
    /** @type {Spot} */
    const below = [exit[0] - em, height - 0.2 * em];
    pen.line([below[0], exit[1]], below, line);
    if (to.kind !== "station") pen.arrowhead(below, line, true);
    else {
      const { entry } = bays[next];
      pen.line(below, [entry[0], below[1]], line);
      pen.line([entry[0], below[1]], entry, line);
    }
  }
}

export class SceneCanvas {
  #canvas = h("canvas", { role: "img", "aria-label": "The queue" });
  element = h("div", { class: "canvas scene" }, this.#canvas);
  /** @type {{ outline: Outline, scene?: Scene } | undefined} */
  #shown;
  /** @type {(SceneEvent & { since: number })[]} */
  #flights = [];
  #look = { width: 0, height: 0, em: 16, ink: "", muted: "", line: "", paper: "", bad: "", streams: [""] };

  constructor() {
    onRepaint(this.element, () => {
      const style = getComputedStyle(this.element);
      const color = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
      const { clientWidth: width, clientHeight: height } = this.element;
      const em = Math.min(parseFloat(style.fontSize), width / 27, height / 6);
      const streams = Array.from({ length: 8 }, (_, index) => color(`series-${index}`));
      this.#look = {
        width,
        height,
        em,
        ink: color("ink"),
        muted: color("muted"),
        line: color("line"),
        paper: color("paper"),
        bad: color("bad"),
        streams,
      };
      this.#paint();
    });
  }

  /** @param {Outline} outline @param {Scene} [scene] Without one, the picture is a sketch. @param {SceneEvent[]} [events] To be shown in flight. */
  show(outline, scene, events = []) {
    const now = performance.now();
    this.#flights = [
      ...this.#flights.filter(({ since }) => now - since < DROP_MS),
      ...events.map((event) => ({ ...event, since: now })),
    ].slice(-40);
    this.#shown = { outline, scene };
    const stations = outline.stations.map(inWords).join("; ");
    this.#canvas.setAttribute("aria-label", `${outline.streams.join(", ")} feeding ${stations}`);
    this.#paint();
  }

  clear() {
    this.#shown = undefined;
    this.#canvas.getContext("2d")?.clearRect(0, 0, this.#look.width, this.#look.height);
  }

  #paint() {
    const { width, height } = this.#look;
    const context = this.#canvas.getContext("2d");
    if (!this.#shown || !context || !width || !height) return;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (this.#canvas.width !== across || this.#canvas.height !== down)
      [this.#canvas.width, this.#canvas.height] = [across, down];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    const { outline, scene } = this.#shown;
    const count = outline.stations.length;
    const em = Math.min(this.#look.em, width / (14 + 13 * count));
    const pen = new Pen(context, { ...this.#look, em });
    const [left, middle] = [Math.max((0.24 * width) / count, 9.5 * em), height / 2 - 0.3 * em];
    const entersFirst = (/** @type {number} */ stream) =>
      outline.links.some(
        ({ from, to }) => from.kind === "stream" && from.index === stream && to.kind === "station" && to.index === 0,
      );
    const sources = drawSources(pen, outline, scene, [left, middle], entersFirst);
    const bays = outline.stations.map((station, index) => {
      const [entry, exit] = [index, index + 1].map(
        (edge) => /** @type {Spot} */ ([left + (edge * (width - left)) / count, middle]),
      );
      return { entry, exit, server: drawStation(pen, station, scene?.stations[index], entry, exit[0]) };
    });
    drawSideLinks(pen, outline, bays, sources);
    this.#drawFlights(pen, sources, bays);
  }

  /** @param {Pen} pen @param {Map<number, Spot>} sources @param {Bay[]} bays */
  #drawFlights(pen, sources, bays) {
    const { height, em, bad } = pen.look;
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    for (const { kind, station, stream, since } of this.#flights) {
      const { entry, server, exit } = bays[station] ?? bays[0];
      const share = (performance.now() - since) / (kind === "drop" ? DROP_MS : FLIGHT_MS);
      if (share >= 1 || kind === "switch" || (isStill && kind !== "drop")) continue;
      /** @type {Spot[]} */
      const [from, to] =
        kind === "arrive"
          ? [sources.get(stream) ?? entry, entry]
          : kind === "depart"
            ? [server, exit]
            : [entry, [entry[0], height - em]];
      const along = isStill ? 0.8 : kind === "drop" ? 0.25 + 0.75 * share : share;
      const [x, y] = [0, 1].map((axis) => from[axis] + along * (to[axis] - from[axis]));
      pen.context.fillStyle = pen.color(stream);
      pen.context.fillRect(x - 0.35 * em, y - 0.35 * em, 0.7 * em, 0.7 * em);
      for (const slant of kind === "drop" ? [-0.6, 0.6] : [])
        pen.line([x - 0.6 * em, y - slant * em], [x + 0.6 * em, y + slant * em], bad);
    }
  }
}

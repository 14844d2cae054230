// A picture of the queue with its packets in flight. It is both the sketch and the animation.
import { h } from "../dom.js";
import { pretty } from "../format.js";
import { onRepaint } from "../theme.js";
import { isSame } from "../view.js";
import { drawDiagram } from "./diagram.js";
import { along } from "./layout.js";
import { drawQueue } from "./one-station.js";
import { Pen } from "./pen.js";
import { routingInWords } from "./routing.js";
import { drawStates } from "./states.js";

const FLIGHT_MS = 320;
/** A drop stays in sight for longer than a packet's flight. */
const DROP_MS = 700;
const MOST_SKETCHED_STATES = 24;

/** @param {Station} station */
const inWords = ({ name, servers, capacity }) =>
  !servers
    ? `${name}: a delay`
    : `${name && `${name}: `}${servers} server${servers > 1 ? "s" : ""}, with ${capacity === null ? "an unlimited queue" : `room for ${capacity} in all`}`;

export class SceneCanvas {
  #canvas = h("canvas", { role: "img", "aria-label": "The queue" });
  element = h("div", { class: "canvas scene" }, this.#canvas);
  /** @type {{ outline: Outline, scene?: Scene, loads?: import("./diagram.js").Loads } | undefined} */
  #shown;
  /** Shown in place of stations. @type {{ chain: ChainView, present?: number[] } | undefined} */
  #states;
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
    this.#states = undefined;
    const now = performance.now();
    this.#flights = [
      ...this.#flights.filter(({ since }) => now - since < DROP_MS),
      ...events.map((event) => ({ ...event, since: now })),
    ].slice(-40);
    this.#shown = { outline, scene };
    this.element.classList.toggle("roomy", outline.stations.length > 1 || Boolean(scene?.stations[0].jobs));
    const stations = outline.stations.map(inWords).join("; ");
    this.#canvas.setAttribute(
      "aria-label",
      `${outline.streams.join(", ")} feeding ${stations}${routingInWords(outline)}`,
    );
    this.#paint();
  }

  /** Shows how busy each station is, and which is the bottleneck. @param {Outline} outline @param {Result} report */
  showLoads(outline, { series, measures, bottleneck }) {
    this.#states = undefined;
    const shares = series?.station_utilization ?? [];
    this.#shown = {
      outline,
      loads: {
        shares,
        numbers: series?.station_mean_number ?? [],
        bottleneck: shares.indexOf(measures.bottleneck_utilization),
      },
    };
    const told = outline.stations.map(({ name, servers }, index) =>
      servers ? `${name} is ${pretty(100 * shares[index], 3)}% busy` : `${name} is a delay`,
    );
    this.#canvas.setAttribute(
      "aria-label",
      `${told.join("; ")}${bottleneck ? `. The bottleneck is ${bottleneck}` : ""}${routingInWords(outline)}`,
    );
    this.#paint();
  }

  /** @param {ChainView} chain @param {number[]} [present] The state that a walk is in. @param {boolean} [isQuestion] Leaves the probabilities out. */
  showStates(chain, present, isQuestion) {
    const states = isQuestion ? chain.states.map((state) => ({ ...state, probability: 0 })) : chain.states;
    this.#states = { chain: { ...chain, states }, present };
    const told = states
      .slice(0, 12)
      .map(({ name, probability }) => (isQuestion ? name : `${name} has ${pretty(probability, 3)}`));
    this.#canvas.setAttribute(
      "aria-label",
      `The ${chain.size} states of ${chain.variables.join(", ")}. ${told.join("; ")}`,
    );
    this.element.classList.toggle("roomy", Boolean(present));
    this.#paint();
  }

  /** The stations, or for a model with none its states if they are few. Hidden if there is neither. @param {Outline | undefined} outline @param {Result | undefined} report @param {boolean} [isQuestion] */
  sketch(outline, report, isQuestion) {
    const chain = report?.chain?.states.length && report.chain.size <= MOST_SKETCHED_STATES ? report.chain : undefined;
    this.element.hidden = outline?.stations.length === 0 && !chain;
    const drawn = (/** @type {Outline | undefined} */ own) => [own?.stations, own?.links, own?.streams];
    // Most sliders leave the picture as it is.
    if (!this.#states && this.#shown && isSame(drawn(this.#shown.outline), drawn(outline))) return;
    if (outline?.stations.length) this.show(outline);
    else if (chain) this.showStates(chain, undefined, isQuestion);
    else this.clear();
  }

  clear() {
    [this.#shown, this.#states] = [undefined, undefined];
    this.#canvas.getContext("2d")?.clearRect(0, 0, this.#look.width, this.#look.height);
  }

  #paint() {
    const { width, height } = this.#look;
    const context = this.#canvas.getContext("2d");
    if (!context || !width || !height) return;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (this.#canvas.width !== across || this.#canvas.height !== down)
      [this.#canvas.width, this.#canvas.height] = [across, down];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    if (this.#states) drawStates(new Pen(context, this.#look), this.#states.chain, this.#states.present);
    if (this.#states || !this.#shown) return;
    const { outline, scene, loads } = this.#shown;
    const draw = outline.stations[0].name ? drawDiagram : drawQueue;
    const { pen, wayOf } = draw(new Pen(context, this.#look), outline, scene, loads);
    const { em, bad } = pen.look;
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    for (const flight of this.#flights) {
      const { kind, station, from, stream, since } = flight;
      const share = (performance.now() - since) / (kind === "drop" ? DROP_MS : FLIGHT_MS);
      // A station can be removed while packets are on their way to it.
      const isGone = Math.max(station, from ?? 0) >= outline.stations.length;
      if (share >= 1 || kind === "switch" || (isStill && kind !== "drop") || isGone) continue;
      const [x, y] = along(wayOf(flight), isStill ? 0.8 : kind === "drop" ? 0.25 + 0.75 * share : share);
      pen.context.fillStyle = pen.color(stream);
      pen.context.fillRect(x - 0.35 * em, y - 0.35 * em, 0.7 * em, 0.7 * em);
      for (const slant of kind === "drop" ? [-0.6, 0.6] : [])
        pen.line([x - 0.6 * em, y - slant * em], [x + 0.6 * em, y + slant * em], bad);
    }
  }
}

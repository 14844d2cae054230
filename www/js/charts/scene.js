// The canvas that holds a picture of a queue, a network or a chain. It serves both the sketch and the animation.
import { h } from "../dom.js";
import { onRepaint } from "../theme.js";
import { isSame } from "../view.js";
import { Flights } from "./flights.js";
import { drawNetwork } from "./network.js";
import { drawOneStation } from "./one-station.js";
import { Pen } from "./pen.js";
import { chainInWords, loadsInWords, outlineInWords } from "./scene-words.js";
import { drawStates } from "./states.js";

/** @import { StationLoad } from "./network.js" */
/** @import { SceneLook } from "./pen.js" */

const MOST_SKETCHED_STATES = 24;
/** The style sheet has this many colours for series. */
const SERIES_COLORS = 8;
/** Text shrinks so that a picture is at least this many em wide and high. */
const LEAST_SIZE = { width: 27, height: 6 };

/** @param {HTMLElement} element @returns {SceneLook} */
function lookOf(element) {
  const style = getComputedStyle(element);
  const color = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
  const { clientWidth: width, clientHeight: height } = element;
  return {
    width,
    height,
    em: Math.min(parseFloat(style.fontSize), width / LEAST_SIZE.width, height / LEAST_SIZE.height),
    ink: color("ink"),
    muted: color("muted"),
    line: color("line"),
    paper: color("paper"),
    bad: color("bad"),
    streams: Array.from({ length: SERIES_COLORS }, (_, index) => color(`series-${index}`)),
  };
}

/** @param {Outline} outline @param {Result} report @returns {StationLoad[]} */
function loadsOf({ stations }, { series, measures }) {
  const utilizations = series?.station_utilization ?? [];
  const meanNumbers = series?.station_mean_number ?? [];
  // Two stations can have one name, so the bottleneck is found by its utilization.
  const bottleneck = utilizations.indexOf(measures.bottleneck_utilization);
  return stations.map((_, index) => ({
    utilization: utilizations[index],
    meanNumber: meanNumbers[index],
    isBottleneck: index === bottleneck,
  }));
}

/**
 * The parts of an outline that a sketch shows.
 * @param {Outline | undefined} outline
 */
const sketchedParts = (outline) => [outline?.stations, outline?.links, outline?.streams];

export class SceneCanvas {
  #canvas = h("canvas", { role: "img", "aria-label": "The queue" });
  element = h("div", { class: "canvas scene" }, this.#canvas);
  /** @type {{ outline: Outline, scene?: Scene, loads?: StationLoad[] } | undefined} */
  #stations;
  /**
   * If it is set, it is drawn in place of the stations.
   * @type {{ chain: ChainView, present?: number[] } | undefined}
   */
  #states;
  #flights = new Flights();
  /**
   * Kept from the last resize or change of theme, so that drawing forces no layout.
   * @type {SceneLook | undefined}
   */
  #look;

  constructor() {
    onRepaint(this.element, () => {
      this.#look = lookOf(this.element);
      this.#paint();
    });
  }

  /**
   * Shows the stations with what they hold.
   * @param {Outline} outline
   * @param {Scene} [scene] Without one, the picture is a sketch.
   * @param {SceneEvent[]} [events] Their packets are shown in flight.
   */
  show(outline, scene, events = []) {
    this.#states = undefined;
    this.#stations = { outline, scene };
    this.#flights.launch(events);
    this.element.classList.toggle("roomy", outline.stations.length > 1 || Boolean(scene?.stations[0].jobs));
    this.#canvas.setAttribute("aria-label", outlineInWords(outline));
    this.#paint();
  }

  /**
   * Shows each station's utilization, and which is the bottleneck.
   * @param {Outline} outline
   * @param {Result} report
   */
  showLoads(outline, report) {
    const loads = loadsOf(outline, report);
    this.#states = undefined;
    this.#stations = { outline, loads };
    this.#canvas.setAttribute("aria-label", loadsInWords(outline, loads, report.bottleneck));
    this.#paint();
  }

  /**
   * Shows a chain's state transition diagram.
   * @param {ChainView} chain
   * @param {number[]} [present] The state that the simulation is in.
   * @param {boolean} [isQuestion] Leaves the probabilities out.
   */
  showStates(chain, present, isQuestion) {
    const states = isQuestion ? chain.states.map((state) => ({ ...state, probability: 0 })) : chain.states;
    this.#states = { chain: { ...chain, states }, present };
    this.#canvas.setAttribute("aria-label", chainInWords(chain, isQuestion));
    this.element.classList.toggle("roomy", Boolean(present));
    this.#paint();
  }

  /**
   * Sketches the stations. A model with none shows its states if they are few, and is otherwise hidden.
   * @param {Outline | undefined} outline
   * @param {Result | undefined} report
   * @param {boolean} [isQuestion] Leaves the probabilities out.
   */
  sketch(outline, report, isQuestion) {
    const chain = report?.chain?.states.length && report.chain.size <= MOST_SKETCHED_STATES ? report.chain : undefined;
    this.element.hidden = outline?.stations.length === 0 && !chain;
    // Most sliders leave the picture as it is.
    const shown = !this.#states && this.#stations?.outline;
    if (shown && isSame(sketchedParts(shown), sketchedParts(outline))) return;
    if (outline?.stations.length) this.show(outline);
    else if (chain) this.showStates(chain, undefined, isQuestion);
    else this.clear();
  }

  clear() {
    this.#stations = undefined;
    this.#states = undefined;
    if (this.#look) this.#canvas.getContext("2d")?.clearRect(0, 0, this.#look.width, this.#look.height);
  }

  /** Wipes the canvas and sizes it to the device's pixels. Returns nothing while the canvas has no size. */
  #freshPen() {
    const canvas = this.#canvas;
    const look = this.#look;
    const context = canvas.getContext("2d");
    if (!context || !look?.width || !look.height) return undefined;
    const width = Math.round(look.width * devicePixelRatio);
    const height = Math.round(look.height * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) {
      canvas.width = width;
      canvas.height = height;
    }
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, look.width, look.height);
    return new Pen(context, look);
  }

  #paint() {
    const pen = this.#freshPen();
    if (!pen) return;
    if (this.#states) return drawStates(pen, this.#states.chain, this.#states.present);
    if (!this.#stations) return;
    const { outline, scene, loads } = this.#stations;
    // Only the stations of a path or a network have names.
    const isNetwork = Boolean(outline.stations[0].name);
    const drawing = isNetwork ? drawNetwork(pen, outline, scene, loads) : drawOneStation(pen, outline, scene);
    this.#flights.draw(drawing, outline.stations.length);
  }
}

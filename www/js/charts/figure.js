// A tab's main chart, with its log, table and lock switches and its notes.
import { fill, h, refill, toggle } from "../dom.js";
import { tableOf } from "../wasm.js";
import { ChartCanvas } from "./canvas.js";
import { SceneCanvas } from "./scene.js";
import { tableElement } from "./table.js";

/** Locked axes leave this much room above the data, so that growth can be seen. */
const HEADROOM = 0.1;

export class Figure {
  #canvas = new ChartCanvas();
  /** Made when a result is first drawn as a diagram. @type {SceneCanvas | undefined} */
  #diagram;
  #isDiagram = false;
  #table = h("div", { class: "fills", hidden: true });
  #notes = h("div", { class: "notes" });
  #accuracy = h("span", { class: "badge" });
  #switches = h("div", { class: "switches" });
  /** Goes at the end of the tab's toolbar. */
  tools = h("div", { class: "tools" }, this.#accuracy, this.#switches);
  element = h("div", { class: "figure" }, this.#canvas.element, this.#table, this.#notes);
  /** @type {Chart | undefined} */
  #source;
  /** The chart as it is drawn. @type {Chart | undefined} */
  chart;
  #options = "";

  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.app = app;
    app.onNewSubject(() => this.clear());
  }

  /** @param {string[]} [notes] */
  clear(notes = []) {
    [this.#source, this.chart] = [undefined, undefined];
    this.#canvas.clear();
    this.#diagram?.clear();
    refill(this.#notes, notes, () => notes.map((note) => h("p", {}, note)));
    for (const part of [this.#table, this.#accuracy]) fill(part);
  }

  /** @param {Chart} chart @param {string[]} [notes] @param {Solved} [diagram] Drawn in place of the chart, which stays for tables and exports. */
  show(chart, notes = [], diagram = undefined) {
    [this.#source, this.#options, this.#isDiagram] = [chart, "", Boolean(diagram)];
    if (diagram && !this.#diagram) this.element.prepend((this.#diagram = new SceneCanvas()).element);
    if (diagram?.report.chain) this.#diagram?.showStates(diagram.report.chain);
    else if (diagram) this.#diagram?.showLoads(diagram.outline, diagram.report);
    refill(this.#notes, notes, () => notes.map((note) => h("p", {}, note)));
    [this.#accuracy.textContent, this.#accuracy.dataset.accuracy] = [chart.accuracy, chart.accuracy];
    this.update();
  }

  /** Applies the view's switches. */
  update() {
    const { log, table, lock } = this.app.view;
    const [source, options] = [this.#source, JSON.stringify([log, table, lock])];
    if (!source || options === this.#options) return;
    this.#options = options;
    const isLog = log ?? Boolean((source.heat ?? source.y).log);
    const x = { ...source.x, range: lock?.x ?? source.x.range };
    const chart = source.heat
      ? { ...source, heat: { ...source.heat, log: isLog } }
      : {
          ...source,
          x,
          y: {
            ...source.y,
            log: isLog,
            range: lock?.y ?? (isLog === Boolean(source.y.log) ? source.y.range : undefined),
          },
        };
    this.chart = chart;
    [this.#canvas.element.hidden, this.#table.hidden] = [Boolean(table) || this.#isDiagram, !table];
    if (this.#diagram) this.#diagram.element.hidden = Boolean(table) || !this.#isDiagram;
    fill(this.#table, table && tableElement(tableOf(chart), "The chart's values"));
    if (!table && !this.#isDiagram) this.#canvas.show(chart);
    const { store } = this.app;
    refill(this.#switches, [isLog, table, Boolean(lock), this.#isDiagram], () => [
      !this.#isDiagram && toggle("Log", isLog, (log) => store.change({ log, lock: undefined })),
      toggle("Table", table, (table) => store.change({ table: table || undefined })),
      !this.#isDiagram &&
        toggle("Lock axes", Boolean(lock), (isOn) => store.change({ lock: isOn ? this.#ranges() : undefined })),
    ]);
  }

  #ranges() {
    /** @type {(scale: Scale, room: number) => Interval} */
    const range = ({ low, high, log }, room) => (log ? [10 ** low, 10 ** high] : [low, high + room * (high - low)]);
    const { frame } = this.#canvas;
    return frame && { x: range(frame.x, 0), y: range(frame.y, HEADROOM) };
  }
}

// A tab's main chart, with its log, table and lock switches and its notes.
import { fill, h, refill, toggle } from "../dom.js";
import { tableOf } from "../wasm.js";
import { ChartCanvas } from "./canvas.js";
import { asQuestion, endsOf } from "./question.js";
import { SceneCanvas } from "./scene.js";
import { tableElement } from "./table.js";

/** Locked axes leave this much room above the data, so that growth can be seen. */
const HEADROOM = 0.1;

/** @param {Interval | undefined} range @param {number} factor @returns {Interval | undefined} */
const scaled = (range, factor) => range && [range[0] * factor, range[1] * factor];

export class Figure {
  #canvas;
  /** Made when a result is first drawn as a diagram. @type {SceneCanvas | undefined} */
  #diagram;
  /** What that diagram shows. @type {Solved | undefined} */
  #diagrammed;
  #table = h("div", { class: "fills", hidden: true });
  #notes = h("div", { class: "notes secret" });
  #accuracy = h("span", { class: "badge" });
  #switches = h("div", { class: "switches" });
  /** Goes at the end of the tab's toolbar. */
  tools = h("div", { class: "tools" }, this.#accuracy, this.#switches);
  element = h("div", { class: "figure" }, this.#table, this.#notes);
  /** @type {Chart | undefined} */
  #source;
  /** The chart as it is drawn. @type {Chart | undefined} */
  chart;
  #options = "";

  /** @param {import("../app.js").App} app @param {import("./readout.js").Pick} [pick] */
  constructor(app, pick) {
    this.#canvas = new ChartCanvas(pick);
    this.element.prepend(this.#canvas.element);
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
    [this.#source, this.#options, this.#diagrammed] = [chart, "", diagram];
    if (diagram && !this.#diagram) this.element.prepend((this.#diagram = new SceneCanvas()).element);
    refill(this.#notes, notes, () => notes.map((note) => h("p", {}, note)));
    [this.#accuracy.textContent, this.#accuracy.dataset.accuracy] = [chart.accuracy, chart.accuracy];
    this.update();
  }

  /** Applies the view's switches. */
  update() {
    const { view, store } = this.app;
    const { log, lock, hidden } = view;
    const [table, isDiagram] = [view.table && !hidden, Boolean(this.#diagrammed)];
    const [source, options] = [this.#source, JSON.stringify([log, table, lock, hidden])];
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
            range:
              scaled(lock?.y, source.perLockedUnit ?? 1) ??
              (isLog === Boolean(source.y.log) ? source.y.range : undefined),
          },
        };
    this.chart = chart;
    [this.#canvas.element.hidden, this.#table.hidden] = [Boolean(table) || isDiagram, !table];
    if (this.#diagram) this.#diagram.element.hidden = Boolean(table) || !isDiagram;
    fill(this.#table, table && tableElement(tableOf(chart), "The chart's values"));
    if (this.#diagrammed) this.#drawDiagram(this.#diagrammed, hidden);
    else if (!table) this.#canvas.show(hidden ? asQuestion(chart, view) : chart);
    refill(this.#switches, [isLog, table, Boolean(lock), isDiagram], () => [
      !isDiagram && toggle("Log", isLog, (log) => store.change({ log, lock: undefined })),
      toggle("Table", table, (table) => store.change({ table: table || undefined })),
      !isDiagram &&
        toggle("Lock axes", Boolean(lock), (isOn) => store.change({ lock: isOn ? this.#ranges() : undefined })),
    ]);
  }

  /** @param {Solved} solved @param {boolean | undefined} isQuestion */
  #drawDiagram({ outline, report }, isQuestion) {
    if (report.chain) this.#diagram?.showStates(report.chain, undefined, isQuestion);
    else if (isQuestion) this.#diagram?.show(outline);
    else this.#diagram?.showLoads(outline, report);
  }

  #ranges() {
    const { frame } = this.#canvas;
    if (!frame) return undefined;
    const { low, high, log } = frame.y;
    const y = endsOf({ low, high: log ? high : high + HEADROOM * (high - low), log });
    return { x: endsOf(frame.x), y: scaled(y, 1 / (this.#source?.perLockedUnit ?? 1)) ?? y };
  }
}

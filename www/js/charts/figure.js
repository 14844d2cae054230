// A tab's main chart, with its notes, its accuracy and its switches: Log, Table and Lock axes.
import { fill, h, refill, toggle } from "../dom.js";
import { tableOf } from "../wasm.js";
import { endsOf, scaledRange, withSwitches } from "./axis.js";
import { ChartCanvas } from "./canvas.js";
import { asQuestion } from "./question.js";
import { SceneCanvas } from "./scene.js";
import { tableElement } from "./table.js";

/** A locked linear axis leaves this fraction of room above the data, so that growth can be seen. */
const HEADROOM = 0.1;

export class Figure {
  #app;
  #canvas;
  /**
   * It is made when a result is first drawn as a diagram.
   * @type {SceneCanvas | undefined}
   */
  #diagram;
  /** @type {Solved | undefined} */
  #diagrammed;
  #table = h("div", { class: "fills", hidden: true });
  #notes = h("div", { class: "notes secret" });
  #accuracy = h("span", { class: "badge" });
  #switches = h("div", { class: "switches" });
  /** These go at the end of the tab's toolbar. */
  tools = h("div", { class: "tools" }, this.#accuracy, this.#switches);
  element = h("div", { class: "figure" }, this.#table, this.#notes);
  /**
   * The chart as the tab gave it.
   * @type {Chart | undefined}
   */
  #source;
  /**
   * The chart as it is drawn, with the switches applied.
   * @type {Chart | undefined}
   */
  chart;
  /** The switches that were last applied, as JSON. */
  #applied = "";

  /** @param {App} app @param {import("./readout.js").OnPick} [onPick] */
  constructor(app, onPick) {
    this.#app = app;
    this.#canvas = new ChartCanvas(onPick);
    this.element.prepend(this.#canvas.element);
    app.onNewSubject(() => this.clear());
  }

  /** @param {string[]} [notes] */
  clear(notes = []) {
    this.#source = undefined;
    this.chart = undefined;
    this.#canvas.clear();
    this.#diagram?.clear();
    this.#showNotes(notes);
    fill(this.#table);
    fill(this.#accuracy);
  }

  /**
   * @param {Chart} chart
   * @param {string[]} [notes]
   * @param {Solved} [diagrammed] Its diagram is drawn in place of the chart, which stays for tables and exports.
   */
  show(chart, notes = [], diagrammed = undefined) {
    this.#source = chart;
    this.#applied = "";
    this.#diagrammed = diagrammed;
    if (diagrammed && !this.#diagram) {
      this.#diagram = new SceneCanvas();
      this.element.prepend(this.#diagram.element);
    }
    this.#showNotes(notes);
    this.#accuracy.textContent = chart.accuracy;
    this.#accuracy.dataset.accuracy = chart.accuracy;
    this.update();
  }

  /** Applies the view's switches, and draws if they or the chart have changed. */
  update() {
    const { view } = this.#app;
    const isTable = Boolean(view.table && !view.hidden);
    const switches = JSON.stringify([view.log, isTable, view.lock, view.hidden]);
    if (!this.#source || switches === this.#applied) return;
    this.#applied = switches;

    const chart = withSwitches(this.#source, view);
    this.chart = chart;
    const isDiagram = Boolean(this.#diagrammed);
    this.#canvas.element.hidden = isTable || isDiagram;
    this.#table.hidden = !isTable;
    if (this.#diagram) this.#diagram.element.hidden = isTable || !isDiagram;
    fill(this.#table, isTable && tableElement(tableOf(chart), "The chart's values"));
    if (this.#diagrammed) this.#drawDiagram(this.#diagrammed, view.hidden);
    else if (!isTable) this.#canvas.show(view.hidden ? asQuestion(chart, view) : chart);
    this.#showSwitches({ isLog: (chart.heat ?? chart.y).log, isTable, isLocked: Boolean(view.lock), isDiagram });
  }

  /** @param {string[]} notes */
  #showNotes(notes) {
    refill(this.#notes, notes, () => notes.map((note) => h("p", {}, note)));
  }

  /** @param {{ isLog?: boolean, isTable: boolean, isLocked: boolean, isDiagram: boolean }} state */
  #showSwitches(state) {
    const { store } = this.#app;
    const setLock = (/** @type {boolean} */ isOn) => store.change({ lock: isOn ? this.#rangesToLock() : undefined });
    refill(this.#switches, state, () => [
      !state.isDiagram && toggle("Log", state.isLog, (log) => store.change({ log, lock: undefined })),
      toggle("Table", state.isTable, (table) => store.change({ table: table || undefined })),
      !state.isDiagram && toggle("Lock axes", state.isLocked, setLock),
    ]);
  }

  /** @param {Solved} solved @param {boolean | undefined} isQuestion */
  #drawDiagram({ outline, report }, isQuestion) {
    if (report.chain) this.#diagram?.showStates(report.chain, undefined, isQuestion);
    else if (isQuestion) this.#diagram?.show(outline);
    else this.#diagram?.showLoads(outline, report);
  }

  /** @returns {View["lock"]} */
  #rangesToLock() {
    const { frame } = this.#canvas;
    if (!frame) return undefined;
    const { low, high, log } = frame.y;
    const y = endsOf({ low, high: log ? high : high + HEADROOM * (high - low), log });
    return { x: endsOf(frame.x), y: scaledRange(y, 1 / (this.#source?.perLockedUnit ?? 1)) ?? y };
  }
}

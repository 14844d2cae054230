// The My trace tab, from a user's trace to a model: read it, describe it, fit it, replay it.
// The file stays in this browser, and in no link.
import { h, messageOf, setAlert } from "../dom.js";
import { Analysis } from "../trace/analysis.js";
import { createCorrections } from "../trace/corrections.js";
import { loadTrace } from "../trace/file.js";
import { createOutputs } from "../trace/outputs.js";
import { createSources } from "../trace/sources.js";
import { Task } from "../work/task.js";
import { warmTraces } from "../work/traces.js";

/** @import { Settings } from "../trace/analysis.js" */

/** @implements {Tab} */
export class TraceTab {
  #refusal = h("p", { class: "refusal" });
  /** @type {Analysis | undefined} */
  #analysis;
  /** Counts the files that were brought, so that a slow one cannot replace a later one. */
  #fileNumber = 0;
  /** @type {Settings} */
  #settings = { options: {}, fit: { tune: true }, stated: { servers: 1 } };
  #sources;
  #corrections;
  #outputs;
  /** @type {Task<Settings & { fileNumber: number }>} */
  #task;

  /** @param {App} app */
  constructor(app) {
    warmTraces();
    this.#sources = createSources(app, (name, blob) => this.#load(name, blob));
    this.#corrections = createCorrections(app, (key, value) => {
      this.#change({ options: { ...this.#settings.options, [key]: value || undefined } });
    });
    const present = () => ({ analysis: this.#analysis, ...this.#settings });
    this.#outputs = createOutputs(app, present, (changes) => this.#change(changes));
    this.#task = new Task("Working on the trace", [this.#outputs.element], async (wanted, job) => {
      if (wanted.fileNumber === this.#fileNumber) await this.#analysis?.run(wanted, job, () => this.#showStage());
    });
    this.element = h(
      "div",
      { class: "tab" },
      this.#sources.toolbar,
      this.#corrections.menus,
      this.#refusal,
      this.#corrections.question,
      this.#task.element,
      this.#sources.invitation,
      this.#outputs.element,
    );
  }

  update() {
    if (this.#analysis) this.#task.request({ fileNumber: this.#fileNumber, ...this.#settings });
    this.#draw();
  }

  leave() {
    this.#task.pause();
  }

  chart() {
    return this.#outputs.chart();
  }

  /** @param {Partial<Settings>} changes */
  #change(changes) {
    this.#settings = { ...this.#settings, ...changes };
    this.update();
  }

  /**
   * The fit's settings and the stated queue carry over to another file, but the corrections do not.
   * @param {string} name
   * @param {Blob} blob
   */
  async #load(name, blob) {
    const fileNumber = ++this.#fileNumber;
    this.#task.stop();
    this.#analysis = undefined;
    this.#change({ options: {} });
    try {
      const bytes = await loadTrace(blob);
      if (fileNumber !== this.#fileNumber) return;
      this.#analysis = new Analysis(name, bytes);
      setAlert(this.#refusal, "");
    } catch (error) {
      setAlert(this.#refusal, `${name}: ${messageOf(error)}`);
    }
    this.update();
  }

  /** Shows what the analysis has found so far. */
  #showStage() {
    if (this.#analysis?.described) this.#sources.invitation.hidden = true;
    this.#task.showPartial();
    this.#draw();
  }

  #draw() {
    this.#corrections.show(this.#analysis, this.#fileNumber, this.#settings.options);
    this.#outputs.show();
  }
}

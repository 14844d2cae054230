// One trace file on its way through reading, fitting and replay. Each stage is kept, so a new queue does not repeat the fit.
import { Refusal } from "../wasm.js";
import { askOfTraces } from "../work/traces.js";
import { columnsOf } from "./file.js";
import { checkCapacity, queueOf } from "./queue.js";

/**
 * @typedef {{ phases?: number, tune: boolean }} FitSettings
 * @typedef {{ options: TraceOptions, fit: FitSettings, stated: import("./queue.js").Stated }} Settings
 */

export class Analysis {
  /** @type {import("../../traces.js").Column[]} */
  columns = [];
  /** The options that the stages below were read with. @type {TraceOptions} */
  options = {};
  /** What the reader needs to know first. @type {Refusal | undefined} */
  question;
  /** @type {import("../../traces.js").TraceDescription | undefined} */
  described;
  /** @type {import("../../traces.js").Fitted | undefined} */
  fitted;
  /** @type {import("../../traces.js").Comparison | undefined} */
  replayed;
  /** @type {FitSettings | undefined} */
  #fittedWith;

  /** @param {string} name @param {Uint8Array} bytes */
  constructor(name, bytes) {
    this.name = name;
    this.bytes = bytes;
  }

  /** @param {Settings} settings @param {Running} job @param {() => void} show Called as each stage ends. */
  async run({ options, fit, stated }, job, show) {
    const isSame = (/** @type {unknown} */ one, /** @type {unknown} */ other) =>
      JSON.stringify(one) === JSON.stringify(other);
    try {
      if (!this.described || !isSame(options, this.options)) await this.#read(options, job);
      if (!isSame(fit, this.#fittedWith)) this.fitted = undefined;
      this.replayed = undefined;
    } finally {
      if (!job.signal.aborted) show();
    }
    if (!this.described) return;
    if (!this.described.unfit) this.fitted ??= await askOfTraces({ op: "fit", options, ...fit }, job, this.bytes);
    this.#fittedWith = fit;
    show();
    checkCapacity(stated);
    const { load, servers, capacity } = queueOf(stated, this.described);
    const arrivals = this.fitted?.arrivals;
    this.replayed = await askOfTraces({ op: "replay", options, load, servers, capacity, arrivals }, job, this.bytes);
    show();
  }

  /** Nothing of another reading stays. @param {TraceOptions} options @param {Running} job */
  async #read(options, job) {
    const [columns, described] = await Promise.allSettled([
      columnsOf(this.bytes, options),
      askOfTraces({ op: "describe", options }, job, this.bytes),
    ]);
    job.signal.throwIfAborted();
    if (columns.status === "fulfilled" && columns.value.length) this.columns = columns.value;
    this.options = options;
    this.question = this.described = this.fitted = this.replayed = undefined;
    if (described.status === "fulfilled") this.described = described.value;
    else if (described.reason instanceof Refusal) this.question = described.reason;
    else throw described.reason;
  }
}

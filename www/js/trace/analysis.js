// One trace file on its way through reading, fitting and replay.
// Each stage is kept, so a new queue does not repeat the fit.
import { isSame } from "../view.js";
import { Refusal } from "../wasm.js";
import { askOfTraces } from "../work/traces.js";
import { columnsOf } from "./file.js";
import { checkCapacity, queueOf } from "./queue.js";

/** @import { Column, Comparison, Fitted, TraceDescription } from "../../traces.js" */
/** @typedef {{ phases?: number, tune: boolean }} FitSettings Without `phases`, the fit chooses their number. */
/** @typedef {{ options: TraceOptions, fit: FitSettings, stated: import("./queue.js").Stated }} Settings */

export class Analysis {
  /** @type {Column[]} */
  columns = [];
  /**
   * The options that the stages below were read with.
   * @type {TraceOptions}
   */
  options = {};
  /**
   * What the reader needs to know before it can go on.
   * @type {Refusal | undefined}
   */
  question;
  /** @type {TraceDescription | undefined} */
  described;
  /** @type {Fitted | undefined} */
  fitted;
  /** @type {Comparison | undefined} */
  replayed;
  /** @type {FitSettings | undefined} */
  #fittedWith;

  /** @param {string} name @param {Uint8Array} bytes */
  constructor(name, bytes) {
    this.name = name;
    this.bytes = bytes;
  }

  /**
   * Runs the stages that `settings` have made out of date.
   * @param {Settings} settings
   * @param {Running} job
   * @param {() => void} show It is called as each stage ends.
   */
  async run({ options, fit, stated }, job, show) {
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

  /**
   * Reads the file anew, and drops all that was found from another reading of it.
   * @param {TraceOptions} options
   * @param {Running} job
   */
  async #read(options, job) {
    const [columns, described] = await Promise.allSettled([
      columnsOf(this.bytes, options),
      askOfTraces({ op: "describe", options }, job, this.bytes),
    ]);
    job.signal.throwIfAborted();
    // If an option hides the columns, the old ones stay, so that their menus can undo it.
    if (columns.status === "fulfilled" && columns.value.length) this.columns = columns.value;
    this.options = options;
    this.question = undefined;
    this.described = undefined;
    this.fitted = undefined;
    this.replayed = undefined;
    if (described.status === "fulfilled") this.described = described.value;
    else if (described.reason instanceof Refusal) this.question = described.reason;
    else throw described.reason;
  }
}

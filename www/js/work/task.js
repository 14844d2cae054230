// One kind of work whose newest input wins, with its progress bar, its Cancel button and its refusal.
import { button, fill, h, messageOf, setAlert } from "../dom.js";
import { inFormsWords } from "../words.js";

/**
 * What the outputs show, as their `data-state`.
 * - busy: an older result, while the work goes on.
 * - filling: a part of the newest result.
 * - fresh: the newest result.
 * - stale: an older result, since the work was refused, cancelled or stopped.
 * @typedef {"busy" | "filling" | "fresh" | "stale"} OutputState
 */

/** @typedef {{ key: string, controller: AbortController, isSlow: boolean }} Attempt `key` is its input as JSON. */

/**
 * Work that has taken this long dims its outputs, shows its progress, and is ended by newer input. Quicker work is
 * left to finish, so that a dragged slider paints as it goes.
 */
const SLOW_MS = 200;
/** The reason for an abort that the user asked for. */
const CANCELLED = "cancel";

/** @template Input */
export class Task {
  #label;
  #outputs;
  #work;
  #app;
  /** @type {{ input: Input, key: string } | undefined} */
  #wanted;
  /** @type {Attempt | undefined} */
  #running;
  #bar = h("progress", { "aria-label": "Progress" });
  #activity = h("div", { class: "activity" });
  #alert = h("p", { class: "refusal" });
  element = h("div", { class: "task" }, this.#activity, this.#alert);

  /**
   * @param {string} label What the work is called while it runs.
   * @param {HTMLElement[]} outputs These are dimmed while they do not show the newest input.
   * @param {(input: Input, job: Running) => Promise<void>} work
   * @param {App} [app] If it is given, the work ends with the subject, and refusals use the form's labels.
   */
  constructor(label, outputs, work, app) {
    this.#label = label;
    this.#outputs = outputs;
    this.#work = work;
    this.#app = app;
    app?.onNewSubject(() => this.stop());
  }

  /**
   * Runs the work for `input`, unless that is done or under way.
   * @param {Input} input
   */
  request(input) {
    const key = JSON.stringify(input);
    if (key === this.#wanted?.key) return;
    this.#wanted = { input, key };
    this.#setState("busy");
    if (!this.#running) this.#run();
    else if (this.#running.isSlow) this.#running.controller.abort();
  }

  /** Ends the work and forgets its input. The outputs stay dimmed. */
  stop() {
    this.#wanted = undefined;
    this.#running?.controller.abort();
    this.#setState("stale");
    fill(this.#activity);
    setAlert(this.#alert, "");
  }

  /** Ends the work if it is still running, but keeps a finished result. */
  pause() {
    if (this.#running) this.stop();
  }

  /** Shows the outputs undimmed while the work goes on, since they already hold a part of the new result. */
  showPartial() {
    this.#setState("filling");
  }

  /** @param {OutputState} state */
  #setState(state) {
    for (const output of this.#outputs) output.dataset.state = state;
    // Busy outputs are dimmed only once the work proves slow, or they would flicker.
    if (state !== "busy") this.#setDimmed(state === "stale");
  }

  /** @param {boolean} isDimmed */
  #setDimmed(isDimmed) {
    for (const output of this.#outputs) output.toggleAttribute("data-old", isDimmed);
  }

  /** @param {Attempt} attempt */
  #isWanted({ key }) {
    return this.#wanted?.key === key;
  }

  async #run() {
    if (!this.#wanted) return;
    const { input, key } = this.#wanted;
    const attempt = { key, controller: new AbortController(), isSlow: false };
    const { signal } = attempt.controller;
    this.#running = attempt;
    const timer = setTimeout(() => this.#onSlow(attempt), SLOW_MS);
    fill(this.#activity);
    this.#bar.removeAttribute("value");
    let refusal = "";
    try {
      await this.#work(input, { signal, progress: (fraction) => (this.#bar.value = fraction) });
    } catch (error) {
      if (!signal.aborted) refusal = this.#refusalOf(error);
    }
    clearTimeout(timer);
    this.#onEnd(attempt, refusal);
  }

  /** @param {unknown} error */
  #refusalOf(error) {
    const app = this.#app;
    return app ? inFormsWords(app.model, app.view.scenario, messageOf(error)) : messageOf(error);
  }

  /** @param {Attempt} attempt */
  #onSlow(attempt) {
    attempt.isSlow = true;
    setAlert(this.#alert, "");
    this.#setDimmed(this.#outputs[0]?.dataset.state !== "filling");
    if (!this.#isWanted(attempt)) return attempt.controller.abort();
    const cancel = button("Cancel", () => attempt.controller.abort(CANCELLED));
    fill(this.#activity, h("span", {}, `${this.#label}…`), this.#bar, cancel);
  }

  /** @param {Attempt} attempt @param {string} refusal */
  #onEnd(attempt, refusal) {
    const { signal } = attempt.controller;
    const isCancelled = signal.reason === CANCELLED;
    fill(this.#activity);
    this.#running = undefined;
    // An attempt that newer input ended must be made again if its own input has come back since.
    const isSuperseded = !this.#isWanted(attempt) || (signal.aborted && !isCancelled);
    if (isSuperseded) {
      this.#run();
      return;
    }
    this.#setState(refusal || isCancelled ? "stale" : "fresh");
    setAlert(this.#alert, refusal);
    if (!isCancelled) return;
    const again = button("Run again", () => {
      this.#setState("busy");
      this.#run();
    });
    fill(this.#activity, h("span", {}, "Cancelled."), again);
  }
}

// One kind of work whose newest input wins, with its progress bar, its Cancel button and its refusal.
import { button, fill, h, messageOf, setAlert } from "../dom.js";
import { inFormsWords } from "../words.js";

/** Work dims its outputs and shows its progress after this long. Until then newer input lets it finish, so that a drag paints as it goes. */
const PATIENCE_MS = 200;

/** @template Input */
export class Task {
  /** @type {{ input: Input, key: string } | undefined} */
  #wanted;
  /** @type {{ controller: AbortController, isSlow: boolean } | undefined} */
  #running;
  #bar = h("progress", { "aria-label": "Progress" });
  #activity = h("div", { class: "activity" });
  #alert = h("p", { class: "refusal" });
  element = h("div", { class: "task" }, this.#activity, this.#alert);

  /**
   * @param {string} label What the work is called while it runs.
   * @param {HTMLElement[]} outputs These are dimmed while they do not show the newest input.
   * @param {(input: Input, job: Running) => Promise<void>} work
   * @param {import("../app.js").App} [app] Its work ends with the subject, and its refusals use the form's words.
   */
  constructor(label, outputs, work, app) {
    this.app = app;
    app?.onNewSubject(() => this.stop());
    this.label = label;
    this.outputs = outputs;
    this.work = work;
  }

  /** Runs the work for `input`, unless that is done or under way. @param {Input} input */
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

  /** @param {"busy" | "filling" | "stale" | "fresh"} state */
  #setState(state) {
    for (const output of this.outputs) output.dataset.state = state;
    if (state !== "busy") this.#dim(state === "stale");
  }

  /** Shows the outputs undimmed while the work goes on, since they already hold a part of the new result. */
  showPartial() {
    this.#setState("filling");
  }

  /** @param {boolean} isOld */
  #dim(isOld) {
    for (const output of this.outputs) output.toggleAttribute("data-old", isOld);
  }

  async #run() {
    if (!this.#wanted) return;
    const { input, key } = this.#wanted;
    const running = { controller: new AbortController(), isSlow: false };
    this.#running = running;
    const { signal } = running.controller;
    const isNewest = () => this.#wanted?.key === key;
    const cancel = () => running.controller.abort("cancel");
    const timer = setTimeout(() => {
      running.isSlow = true;
      setAlert(this.#alert, "");
      this.#dim(this.outputs[0]?.dataset.state !== "filling");
      if (isNewest()) fill(this.#activity, h("span", {}, `${this.label}…`), this.#bar, button("Cancel", cancel));
      else running.controller.abort();
    }, PATIENCE_MS);
    fill(this.#activity);
    this.#bar.removeAttribute("value");
    let refusal = "";
    try {
      await this.work(input, { signal, progress: (fraction) => (this.#bar.value = fraction) });
    } catch (error) {
      refusal = signal.aborted ? "" : messageOf(error);
      if (this.app) refusal = inFormsWords(this.app.model, this.app.view.scenario, refusal);
    }
    clearTimeout(timer);
    fill(this.#activity);
    this.#running = undefined;
    const isCancelled = signal.reason === "cancel";
    if (!isNewest() || (signal.aborted && !isCancelled)) return void this.#run();
    this.#setState(refusal || isCancelled ? "stale" : "fresh");
    setAlert(this.#alert, refusal);
    if (isCancelled)
      fill(
        this.#activity,
        h("span", {}, "Cancelled."),
        button("Run again", () => this.#again()),
      );
  }

  #again() {
    this.#setState("busy");
    this.#run();
  }
}

// Ties a field's text box to the view. Each keystroke is read, and unreadable text stays in the box with the reason.
import { fill, h, messageOf } from "../dom.js";
import { keepingCellsApart } from "./pasted.js";
import { questionBox } from "./question.js";
import { readingButtons } from "./readings.js";
import { Question } from "./typed.js";

/** @typedef {import("./controls.js").Controls} Controls */
/** @typedef {import("./control.js").Control} Control */
/**
 * A view with the box's text in it, and a hint on how the text was understood.
 * @typedef {{ view: View, hasUnit: boolean, hint: string }} Reading
 */

/**
 * The keystrokes that make up one value.
 * @typedef {object} Entry
 * @property {View} start The view before the first keystroke. Text that ends up unreadable goes back to it.
 * @property {View} base The view that the last keystroke was read into.
 * @property {View} result The view that it gave. The entry goes on only while this is still the current view.
 */

class Typing {
  /** Holds a question about the text, or buttons for its possible readings. */
  prompt = h("div");
  /** @type {Entry | undefined} */
  #entry;
  /** @type {Solved | undefined} */
  #solvedAtStart;

  /**
   * @param {Controls} controls
   * @param {Control} control
   * @param {HTMLInputElement | HTMLTextAreaElement} box
   * @param {(view: View) => Reading} read
   */
  constructor(controls, control, box, read) {
    this.controls = controls;
    this.app = controls.app;
    this.control = control;
    this.box = box;
    this.read = read;
  }

  endEntry() {
    this.#entry = undefined;
  }

  /** Forgets what was said about the text. */
  clearMessages() {
    this.control.fault = "";
    this.control.hint.textContent = "";
    this.control.retry = undefined;
    fill(this.prompt);
  }

  /** Reads the box into the view. @param {View} [answered] A view that holds the answer to the box's question. */
  take(answered) {
    const { app, control } = this;
    this.clearMessages();
    const ongoing = !answered && this.#entry?.result === app.view ? this.#entry : undefined;
    const current = answered ?? app.view;
    const start = ongoing?.start ?? current;
    if (start === app.view) this.#solvedAtStart = app.solved;
    try {
      this.#accept(start, current, ongoing);
    } catch (error) {
      control.fault = messageOf(error);
      control.hasTypedUnit = false;
      if (!answered && start !== app.view) this.#edit(start, { start, base: start });
      this.#offerHelp(error);
      app.notify();
    }
  }

  /**
   * Throws if the text cannot be read.
   * @param {View} start
   * @param {View} current
   * @param {Entry | undefined} ongoing
   */
  #accept(start, current, ongoing) {
    let base = current;
    let reading = this.read(base);
    // "20 ms" is typed by way of "20 m". A unit is read into the view from before, so that minutes are not adopted.
    if (reading.hasUnit && ongoing) {
      base = ongoing.base;
      reading = this.read(base);
    }
    this.control.hint.textContent = reading.hint;
    this.control.hasTypedUnit = reading.hasUnit;
    this.#edit(reading.view, { start, base });
    this.app.beforeTyping = { solved: this.#solvedAtStart, typed: this.app.view.scenario };
  }

  /** @param {View} view @param {Omit<Entry, "result">} origin */
  #edit(view, { start, base }) {
    this.controls.edit(view, this.control.pointer, base);
    this.#entry = { start, base, result: this.app.view };
  }

  /** Asks for what the text needs, or offers its possible readings. @param {unknown} error */
  #offerHelp(error) {
    const retry = () => this.take();
    if (!(error instanceof Question)) return fill(this.prompt, readingButtons(error, this.box, retry));
    this.control.retry = retry;
    const takeAnswer = (/** @type {View} */ answered) => {
      this.box.focus();
      this.take(answered);
    };
    fill(this.prompt, questionBox(this.app, error.need, takeAnswer));
  }
}

/**
 * @param {Controls} controls
 * @param {Control} control
 * @param {HTMLInputElement | HTMLTextAreaElement} box
 * @param {(view: View) => Reading} read Puts the box's text into a view, or throws.
 * @returns {HTMLElement} The element in which questions about the text appear.
 */
export function followTyping(controls, control, box, read) {
  const typing = new Typing(controls, control, box, read);
  keepingCellsApart(box);
  box.addEventListener("input", (event) => {
    const replacesAllText = event instanceof InputEvent && event.data === box.value;
    if (replacesAllText) typing.endEntry();
    typing.take();
  });
  for (const event of ["change", "blur"]) box.addEventListener(event, () => typing.endEntry());
  control.reset = () => {
    typing.clearMessages();
    control.hasTypedUnit = false;
  };
  return typing.prompt;
}

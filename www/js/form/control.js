// What every field's control has: a label, a line of help, and a place for an error. There are two kinds of error. A
// fault is text that cannot be read, and a refusal is the solver's objection to a value that was read.
import { fill, h, newId, setAlert } from "../dom.js";

export class Control {
  /** Why the typed text cannot be read. While set, the scenario still has the last good value. */
  fault = "";
  /** The box's text names its own unit. */
  hasTypedUnit = false;
  /** Reads the text again. Set while it waits for the answer to a question. @type {(() => void) | undefined} */
  retry;
  id = newId();
  #message = h("p", { class: "refusal", id: newId() });
  /** @type {(() => void)[]} */
  #refreshers = [];
  /** The typed value as it was understood, or the same value in other terms. */
  hint = h("span", { class: "hint" });

  /** @param {Field} field @param {string} pointer @param {string} [label] */
  constructor(field, pointer, label = field.label) {
    this.field = field;
    this.pointer = pointer;
    this.name = label;
    this.help = h("p", { class: "help", id: newId() }, this.hint, field.help);
    this.label = h("label", { for: this.id }, label, field.symbol && " ", field.symbol && h("var", {}, field.symbol));
    this.element = h("div", { class: "field", "data-field": pointer });
  }

  /**
   * Calls the field by another name, wherever its name is shown or spoken.
   * @param {string} label
   * @param {string} symbol
   */
  rename(label, symbol) {
    this.name = label;
    fill(this.label, label, symbol && " ", symbol && h("var", {}, symbol));
    this.element.querySelector('[type="range"]')?.setAttribute("aria-label", `${label}, slider`);
    // A menu of variants may stand in for the label.
    this.element.querySelector(".variant option:checked")?.replaceChildren(label);
    this.element.querySelector(".line > var")?.replaceChildren(symbol);
  }

  /** The attributes that tie an input to the label, the help and the refusal. */
  get described() {
    return { id: this.id, "aria-describedby": `${this.#message.id} ${this.help.id}` };
  }

  /** @param {...import("../dom.js").Child} parts */
  build(...parts) {
    this.element.append(h("div", { class: "parts" }, parts), this.#message, this.help);
  }

  /* eslint-disable no-unused-vars -- Each kind of control overrides these two methods. */
  /** Shows the scenario's value after something else has changed it. @param {Json} value */
  show(value) {}

  /** Follows a value that was typed into this control, and leaves the text alone. @param {Json} value */
  follow(value) {}
  /* eslint-enable no-unused-vars */

  /** Forgets what was said about the typed text. */
  reset() {}

  /**
   * Adds something to do after every change of the view, such as updating a unit, a title or a note.
   * @param {() => void} refresher
   */
  onRefresh(refresher) {
    this.#refreshers.push(refresher);
  }

  refresh() {
    for (const refresher of this.#refreshers) refresher();
  }

  /**
   * Shows the control's fault if it has one, or else the solver's refusal.
   * @param {string} refusal Empty if there is none.
   */
  refuse(refusal) {
    const message = this.fault ? `${this.name}: ${this.fault}` : refusal;
    setAlert(this.#message, message);
    // The solver's refusal is announced once, above the results.
    if (!this.fault) this.#message.removeAttribute("role");
    this.element.classList.toggle("invalid", Boolean(message));
    this.element.querySelector(`#${this.id}`)?.setAttribute("aria-invalid", String(Boolean(message)));
  }
}

// A set of controls that follow the view's scenario, keep what the user typed, and show a refusal at its field.
import { refill } from "../dom.js";
import { valueAt } from "./schema.js";

/** @typedef {import("./control.js").Control} Control */

/** The field being edited, whose text must stay as typed. */
let editing = "";

export class Controls {
  /** @type {Control[]} */
  all = [];
  /** @type {Json} */
  #shown;
  #isEditing = false;

  /** @param {import("../app.js").App} app @param {HTMLElement} element */
  constructor(app, element) {
    this.app = app;
    this.element = element;
  }

  get hasFault() {
    return this.all.some(({ fault }) => fault);
  }

  /** @param {Json} scenario @param {string} pointer */
  edit = (scenario, pointer) => {
    [editing, this.#isEditing] = [pointer, true];
    this.app.store.change({ scenario }, pointer);
    [editing, this.#isEditing] = ["", false];
  };

  /** @param {Control} control */
  add(control) {
    this.all.push(control);
    control.show(valueAt(this.app.view.scenario, control.pointer));
    return control.element;
  }

  /** @param {unknown} shape Changes when other controls are needed. @param {() => import("../dom.js").Child[]} build */
  update(shape, build) {
    const { scenario } = this.app.view;
    refill(this.element, shape, () => {
      [this.all, this.#shown] = [[], scenario];
      return build();
    });
    for (const control of this.all) {
      const [before, now] = [this.#shown, scenario].map((root) => valueAt(root, control.pointer));
      const isReplaced = this.#shown !== scenario && !editing;
      if (!(control.pointer === editing && this.#isEditing) && (before !== now || isReplaced)) control.show(now);
      control.showUnit();
    }
    this.#shown = scenario;
    const error = this.app.refused?.error;
    const blamed =
      error &&
      this.all
        .filter(({ pointer }) => `${error.field}/`.startsWith(`${pointer}/`))
        .sort((a, b) => b.pointer.length - a.pointer.length)[0];
    for (const control of this.all)
      control.refuse(
        error && control === blamed
          ? control.pointer === error.field
            ? error.naming(control.name)
            : error.message
          : "",
      );
  }
}

// A set of controls that follow the view's scenario, keep what the user typed, and show a refusal at its field.
import { refill } from "../dom.js";
import { Units } from "../units.js";
import { isSame } from "../view.js";
import { inFormsWords } from "../words.js";
import { valueAt } from "./schema.js";

/** @typedef {import("./control.js").Control} Control */

/** The field being edited, whose text must stay as typed. */
let editing = "";

export class Controls {
  /** @type {Control[]} */
  all = [];
  /** @type {View | undefined} */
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

  /** @param {View} view @param {string} pointer @param {View} [base] */
  edit = (view, pointer, base) => {
    [editing, this.#isEditing] = [pointer, true];
    this.app.edit(view, pointer, base);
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
    const { view, subject } = this.app;
    refill(this.element, [shape, subject], () => {
      [this.all, this.#shown] = [[], view];
      return build();
    });
    const shown = this.#shown ?? view;
    const isReplaced = shown.scenario !== view.scenario && !editing;
    const hasNewUnits = !isSame(shown.scenario.units, view.scenario.units);
    const hasNewTime = new Units(shown).typedTime !== new Units(view).typedTime;
    for (const control of this.all) {
      const { field, pointer, retry } = control;
      const [before, now] = [shown, view].map(({ scenario }) => valueAt(scenario, pointer));
      const hasNewUnit =
        shown.typed_in?.[pointer] !== view.typed_in?.[pointer] ||
        (hasNewTime && !view.typed_in?.[pointer] && "dimension" in field && field.dimension === "time");
      // A whole number can stay as it is while what it means changes.
      const meaningIn = (/** @type {View} */ own) =>
        new Units(own).named(own.typed_in?.[pointer], field.dimension, pointer)?.one;
      const hasNewMeaning = shown.scenario !== view.scenario && !control.fault && meaningIn(shown) !== meaningIn(view);
      if (pointer === editing && this.#isEditing) control.follow(now);
      // Real units that were added elsewhere may answer its question.
      else if (retry && before === now) hasNewUnits && queueMicrotask(retry);
      // Text that could not be read stays while other things are edited, and goes with Undo.
      else if (
        before !== now ||
        (hasNewUnits && shown.scenario.units && !control.fault) ||
        (isReplaced && !(control.fault && this.app.isEditing)) ||
        hasNewUnit ||
        hasNewMeaning
      )
        control.show(now);
      control.showUnit();
    }
    this.#shown = view;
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
            : inFormsWords(this.app.model, view.scenario, error.message)
          : "",
      );
  }
}

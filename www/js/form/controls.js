// A set of controls that follow the view's scenario, keep what the user typed, and show a refusal at its field.
import { refill } from "../dom.js";
import { Units } from "../units.js";
import { isSame } from "../view.js";
import { inFormsWords } from "../words.js";
import { isWithin, valueAt } from "./schema.js";

/** @typedef {import("./control.js").Control} Control */

/** The pointer of the field being edited, in any set of controls. */
let editedPointer = "";

/** How the view has changed since the controls last showed it. */
class Change {
  /** @param {View} before @param {View} after */
  constructor(before, after) {
    this.before = before;
    this.after = after;
    this.hasNewScenario = before.scenario !== after.scenario;
    this.hasNewRealUnits = !isSame(before.scenario.units, after.scenario.units);
    this.hasNewTimeUnit = new Units(before).typedTime !== new Units(after).typedTime;
  }

  /** @param {Control} control */
  altersValueOf({ pointer }) {
    return valueAt(this.before.scenario, pointer) !== valueAt(this.after.scenario, pointer);
  }

  /** @param {Control} control */
  altersUnitOf({ field, pointer }) {
    const typedUnit = this.after.typed_in?.[pointer];
    if (this.before.typed_in?.[pointer] !== typedUnit) return true;
    return this.hasNewTimeUnit && !typedUnit && field.dimension === "time";
  }

  /** A whole number can stay as it is while the real amount that it stands for changes. @param {Control} control */
  altersMeaningOf({ field, pointer }) {
    const factorIn = (/** @type {View} */ view) =>
      new Units(view).named(view.typed_in?.[pointer], field.dimension, pointer)?.one;
    return this.hasNewScenario && factorIn(this.before) !== factorIn(this.after);
  }
}

export class Controls {
  /** @type {Control[]} */
  all = [];
  /** @type {View | undefined} */
  #shown;
  /** The edit under way comes from one of these controls. */
  #isEditing = false;

  /** @param {import("../app.js").App} app @param {HTMLElement} element */
  constructor(app, element) {
    this.app = app;
    this.element = element;
  }

  get hasFault() {
    return this.all.some(({ fault }) => fault);
  }

  /** @param {string} pointer */
  at(pointer) {
    return this.all.find((control) => control.pointer === pointer);
  }

  /**
   * Makes an edit that comes from the control at `pointer`, whose text stays as it was typed.
   * @param {View} view
   * @param {string} pointer
   * @param {View} [base] The view that `view` was made from.
   */
  edit(view, pointer, base) {
    editedPointer = pointer;
    this.#isEditing = true;
    this.app.edit(view, pointer, base);
    editedPointer = "";
    this.#isEditing = false;
  }

  /** Shows the control's value, and returns its element. @param {Control} control */
  add(control) {
    this.all.push(control);
    control.show(valueAt(this.app.view.scenario, control.pointer));
    return control.element;
  }

  /**
   * Brings the controls up to date with the view.
   * @param {unknown} shape Changes when other controls are needed.
   * @param {() => import("../dom.js").Child[]} build
   */
  update(shape, build) {
    const { view, subject } = this.app;
    refill(this.element, [shape, subject], () => {
      this.all = [];
      this.#shown = view;
      return build();
    });
    const change = new Change(this.#shown ?? view, view);
    for (const control of this.all) {
      this.#updateValue(control, change);
      control.refresh();
    }
    this.#shown = view;
    this.#showRefusal(view.scenario);
  }

  /** @param {Control} control @param {Change} change */
  #updateValue(control, change) {
    const value = valueAt(change.after.scenario, control.pointer);
    if (this.#isEditing && control.pointer === editedPointer) {
      control.follow(value);
    } else if (control.retry && !change.altersValueOf(control)) {
      // It waits for an answer, which real units that were added elsewhere may give.
      if (change.hasNewRealUnits) queueMicrotask(control.retry);
    } else if (this.#isOutdated(control, change)) {
      control.show(value);
    }
  }

  /**
   * Whether the control's text must be written anew.
   * @param {Control} control
   * @param {Change} change
   */
  #isOutdated(control, change) {
    if (change.altersValueOf(control) || change.altersUnitOf(control)) return true;
    const isReplaced = change.hasNewScenario && !editedPointer;
    // Text that could not be read stays while other things are edited, and goes with Undo.
    if (control.fault) return isReplaced && !this.app.isEditing;
    const hasOtherUnits = change.hasNewRealUnits && Boolean(change.before.scenario.units);
    return isReplaced || hasOtherUnits || change.altersMeaningOf(control);
  }

  /**
   * Shows the solver's refusal at the innermost control that holds its field, and clears all others.
   * @param {Json} scenario
   */
  #showRefusal(scenario) {
    const error = this.app.refused?.error;
    const holders = error ? this.all.filter(({ pointer }) => isWithin(error.field, pointer)) : [];
    const [blamed] = holders.sort((a, b) => b.pointer.length - a.pointer.length);
    for (const control of this.all) {
      if (!error || control !== blamed) control.refuse("");
      else if (control.pointer === error.field) control.refuse(error.naming(control.name));
      else control.refuse(inFormsWords(this.app.model, scenario, error.message));
    }
  }
}

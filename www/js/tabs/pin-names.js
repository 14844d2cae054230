// The boxes that name the view's scenario and its pins, with the buttons that edit or remove a pin.
import { button, h, markShown, refill } from "../dom.js";
import { givenNames } from "../legend.js";

const LONGEST_NAME = 60;

export class PinNames {
  element = h("div", { class: "names settings" });
  #app;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
  }

  update() {
    const names = this.#namesIn(this.#app.view);
    const [current, ...pins] = names;
    refill(this.element, names, () => [
      this.#nameBox("Name of the current scenario", current, (name) => this.#renamingCurrent(name)),
      pins.length
        ? pins.map((name, index) => this.#chip(name, index))
        : h("span", { class: "help" }, "Pin this scenario, then change it to see the difference."),
    ]);
  }

  get #pins() {
    return this.#app.view.pins ?? [];
  }

  /** @param {View} view */
  #namesIn(view) {
    const app = this.#app;
    const pinsWithResults = (view.pins ?? []).map((pin, index) => ({ ...app.pins[index], ...pin }));
    return givenNames(app, view, app.solved ?? view, pinsWithResults);
  }

  /**
   * A new name suits the present numbers. The original scenario then matters only to a title or a lesson.
   * @param {string} name
   */
  #renamingCurrent(name) {
    const { title, lesson, original } = this.#app.view;
    return { name, original: title || lesson ? original : undefined };
  }

  /** @param {string} label @param {string} name @param {(name: string) => Partial<View>} changesFor */
  #nameBox(label, name, changesFor) {
    const app = this.#app;
    const oninput = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
      const changes = changesFor(target.value);
      // The box already shows the new name, and to rebuild it would move the caret.
      markShown(this.element, this.#namesIn({ ...app.view, ...changes }));
      app.store.change(changes, label);
    };
    return h("input", { type: "text", value: name, maxlength: LONGEST_NAME, "aria-label": label, oninput });
  }

  /** @param {string} name @param {number} index */
  #chip(name, index) {
    const pin = `pin ${index + 1}`;
    const renaming = (/** @type {string} */ name) => ({ pins: this.#pins.with(index, { ...this.#pins[index], name }) });
    const remove = () => this.#app.store.change({ pins: this.#pins.toSpliced(index, 1) });
    return h(
      "span",
      { class: "chip" },
      this.#nameBox(`Name of ${pin}`, name, renaming),
      button("Edit", () => this.#swap(index), { "aria-label": `Edit ${pin}`, title: "Swap with the current scenario" }),
      button("×", remove, { "aria-label": `Remove ${pin}` }),
    );
  }

  /**
   * Puts a pin into the form, and pins the form's scenario in its place. The title and the note were about that one.
   * @param {number} index
   */
  #swap(index) {
    const { view, store } = this.#app;
    const { scenario, name } = this.#pins[index];
    // A name that was written for other numbers is pinned as it is shown, with its remark.
    const [shownName] = this.#namesIn(view);
    const pinned = { name: view.original ? shownName : (view.name ?? "Current"), scenario: view.scenario };
    const pins = this.#pins.with(index, pinned);
    store.change({ scenario, name, original: undefined, title: undefined, note: undefined, pins });
  }
}

// The present view, its undo stack, and its place in the address bar.
import { fragment } from "./wasm.js";

/** Changes of one control that follow each other this closely are one step of undo. */
const MERGE_MS = 800;
/** Browsers limit how often the address may change. */
const ADDRESS_MS = 250;
const MOST_UNDO = 200;

export class Store {
  /** @type {View[]} */
  #stack;
  #place = 0;
  #last = { control: "", at: 0 };
  #timer = 0;

  /** @param {View} view @param {() => void} onChange */
  constructor(view, onChange) {
    this.#stack = [view];
    this.onChange = onChange;
  }

  get view() {
    return this.#stack[this.#place];
  }

  get canUndo() {
    return this.#place > 0;
  }

  get canRedo() {
    return this.#place + 1 < this.#stack.length;
  }

  /** @param {Partial<View>} changes @param {string} [control] Names a control whose quick changes merge. */
  change(changes, control) {
    this.set({ ...this.view, ...changes }, control);
  }

  /** @param {View} view @param {string} [control] */
  set(view, control = "") {
    const merges = control !== "" && control === this.#last.control && performance.now() - this.#last.at < MERGE_MS;
    if (!merges) this.#flush();
    this.#push(view, merges);
    this.#last = { control, at: performance.now() };
    if (merges) this.#timer ||= setTimeout(() => this.#flush(), ADDRESS_MS);
    else this.#write("pushState");
    this.onChange();
  }

  /** Writes a tab's defaults into the present view, so that its link does not depend on them. @param {Partial<View>} defaults */
  amend(defaults) {
    this.#stack[this.#place] = { ...this.view, ...defaults };
    this.#write("replaceState");
    this.onChange();
  }

  /** Takes a view that the address bar already shows. @param {View} view @param {boolean} isFirst */
  arrive(view, isFirst) {
    this.forgetAddress();
    this.#push(view, isFirst);
    this.onChange();
  }

  /** Drops a change that was on its way to the address bar, which has moved on. */
  forgetAddress() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#last.control = "";
  }

  /** @param {-1 | 1} direction Undo or redo. */
  travel(direction) {
    if (!(direction < 0 ? this.canUndo : this.canRedo)) return;
    this.forgetAddress();
    this.#place += direction;
    this.#write("replaceState");
    this.onChange();
  }

  /** @param {View} view @param {boolean} replaces */
  #push(view, replaces) {
    this.#stack = [...this.#stack.slice(0, this.#place + (replaces ? 0 : 1)), view].slice(-MOST_UNDO);
    this.#place = this.#stack.length - 1;
  }

  #flush() {
    if (this.#timer) this.#write("replaceState");
    clearTimeout(this.#timer);
    this.#timer = 0;
  }

  /** @param {"pushState" | "replaceState"} how */
  #write(how) {
    try {
      // An embedded page must not fill the history of the course page around it.
      history[self === top ? how : "replaceState"](null, "", `#${fragment(this.view)}`);
    } catch {
      // The view is too large for a link. It still works, and Share says why there is none.
    }
  }
}

/** @param {View} view */
export const linkTo = (view) => `${location.href.split("#")[0]}#${fragment(view)}`;

// Holds the current view and its undo stack, and keeps the view's link in the address bar.
import { fragment } from "./wasm.js";

/** Changes of one control that follow each other this closely are one step of undo. */
const MERGE_MS = 800;
/** The address follows a drag once it has paused this long. Browsers limit such changes, and each can cost a frame. */
const ADDRESS_MS = 250;
/**
 * Past its rate limit a browser refuses changes of address for up to half a minute, and does not say when that ends.
 */
const RETRY_MS = 500;
const MOST_UNDO = 200;

export class Store {
  /** @type {View[]} */
  #stack;
  #position = 0;
  #lastChange = { control: "", at: 0 };
  #writeTimer = 0;
  /** The browser refused a new entry in its history, so the next write makes one. */
  #owesEntry = false;

  /** @param {View} view @param {() => void} onChange */
  constructor(view, onChange) {
    this.#stack = [view];
    this.onChange = onChange;
  }

  get view() {
    return this.#stack[this.#position];
  }

  get canUndo() {
    return this.#position > 0;
  }

  get canRedo() {
    return this.#position + 1 < this.#stack.length;
  }

  /**
   * @param {Partial<View>} changes
   * @param {string} [control] Names a control whose quick changes merge.
   */
  change(changes, control) {
    this.set({ ...this.view, ...changes }, control);
  }

  /**
   * @param {View} view
   * @param {string} [control] Names a control whose quick changes merge.
   */
  set(view, control = "") {
    const isSameControl = control !== "" && control === this.#lastChange.control;
    const merges = isSameControl && performance.now() - this.#lastChange.at < MERGE_MS;
    if (!merges) this.#writePending();
    this.#push(view, merges);
    this.#lastChange = { control, at: performance.now() };
    clearTimeout(this.#writeTimer);
    if (merges) this.#writeTimer = setTimeout(() => this.#writePending(), ADDRESS_MS);
    else this.#write("pushState");
    this.onChange();
  }

  /**
   * Writes a tab's defaults into the current view, so that its link does not depend on them.
   * @param {Partial<View>} defaults
   */
  amend(defaults) {
    this.#stack[this.#position] = { ...this.view, ...defaults };
    this.#write("replaceState");
    this.onChange();
  }

  /**
   * Takes a view that the address bar already shows.
   * @param {View} view
   * @param {boolean} isFirst
   */
  arrive(view, isFirst) {
    this.forgetAddress();
    this.#push(view, isFirst);
    this.onChange();
  }

  /** Drops a change that was on its way to the address bar, which has moved on. */
  forgetAddress() {
    clearTimeout(this.#writeTimer);
    this.#writeTimer = 0;
    this.#owesEntry = false;
    this.#lastChange.control = "";
  }

  /** @param {-1 | 1} direction Undo is -1, and redo is 1. */
  travel(direction) {
    if (!(direction < 0 ? this.canUndo : this.canRedo)) return;
    this.forgetAddress();
    this.#position += direction;
    this.#write("replaceState");
    this.onChange();
  }

  /**
   * Drops all that could be redone.
   * @param {View} view
   * @param {boolean} replaces It takes the place of the current view.
   */
  #push(view, replaces) {
    const earlier = this.#stack.slice(0, replaces ? this.#position : this.#position + 1);
    this.#stack = [...earlier, view].slice(-MOST_UNDO);
    this.#position = this.#stack.length - 1;
  }

  #writePending() {
    if (this.#writeTimer) this.#write("replaceState");
  }

  /** Writes the view's link into the address bar. @param {"pushState" | "replaceState"} how */
  #write(how) {
    clearTimeout(this.#writeTimer);
    this.#writeTimer = 0;
    // An embedded page must not fill the history of the course page around it.
    const pushes = self === top && (how === "pushState" || this.#owesEntry);
    let hash = location.hash;
    try {
      hash = `#${fragment(this.view)}`;
      history[pushes ? "pushState" : "replaceState"](null, "", hash);
    } catch {
      // A view that is too large for a link still works, and Share says why there is none.
    }
    // WebKit refuses by throwing and Chromium in silence, so only the address can tell.
    const isRefused = location.hash !== hash;
    this.#owesEntry = pushes && isRefused;
    if (isRefused) this.#writeTimer = setTimeout(() => this.#writePending(), RETRY_MS);
  }
}

/** @param {View} view */
export const linkTo = (view) => `${location.href.split("#")[0]}#${fragment(view)}`;

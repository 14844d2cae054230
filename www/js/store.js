// The present view, its undo stack, and its place in the address bar.
import { fragment } from "./wasm.js";

/** Changes of one control that follow each other this closely are one step of undo. */
const MERGE_MS = 800;
/** The address follows a drag once it has paused this long. Browsers limit such changes, and each can cost a frame. */
const ADDRESS_MS = 250;
/** Past its limit a browser refuses changes for up to half a minute, and does not say when that ends. */
const RETRY_MS = 500;
const MOST_UNDO = 200;

export class Store {
  /** @type {View[]} */
  #stack;
  #place = 0;
  #last = { control: "", at: 0 };
  #timer = 0;
  /** The browser refused a new entry in its history, so the next write makes one. */
  #owesEntry = false;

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
    clearTimeout(this.#timer);
    if (merges) this.#timer = setTimeout(() => this.#flush(), ADDRESS_MS);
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
    this.#owesEntry = false;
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
  }

  /** @param {"pushState" | "replaceState"} how */
  #write(how) {
    clearTimeout(this.#timer);
    this.#timer = 0;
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
    if (isRefused) this.#timer = setTimeout(() => this.#flush(), RETRY_MS);
  }
}

/** @param {View} view */
export const linkTo = (view) => `${location.href.split("#")[0]}#${fragment(view)}`;

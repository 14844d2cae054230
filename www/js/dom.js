// Helpers that build DOM elements. Strings always become text nodes, so nothing from a link or a file can be markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {(Child | Child[])[]} children */
const nodes = (children) => /** @type {(Node | string)[]} */ (children.flat().filter(Boolean));

/**
 * Creates an element. An attribute such as `onclick` is a listener, and one that is false or undefined is left out.
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
}

/** The key that each element was last built for, as JSON. @type {WeakMap<Element, string>} */
const shownKeys = new WeakMap();

/**
 * Rebuilds an element's children only when `key` has changed, and gives the focus back to the control that had it.
 * @param {Element} element
 * @param {unknown} key
 * @param {() => (Child | Child[])[]} build
 */
export function refill(element, key, build) {
  const text = JSON.stringify(key) ?? "";
  if (shownKeys.get(element) === text) return;
  shownKeys.set(element, text);
  const focusedIndex = controlsIn(element).findIndex((control) => control === document.activeElement);
  fill(element, ...build());
  const controls = controlsIn(element);
  controls[Math.min(focusedIndex, controls.length - 1)]?.focus({ preventScroll: true });
}

/** @param {Element} element */
const controlsIn = (element) =>
  /** @type {HTMLElement[]} */ ([...element.querySelectorAll("button, input, select, textarea, summary")]);

/**
 * Leaves the DOM alone if the text is already there, so that a screen reader does not repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Marks an element as already showing `key`, after the user has edited it.
 * @param {Element} element
 * @param {unknown} key
 */
export const markShown = (element, key) => shownKeys.set(element, JSON.stringify(key));

/** The attributes that stop a browser from completing or correcting a number or an expression. */
export const VERBATIM = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };

let lastId = 0;
export const newId = () => `id${++lastId}`;

/** @param {string} label @param {() => unknown} onclick @param {Parameters<typeof h>[1]} [attributes] */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick: () => onclick(), ...attributes }, label);

/**
 * A toggle button.
 * @param {string} label
 * @param {boolean | undefined} isOn
 * @param {(isOn: boolean) => unknown} set
 */
export const toggle = (label, isOn, set) => button(label, () => set(!isOn), { "aria-pressed": String(Boolean(isOn)) });

/**
 * @param {[string, string][]} options Each value with its label.
 * @param {string | undefined} chosen
 * @param {(value: string) => unknown} choose
 * @param {Parameters<typeof h>[1]} [attributes]
 */
export function select(options, chosen, choose, attributes = {}) {
  const items = options.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", { onchange: (event) => choose(event.target.value), ...attributes }, items);
}

/** @param {string} text @param {HTMLElement} control */
export function labelled(text, control) {
  const target = control.querySelector("input") ?? control;
  target.id ||= newId();
  return h("div", { class: "labelled" }, h("label", { for: target.id }, text), control);
}

/**
 * Shows `message` as a refusal, or clears it.
 * @param {HTMLElement} element
 * @param {string} message
 */
export function setAlert(element, message) {
  setText(element, message);
  if (message) element.setAttribute("role", "alert");
  else element.removeAttribute("role");
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** A browser does not say when it has read a download's URL, so the URL is kept this long. */
const DOWNLOAD_URL_MS = 60_000;

/** @param {string} name @param {Blob} blob */
export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_URL_MS);
}

/**
 * A button that opens the file picker.
 * @param {string} label
 * @param {(file: File) => unknown} take
 */
export function filePicker(label, take) {
  const input = h("input", { type: "file", hidden: true, "aria-label": label });
  input.addEventListener("change", () => {
    if (input.files?.[0]) take(input.files[0]);
    input.value = "";
  });
  const opener = button(label, () => input.click());
  return h("span", {}, opener, input);
}

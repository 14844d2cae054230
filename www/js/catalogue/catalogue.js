// One searchable dialog for models, lessons and figures.
import { showDialog } from "../dialogs/dialog.js";
import { button, h, messageOf, refill, toggle } from "../dom.js";
import { showEditor } from "../lessons/editor.js";
import { figureEntries, lessonEntries, presetEntries } from "./entries.js";
import { queueNamed } from "./kendall.js";
import { search } from "./search.js";
import { thumbnailer } from "./thumbnails.js";

/** @typedef {import("../app.js").App} App */
/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {import("./entries.js").Kind} Kind */

/** @type {Kind[]} */
const KINDS = ["Models", "Lessons", "Figures"];

/**
 * A queue in Kendall's notation comes first, unless a preset has just that name.
 * @param {Entry[]} entries
 * @param {string} query
 * @returns {Entry[]}
 */
function find(entries, query) {
  const withoutRates = query.replace(/\S+\s*=\s*\S+/g, "");
  const found = search(entries, withoutRates);
  const named = queueNamed(query);
  if (!named || (found[0]?.title === named.title && !query.includes("="))) return found;
  return [{ ...named, kind: "Models", section: "As you typed it", texts: [], view: () => named.view }, ...found];
}

const searchBox = () =>
  h("input", {
    type: "text",
    role: "searchbox",
    "aria-label": "Search",
    placeholder: "M/G/1, Erlang C, call centre…",
    autocomplete: "off",
    autocapitalize: "off",
    // On a phone the keyboard would cover the list.
    autofocus: matchMedia("(pointer: fine)").matches,
  });

class Catalogue {
  #box = searchBox();
  #kindButtons = h("div", { class: "segments", role: "group", "aria-label": "List" });
  #status = h("p", { class: "help", role: "status" });
  #list = h("div", { class: "stack", "aria-busy": "true" });
  elements = [h("div", { class: "finder" }, this.#box, this.#kindButtons), this.#status, this.#list];

  /** @param {App} app @param {import("../dialogs/dialog.js").Dialog} dialog @param {Kind} kind */
  constructor(app, dialog, kind) {
    this.app = app;
    this.dialog = dialog;
    this.kind = kind;
    this.thumbnailOf = thumbnailer(app, dialog.signal);
    /** @type {Record<Kind, Entry[]>} */
    this.entries = { Models: presetEntries(app), Lessons: [], Figures: [] };
    this.loaded = this.#load();
    this.#box.addEventListener("input", () => this.#render());
    this.#box.addEventListener("keydown", (event) => this.#onKey(event));
    this.#render();
  }

  /** Lists each kind as soon as it has arrived. */
  async #load() {
    const { app } = this;
    /** @param {Kind} kind @param {Promise<Entry[]>} loading */
    const add = async (kind, loading) => {
      this.entries[kind] = await loading;
      this.#render();
    };
    const presets = app.loadAllModels().then(() => presetEntries(app));
    const parts = [add("Models", presets), add("Lessons", lessonEntries(app)), add("Figures", figureEntries())];
    await this.dialog.attempt(() => Promise.all(parts));
    this.#list.removeAttribute("aria-busy");
  }

  /** @param {KeyboardEvent} event */
  async #onKey(event) {
    if (event.key === "ArrowDown") this.#list.querySelector("button")?.focus();
    if (event.key !== "Enter" || !this.#box.value.trim()) return;
    event.preventDefault();
    await this.loaded;
    this.#list.querySelector("button")?.click();
  }

  #render() {
    const query = this.#box.value.trim();
    const pressed = query ? undefined : this.kind;
    refill(this.#kindButtons, pressed, () =>
      KINDS.map((kind) => toggle(kind, kind === pressed, () => this.#browse(kind))),
    );
    if (query) this.#showMatches(query);
    else this.#showSections();
  }

  /** @param {Kind} kind */
  #browse(kind) {
    this.kind = kind;
    this.#box.value = "";
    this.#render();
  }

  /** Matches of all kinds are mixed, so each card says where it is from. @param {string} query */
  #showMatches(query) {
    const matches = find(Object.values(this.entries).flat(), query);
    this.#status.textContent = matches.length
      ? `${matches.length} found. Enter opens the first.`
      : `Nothing is called “${query}”. Most everyday queues are “one server” or “several servers”: try those.`;
    const card = (/** @type {Entry} */ entry) => {
      const singular = entry.kind.slice(0, -1);
      return this.#card(entry, { origin: h("small", {}, `${singular} · ${entry.section}`) });
    };
    refill(this.#list, [query, matches.length], () => [h("div", { class: "cards" }, matches.map(card))]);
  }

  #showSections() {
    const { kind } = this;
    const entries = this.entries[kind];
    const titles = [...new Set(entries.map(({ section }) => section))];
    this.#status.textContent = "";
    refill(this.#list, [kind, entries.length], () => [
      kind === "Lessons" && button("Build your own lesson", () => this.#openEditor()),
      titles.map((title) => this.#section(title)),
    ]);
  }

  /** @param {string} title */
  #section(title) {
    const entries = this.entries[this.kind].filter(({ section }) => section === title);
    const cards = entries.map((entry) =>
      this.#card(entry, { picture: entry.kind === "Figures" && this.thumbnailOf(entry.view()) }),
    );
    return h("section", {}, h("h3", {}, title), h("div", { class: "cards" }, cards));
  }

  /** @param {Entry} entry @param {{ picture?: import("../dom.js").Child, origin?: HTMLElement }} extras */
  #card(entry, { picture, origin }) {
    const attributes = { type: "button", class: "card", "data-kind": entry.kind, onclick: () => this.#open(entry) };
    return h("button", attributes, picture, h("strong", {}, entry.title), h("span", {}, entry.summary), origin);
  }

  /** @param {Entry} entry */
  #open(entry) {
    this.dialog.close();
    this.app.open(entry.view()).catch((error) => this.app.tell(messageOf(error)));
  }

  #openEditor() {
    this.dialog.close();
    showEditor(this.app);
  }
}

/**
 * @param {App} app
 * @param {Kind} [kind] What is listed until something is typed.
 */
export function showCatalogue(app, kind = "Models") {
  showDialog("Catalogue", (dialog) => new Catalogue(app, dialog, kind).elements, "wide catalogue");
}

// One searchable dialog for models, lessons and figures.
import { showDialog } from "../dialogs/dialog.js";
import { button, h, messageOf, refill, toggle } from "../dom.js";
import { showEditor } from "../lessons/editor.js";
import { figureEntries, lessonEntries, presetEntries } from "./entries.js";
import { queueNamed } from "./kendall.js";
import { search } from "./search.js";
import { thumbnailer } from "./thumbnails.js";

/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {import("./entries.js").Kind} Kind */

/** @type {Kind[]} */
const KINDS = ["Models", "Lessons", "Figures"];

/** A queue in Kendall's notation comes first, unless a preset has just that name. @param {Entry[]} entries @param {string} query @returns {Entry[]} */
function find(entries, query) {
  const [found, named] = [search(entries, query.replace(/\S+\s*=\s*\S+/g, "")), queueNamed(query)];
  if (!named || (found[0]?.title === named.title && !query.includes("="))) return found;
  return [{ ...named, kind: "Models", section: "As you typed it", texts: [], view: () => named.view }, ...found];
}

/** @param {import("../app.js").App} app @param {Kind} [kind] What is listed until something is typed. */
export function showCatalogue(app, kind = "Models") {
  showDialog(
    "Catalogue",
    ({ attempt, close, signal }) => {
      const box = h("input", {
        type: "text",
        role: "searchbox",
        "aria-label": "Search",
        placeholder: "M/G/1, Erlang C, call centre…",
        autocomplete: "off",
        autocapitalize: "off",
        // On a phone the keyboard would cover the list.
        autofocus: matchMedia("(pointer: fine)").matches,
      });
      const [kinds, count, list] = [
        h("div", { class: "segments", role: "group", "aria-label": "List" }),
        h("p", { class: "help", role: "status" }),
        h("div", { class: "stack", "aria-busy": "true" }),
      ];
      const thumbnail = thumbnailer(app, signal);
      /** @type {Record<Kind, Entry[]>} */
      const entries = { Models: presetEntries(app), Lessons: [], Figures: [] };

      /** @param {Entry} entry @param {boolean} isFound Among results of all kinds, a card says where it is from. */
      const card = (entry, isFound) => {
        const open = () => {
          close();
          app.open(entry.view()).catch((error) => app.tell(messageOf(error)));
        };
        return h(
          "button",
          { type: "button", class: "card", "data-kind": entry.kind, onclick: open },
          entry.kind === "Figures" && !isFound && thumbnail(entry.view()),
          h("strong", {}, entry.title),
          h("span", {}, entry.summary),
          isFound && h("small", {}, `${entry.kind.slice(0, -1)} · ${entry.section}`),
        );
      };
      const cards = (/** @type {Entry[]} */ own, isFound = false) =>
        h(
          "div",
          { class: "cards" },
          own.map((entry) => card(entry, isFound)),
        );
      const section = (/** @type {string} */ title) =>
        h("section", {}, h("h3", {}, title), cards(entries[kind].filter(({ section }) => section === title)));
      const browse = (/** @type {Kind} */ chosen) => {
        [kind, box.value] = [chosen, ""];
        render();
      };
      const build = () => {
        close();
        showEditor(app);
      };
      const render = () => {
        const query = box.value.trim();
        const found = query ? find(Object.values(entries).flat(), query) : undefined;
        refill(kinds, query ? "" : kind, () =>
          KINDS.map((own) => toggle(own, !query && own === kind, () => browse(own))),
        );
        count.textContent = !found
          ? ""
          : found.length
            ? `${found.length} found. Enter opens the first.`
            : `Nothing is called “${query}”. Most everyday queues are “one server” or “several servers”: try those.`;
        refill(list, query ? [query, found?.length] : [kind, entries[kind].length], () =>
          found
            ? [cards(found, true)]
            : [
                kind === "Lessons" && button("Build your own lesson", build),
                [...new Set(entries[kind].map(({ section }) => section))].map(section),
              ],
        );
      };
      const loading = [
        app.loadAllModels().then(() => (entries.Models = presetEntries(app))),
        lessonEntries(app).then((own) => (entries.Lessons = own)),
        figureEntries().then((own) => (entries.Figures = own)),
      ].map((part) => part.then(render));
      const loaded = attempt(() => Promise.all(loading)).then(() => list.removeAttribute("aria-busy"));
      box.addEventListener("input", render);
      box.addEventListener("keydown", async (event) => {
        if (event.key === "ArrowDown") list.querySelector("button")?.focus();
        if (event.key !== "Enter" || !box.value.trim()) return;
        event.preventDefault();
        await loaded;
        list.querySelector("button")?.click();
      });
      render();
      return [h("div", { class: "finder" }, box, kinds), count, list];
    },
    "wide catalogue",
  );
}

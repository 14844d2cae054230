// The bar at the top: what is open, the way to the catalogue, and the main actions.
import { showCatalogue } from "./catalogue/catalogue.js";
import { showFile } from "./dialogs/file.js";
import { showShare } from "./dialogs/share.js";
import { button, h } from "./dom.js";
import { toggleTheme } from "./theme.js";
import { isSame } from "./view.js";

/** The title of the preset that the scenario still is, or else its model's. @param {import("./app.js").App} app */
function titleOfScenario({ model: { about }, view }) {
  const count = Object.keys(view.scenario).filter((key) => !["version", "model"].includes(key)).length;
  const preset = about.presets.find(({ scenario }) => {
    const fields = Object.entries(scenario);
    return fields.length === count && fields.every(([key, value]) => isSame(value, view.scenario[key]));
  });
  return (preset ?? about).title;
}

/** @param {import("./app.js").App} app @param {{ present: () => void, exportAll: () => void }} actions */
export function createHeader(app, { present, exportAll }) {
  const current = h("span");
  const chooser = h(
    "button",
    {
      type: "button",
      class: "chooser",
      title: "Search models, lessons and figures (/)",
      onclick: () => showCatalogue(app),
    },
    h("strong", {}, "Catalogue"),
    " ",
    current,
  );
  const goHome = (/** @type {Event} */ event) => {
    event.preventDefault();
    app.open(app.home);
  };
  const undo = button("↶", () => app.store.travel(-1), { "aria-label": "Undo", title: "Undo", class: "quiet" });
  const redo = button("↷", () => app.store.travel(1), { "aria-label": "Redo", title: "Redo", class: "quiet" });
  const updater = h("span");
  const element = h(
    "header",
    {},
    h("h1", {}, h("a", { href: ".", onclick: goHome }, h("img", { src: "icon.svg", alt: "" }), "Burstlab")),
    chooser,
    h(
      "div",
      { class: "actions" },
      button("Lessons", () => showCatalogue(app, "Lessons")),
      updater,
    ),
    h(
      "div",
      { class: "actions history" },
      undo,
      redo,
      button("◐", toggleTheme, { "aria-label": "Light or dark", title: "Light or dark", class: "quiet" }),
    ),
    h(
      "div",
      { class: "actions" },
      button("File", () => showFile(app)),
      button("Present", present),
      button("Export", exportAll),
      button("Share", () => showShare(app), { class: "primary" }),
    ),
  );
  return {
    element,
    /** @param {() => void} apply */
    offerUpdate: (apply) => updater.replaceChildren(button("Update ready: reload", apply)),
    update() {
      const title = titleOfScenario(app);
      if (current.textContent !== title) current.textContent = title;
      [undo.disabled, redo.disabled] = [!app.store.canUndo, !app.store.canRedo];
    },
  };
}

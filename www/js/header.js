// The bar at the top: what is open, the way to the catalogue, and the main actions.
import { showCatalogue } from "./catalogue/catalogue.js";
import { showFile } from "./dialogs/file.js";
import { showShare } from "./dialogs/share.js";
import { button, h } from "./dom.js";
import { toggleTheme } from "./theme.js";
import { isSame } from "./view.js";

/**
 * The title of the preset that the scenario still equals, or else its model's.
 * @param {App} app
 */
function titleOfScenario({ model: { about }, view }) {
  const fieldCount = Object.keys(view.scenario).filter((key) => !["version", "model"].includes(key)).length;
  const preset = about.presets.find(({ scenario }) => {
    const fields = Object.entries(scenario);
    return fields.length === fieldCount && fields.every(([key, value]) => isSame(value, view.scenario[key]));
  });
  return (preset ?? about).title;
}

/** @param {string} icon @param {string} label @param {() => void} onclick */
const iconButton = (icon, label, onclick) =>
  button(icon, onclick, { "aria-label": label, title: label, class: "quiet" });

/** @param {App} app */
function homeLink(app) {
  const onclick = (/** @type {Event} */ event) => {
    event.preventDefault();
    app.open(app.home);
  };
  return h("a", { href: ".", onclick }, h("img", { src: "icon.svg", alt: "" }), "Burstlab");
}

/** @param {App} app @param {HTMLElement} scenarioTitle */
function catalogueButton(app, scenarioTitle) {
  const title = "Search models, lessons and figures (/)";
  const attributes = { type: "button", class: "chooser", title, onclick: () => showCatalogue(app) };
  return h("button", attributes, h("strong", {}, "Catalogue"), " ", scenarioTitle);
}

/** @param {App} app @param {{ present: () => void, exportAll: () => void }} actions */
export function createHeader(app, { present, exportAll }) {
  const scenarioTitle = h("span");
  const lessons = button("Lessons", () => showCatalogue(app, "Lessons"));
  const updateOffer = h("span");
  const undo = iconButton("↶", "Undo", () => app.store.travel(-1));
  const redo = iconButton("↷", "Redo", () => app.store.travel(1));
  const mainActions = [
    button("File", () => showFile(app)),
    button("Present", present),
    button("Export", exportAll),
    button("Share", () => showShare(app), { class: "primary" }),
  ];
  const element = h(
    "header",
    {},
    h("h1", {}, homeLink(app)),
    catalogueButton(app, scenarioTitle),
    h("div", { class: "actions" }, lessons, updateOffer),
    h("div", { class: "actions history" }, undo, redo, iconButton("◐", "Light or dark", toggleTheme)),
    h("div", { class: "actions" }, mainActions),
  );
  return {
    element,
    /** @param {() => void} apply Switches to a new release of the site. */
    offerUpdate: (apply) => updateOffer.replaceChildren(button("Update ready: reload", apply)),
    update() {
      const title = titleOfScenario(app);
      if (scenarioTitle.textContent !== title) scenarioTitle.textContent = title;
      undo.disabled = !app.store.canUndo;
      redo.disabled = !app.store.canRedo;
    },
  };
}

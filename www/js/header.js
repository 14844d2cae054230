// The bar at the top: the model menu and the main actions.
import { showFile } from "./dialogs/file.js";
import { showGallery } from "./dialogs/gallery.js";
import { showLessons } from "./dialogs/lessons.js";
import { showShare } from "./dialogs/share.js";
import { button, h, messageOf, refill } from "./dom.js";
import { toggleTheme } from "./theme.js";
import { viewOf } from "./view.js";

/** @param {import("./app.js").App} app @param {{ present: () => void, exportAll: () => void }} actions */
export function createHeader(app, { present, exportAll }) {
  const presets = () => app.models.flatMap((model) => model.about.presets.map((preset) => ({ model, ...preset })));
  const option = (/** @type {{ title: string }} */ { title }) => h("option", { value: title }, title);
  // The first option names the model, so that any preset can be chosen again after it has been edited.
  const current = h("option", { value: "", hidden: true });
  const menu = h("select", { "aria-label": "Model" });
  menu.addEventListener("change", () => {
    const preset = presets().find(({ title }) => title === menu.value);
    const { tab, pins, scenario } = app.view;
    if (preset)
      app.open({
        ...viewOf(preset.model.name, preset.scenario, preset.typed_in),
        tab: tab === "trace" ? undefined : tab,
        pins: scenario.model === preset.model.name || tab === "compare" ? pins : undefined,
      });
  });
  const loading = (/** @type {(app: import("./app.js").App) => Promise<void>} */ show) => () =>
    show(app).catch((error) => app.tell(messageOf(error)));
  const undo = button("↶", () => app.store.travel(-1), { "aria-label": "Undo", title: "Undo", class: "quiet" });
  const redo = button("↷", () => app.store.travel(1), { "aria-label": "Redo", title: "Redo", class: "quiet" });
  const updater = h("span");
  const element = h(
    "header",
    {},
    h("h1", {}, h("img", { src: "icon.svg", alt: "" }), "Burstlab"),
    menu,
    h(
      "div",
      { class: "actions" },
      button("Examples", loading(showGallery)),
      button("Lessons", loading(showLessons)),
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
      refill(menu, app.models.length, () => [
        current,
        app.models.map(({ about }) => h("optgroup", { label: about.title }, about.presets.map(option))),
      ]);
      const text = JSON.stringify(app.view.scenario);
      const preset = presets().find(
        ({ model, scenario }) =>
          model.name === app.model.name &&
          JSON.stringify(viewOf(model.name, scenario).scenario).length === text.length &&
          Object.entries(scenario).every(
            ([key, value]) => JSON.stringify(value) === JSON.stringify(app.view.scenario[key]),
          ),
      );
      if (current.textContent !== app.model.about.title) current.textContent = app.model.about.title;
      menu.value = preset?.title ?? "";
      [undo.disabled, redo.disabled] = [!app.store.canUndo, !app.store.canRedo];
    },
  };
}

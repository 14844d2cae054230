// The File dialog, which saves and opens files and edits a scenario as JSON.
import { button, download, filePicker, h, labelled } from "../dom.js";
import { edited } from "../edit.js";
import { checked } from "../view.js";
import { open } from "../wasm.js";
import { showDialog } from "./dialog.js";

/** One byte past what the reader takes, so that a huge file is refused without being loaded. */
const MOST_BYTES = 3_004_097;

/** @param {string} name @param {unknown} value */
export const saveJson = (name, value) =>
  download(name, new Blob([`${JSON.stringify(value, null, 2)}\n`], { type: "application/json" }));

/** @param {import("../app.js").App} app @param {Blob} file */
export const openFile = async (app, file) =>
  app.openSource(new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer()));

/**
 * A bare scenario of the same model is an edit of the current view. Anything else replaces the view.
 * @param {import("../app.js").App} app
 * @param {string} text
 */
function viewFromText({ model, view }, text) {
  const opened = checked(open(text));
  const isBare = Object.entries(opened).every(
    ([key, value]) => value === undefined || ["version", "scenario"].includes(key),
  );
  if (!isBare || opened.scenario.model !== view.scenario.model) return opened;
  return edited(model, view, { ...view, typed_in: undefined, scenario: opened.scenario });
}

/** @param {import("../app.js").App} app */
export function showFile(app) {
  showDialog("File", ({ attempt, close }) => {
    const text = h(
      "textarea",
      { rows: 14, spellcheck: "false", class: "code" },
      JSON.stringify(app.view.scenario, null, 2),
    );
    const apply = () => app.open(viewFromText(app, text.value)).then(close);
    const saveView = () => saveJson(`${app.model.name}-view.json`, { ...app.view, layout: undefined });
    const toolbar = h(
      "div",
      { class: "toolbar" },
      filePicker("Open a file", (file) => attempt(() => openFile(app, file).then(close))),
      button("Save scenario", () => saveJson(`${app.model.name}.json`, app.view.scenario)),
      button("Save whole view", saveView, { title: "With its tab, pins, sweep and lesson" }),
    );
    return [
      toolbar,
      labelled("The scenario as JSON. A pasted link works too.", text),
      button("Apply", () => attempt(apply), { class: "primary" }),
    ];
  });
}

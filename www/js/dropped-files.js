// A file that is dropped anywhere on the page is a scenario or a view if it is JSON, and otherwise a trace.
import { openFile } from "./dialogs/file.js";
import { messageOf } from "./dom.js";

/** @param {App} app @param {File} file */
function openDropped(app, file) {
  if (/\.json$/i.test(file.name)) {
    openFile(app, file).catch((error) => app.tell(`${file.name} could not be opened. ${messageOf(error)}`));
    return;
  }
  app.held = undefined;
  app.store.change({ tab: "trace" });
  app.takeTrace(file);
}

/** @param {App} app */
export function acceptDroppedFiles(app) {
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    openDropped(app, file);
  });
}

// Modal dialogs, and the clipboard.
import { button, h, messageOf, newId, setAlert } from "../dom.js";

/** @typedef {import("../dom.js").Child} Child */

/**
 * What a dialog's content can do with it.
 * @typedef {object} Dialog
 * @property {() => void} close
 * @property {(work: () => unknown, done?: string) => Promise<void>} attempt Runs `work`, and shows `done` or why it
 *   failed.
 * @property {AbortSignal} signal Fires when the dialog closes.
 */

/**
 * @param {string} title
 * @param {(dialog: Dialog) => (Child | Child[])[]} build Makes the content.
 * @param {string} [classes]
 */
export function showDialog(title, build, classes = "") {
  const titleId = newId();
  const closing = new AbortController();
  const refusal = h("p", { class: "refusal" });
  const status = h("span", { class: "done", role: "status" });
  const dialog = h("dialog", { "aria-labelledby": titleId, class: classes });
  const close = () => dialog.close();
  /** @param {() => unknown} work */
  const attempt = async (work, done = "") => {
    try {
      await work();
      setAlert(refusal, "");
      status.textContent = done;
    } catch (error) {
      setAlert(refusal, messageOf(error));
      status.textContent = "";
    }
  };
  const closer = button("×", close, { "aria-label": "Close", class: "quiet" });
  const head = h("div", { class: "head" }, h("h2", { id: titleId }, title), status, closer);
  const content = build({ close, attempt, signal: closing.signal });
  dialog.append(head, refusal, h("div", { class: "content" }, ...content));
  dialog.addEventListener("close", () => {
    closing.abort();
    dialog.remove();
  });
  // A press on the backdrop has the dialog itself as its target.
  dialog.addEventListener("mousedown", ({ target }) => target === dialog && close());
  document.body.append(dialog);
  dialog.showModal();
}

/** @param {string | Promise<Blob>} content Text, or a PNG. */
export async function copy(content) {
  try {
    await (typeof content === "string"
      ? navigator.clipboard.writeText(content)
      : navigator.clipboard.write([new ClipboardItem({ "image/png": content })]));
  } catch {
    throw new Error("The browser did not allow copying. Select the text and copy it, or download the file.");
  }
}

// Modal dialogs, and the clipboard.
import { button, h, messageOf, newId, setAlert } from "../dom.js";

/**
 * @param {string} title
 * @param {(dialog: { close: () => void, attempt: (work: () => unknown, done?: string) => Promise<void>, signal: AbortSignal }) => (import("../dom.js").Child | import("../dom.js").Child[])[]} build
 *   `attempt` runs some work, and shows either `done` or why it failed. `signal` fires when the dialog closes.
 */
export function showDialog(title, build, size = "") {
  const [id, closing, refusal, status] = [
    newId(),
    new AbortController(),
    h("p", { class: "refusal" }),
    h("span", { class: "done", role: "status" }),
  ];
  const dialog = h("dialog", { "aria-labelledby": id, class: size });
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
  const head = h(
    "div",
    { class: "head" },
    h("h2", { id }, title),
    status,
    button("×", close, { "aria-label": "Close", class: "quiet" }),
  );
  dialog.append(head, refusal, h("div", { class: "content" }, ...build({ close, attempt, signal: closing.signal })));
  dialog.addEventListener("close", () => {
    closing.abort();
    dialog.remove();
  });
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

// The Share dialog, with the view's link, its QR code and a snippet that embeds it, and the full-screen QR code.
import { button, h, labelled } from "../dom.js";
import { linkTo } from "../store.js";
import { qrRows } from "../wasm.js";
import { copy, showDialog } from "./dialog.js";

/** @typedef {import("../app.js").App} App */
/** @typedef {import("./dialog.js").Dialog} Dialog */

/** The QR standard asks for four light modules around a code. */
const QUIET_ZONE = 4;
const MODULE_PIXELS = 8;

/**
 * Always dark on white, since many scanners cannot read the reverse.
 * @param {HTMLCanvasElement} canvas
 * @param {string[]} rows
 */
function drawQr(canvas, rows) {
  canvas.width = canvas.height = (rows.length + 2 * QUIET_ZONE) * MODULE_PIXELS;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = "#000";
  pen.setTransform(MODULE_PIXELS, 0, 0, MODULE_PIXELS, QUIET_ZONE * MODULE_PIXELS, QUIET_ZONE * MODULE_PIXELS);
  for (const [y, row] of rows.entries())
    for (const [x, module] of [...row].entries()) if (module === "#") pen.fillRect(x, y, 1, 1);
}

/** It stays hidden until a code is drawn, since a link can be too long for one. */
const qrCanvas = () => h("canvas", { class: "qr", role: "img", "aria-label": "QR code of the link", hidden: true });

/** @param {string} text */
const asAttribute = (text) => text.replace(/[&<>"]/g, (symbol) => `&#${symbol.charCodeAt(0)};`);

/** @param {View} view */
function embedSnippet(view) {
  const source = asAttribute(linkTo({ ...view, layout: "embed" }));
  const title = asAttribute(view.title || "Burstlab");
  return `<iframe src="${source}" title="${title}" width="100%" height="620" loading="lazy" style="border: 0"></iframe>`;
}

/**
 * The boxes for the view's title and note.
 * @param {App} app
 * @param {() => void} onEdit
 */
function textBoxes(app, onEdit) {
  /** @param {"title" | "note"} key @param {string} text */
  const edit = (key, text) => {
    // New text is written for the current numbers, so the original ones are forgotten.
    app.store.change({ [key]: text || undefined, original: undefined }, key);
    onEdit();
  };
  const title = h("input", { type: "text", maxlength: 200, value: app.view.title });
  const note = h("textarea", { rows: 3, maxlength: 2000 }, app.view.note);
  title.addEventListener("input", () => edit("title", title.value));
  note.addEventListener("input", () => edit("note", note.value));
  return [labelled("Title", title), labelled("Note", note)];
}

/** @param {App} app @param {Dialog} dialog */
function shareContent(app, { attempt }) {
  const link = h("input", { type: "text", readonly: true });
  const snippet = h("textarea", { readonly: true, rows: 3 });
  const code = qrCanvas();
  const refresh = () =>
    attempt(() => {
      // Those who scan it get the ordinary page, not the lecturer's full screen.
      const view = { ...app.view, layout: undefined };
      code.hidden = true;
      link.value = linkTo(view);
      snippet.value = embedSnippet(view);
      drawQr(code, qrRows(link.value));
      code.hidden = false;
    });
  for (const box of [link, snippet]) box.addEventListener("focus", () => box.select());
  refresh();
  const controls = h(
    "div",
    { class: "stack" },
    labelled("Link", link),
    button("Copy link", () => attempt(() => copy(link.value), "Copied."), { class: "primary", autofocus: true }),
    textBoxes(app, refresh),
    labelled("Embed in a course page", snippet),
    button("Copy snippet", () => attempt(() => copy(snippet.value), "Copied.")),
  );
  return [h("div", { class: "share" }, controls, code)];
}

/** @param {App} app */
export const showShare = (app) => showDialog("Share", (dialog) => shareContent(app, dialog), "wide");

/**
 * A whole lesson makes a code too fine to scan from a seat, so only the current step is kept.
 * @param {View} view
 * @returns {View}
 */
function withOneStep(view) {
  const { lesson, step = 0 } = view;
  if (!lesson?.steps[step]) return view;
  return { ...view, lesson: { title: lesson.title, steps: [lesson.steps[step]] }, step: 0 };
}

/** @param {App} app @param {Dialog} dialog */
function qrContent(app, { attempt, close, signal }) {
  const closeOnQ = (/** @type {KeyboardEvent} */ event) => {
    if (event.defaultPrevented || event.key.toLowerCase() !== "q") return;
    event.preventDefault();
    close();
  };
  addEventListener("keydown", closeOnQ, { signal, capture: true });
  const code = qrCanvas();
  attempt(() => {
    drawQr(code, qrRows(linkTo({ ...withOneStep(app.view), layout: undefined })));
    code.hidden = false;
  });
  return [code];
}

/** Shows only the QR code, as large as the screen allows. Q closes it again. @param {App} app */
export const showQr = (app) => showDialog("Scan to open this view", (dialog) => qrContent(app, dialog), "only-code");

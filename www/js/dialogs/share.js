// The link, its QR code and its embedding snippet.
import { button, h, labelled } from "../dom.js";
import { linkTo } from "../store.js";
import { qrRows } from "../wasm.js";
import { copy, showDialog } from "./dialog.js";

/** The standard asks for four light modules around a code. */
const QUIET_ZONE = 4;
const MODULE_PIXELS = 8;

/** Always dark on white, since many scanners cannot read the reverse. @param {HTMLCanvasElement} canvas @param {string[]} rows */
function drawQr(canvas, rows) {
  canvas.width = canvas.height = (rows.length + 2 * QUIET_ZONE) * MODULE_PIXELS;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = "#000";
  pen.setTransform(MODULE_PIXELS, 0, 0, MODULE_PIXELS, QUIET_ZONE * MODULE_PIXELS, QUIET_ZONE * MODULE_PIXELS);
  rows.forEach((row, y) => [...row].forEach((module, x) => module === "#" && pen.fillRect(x, y, 1, 1)));
}

/** @param {string} text */
const asAttribute = (text) => text.replace(/[&<>"]/g, (symbol) => `&#${symbol.charCodeAt(0)};`);

/** @param {import("../app.js").App} app */
export function showShare(app) {
  showDialog(
    "Share",
    ({ attempt }) => {
      const [link, snippet] = [
        h("input", { type: "text", readonly: true }),
        h("textarea", { readonly: true, rows: 3 }),
      ];
      const code = h("canvas", { class: "qr", role: "img", "aria-label": "QR code of the link" });
      const refresh = () =>
        attempt(() => {
          // Those who scan it get the ordinary page, not the lecturer's full screen.
          const view = { ...app.view, layout: undefined };
          code.hidden = true;
          link.value = linkTo(view);
          const [source, title] = [linkTo({ ...view, layout: "embed" }), view.title || "Burstlab"].map(asAttribute);
          snippet.value = `<iframe src="${source}" title="${title}" width="100%" height="620" loading="lazy" style="border: 0"></iframe>`;
          drawQr(code, qrRows(link.value));
          code.hidden = false;
        });
      /** @param {"title" | "note"} key @returns {(event: { target: HTMLInputElement }) => void} */
      const edit =
        (key) =>
        ({ target }) => {
          // New words are written for the present numbers.
          app.store.change({ [key]: target.value || undefined, original: undefined }, key);
          refresh();
        };
      for (const field of [link, snippet]) field.addEventListener("focus", () => field.select());
      refresh();
      return [
        h(
          "div",
          { class: "share" },
          h(
            "div",
            { class: "stack" },
            labelled("Link", link),
            button("Copy link", () => attempt(() => copy(link.value), "Copied."), {
              class: "primary",
              autofocus: true,
            }),
            labelled(
              "Title",
              h("input", { type: "text", maxlength: 200, value: app.view.title, oninput: edit("title") }),
            ),
            labelled("Note", h("textarea", { rows: 3, maxlength: 2000, oninput: edit("note") }, app.view.note)),
            labelled("Embed in a course page", snippet),
            button("Copy snippet", () => attempt(() => copy(snippet.value), "Copied.")),
          ),
          code,
        ),
      ];
    },
    "wide",
  );
}

/** Only the code, as large as the screen allows. Q closes it again. @param {import("../app.js").App} app */
export function showQr(app) {
  showDialog(
    "Scan to open this view",
    ({ attempt, close, signal }) => {
      const code = h("canvas", { class: "qr", role: "img", "aria-label": "QR code of the link", hidden: true });
      const closeOnQ = (/** @type {KeyboardEvent} */ event) => {
        if (event.key.toLowerCase() !== "q") return;
        event.preventDefault();
        close();
      };
      addEventListener("keydown", (event) => event.defaultPrevented || closeOnQ(event), { signal, capture: true });
      const { lesson, step = 0 } = app.view;
      // A whole lesson makes a code too fine to scan from a seat, so the code holds this step alone.
      const own = lesson?.steps[step] && {
        lesson: { title: lesson.title, steps: [lesson.steps[step]] },
        step: 0,
      };
      attempt(() => {
        drawQr(code, qrRows(linkTo({ ...app.view, ...own, layout: undefined })));
        code.hidden = false;
      });
      return [code];
    },
    "only-code",
  );
}

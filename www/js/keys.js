// Keys for undo, for lessons, and for presenting. A clicker sends Page Up, Page Down and a full stop or B.
import { showCatalogue } from "./catalogue/catalogue.js";
import { showQr } from "./dialogs/share.js";
import { advanceLesson } from "./lessons/lesson.js";

/** One press moves a slider by this share of its range. */
const NUDGE = 0.05;

/** @param {import("./app.js").App} app @param {import("./stage.js").Stage} stage @param {() => Tab | undefined} showing */
export function listenToKeys(app, stage, showing) {
  const { store } = app;
  const go = (/** @type {number} */ direction) => () => advanceLesson(app, direction) || stage.nudge(direction * NUDGE);
  const hide = () => store.change({ hidden: !app.view.hidden });
  const lock = () =>
    [...document.querySelectorAll("button")].find(({ textContent }) => textContent === "Lock axes")?.click();
  const play = () => (showing()?.togglePlay ?? (() => stage.play()))();
  /** @type {Record<string, () => unknown>} */
  const always = { q: () => showQr(app), "/": () => showCatalogue(app) };
  /** @type {Record<string, () => unknown>} */
  const paging = { ...always, pagedown: go(1), pageup: go(-1), arrowright: go(1), arrowleft: go(-1) };
  /** @type {Record<string, () => unknown>} */
  const presenting = {
    ...paging,
    " ": go(1),
    arrowup: () => stage.nudge(NUDGE),
    arrowdown: () => stage.nudge(-NUDGE),
    ".": hide,
    b: hide,
    h: hide,
    l: lock,
    p: play,
    r: () => stage.reset(),
    escape: () => stage.present(false),
  };

  document.addEventListener("keydown", (event) => {
    const [key, target] = [event.key.toLowerCase(), /** @type {Element} */ (event.target)];
    if (event.defaultPrevented || event.altKey || document.querySelector("dialog[open]")) return;
    const isTyping = target.matches('input[type="text"]:not([readonly]), textarea, select');
    if (event.ctrlKey || event.metaKey) {
      if (isTyping || !["z", "y"].includes(key)) return;
      store.travel(key === "y" || event.shiftKey ? 1 : -1);
      return event.preventDefault();
    }
    // A focused control keeps the keys that work it, but never a clicker's.
    const isTaken =
      isTyping ||
      (key.startsWith("arrow") && target.matches("input")) ||
      (key === " " && target.matches("button, summary"));
    const action = (app.view.layout === "present" ? presenting : app.view.lesson ? paging : always)[key];
    if (!action || (isTaken && !key.startsWith("page") && key !== "escape")) return;
    event.preventDefault();
    action();
  });
}

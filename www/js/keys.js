// Keys for undo, for lessons, and for presenting. A presenter's remote sends Page Up, Page Down and a full stop or B.
import { showCatalogue } from "./catalogue/catalogue.js";
import { showQr } from "./dialogs/share.js";
import { advanceLesson } from "./lessons/lesson.js";

/** @import { Stage } from "./stage.js" */
/** @import { Tabs } from "./tabs/tabs.js" */
/** @typedef {Record<string, () => unknown>} Keymap By the key's name in lower case. */

/** One press moves a slider by this fraction of its range. */
const NUDGE = 0.05;

function toggleAxisLock() {
  const buttons = [...document.querySelectorAll("button")];
  buttons.find(({ textContent }) => textContent === "Lock axes")?.click();
}

/**
 * @param {App} app
 * @param {Stage} stage
 * @param {Tabs} tabs
 * @returns {{ always: Keymap, inLesson: Keymap, presenting: Keymap }}
 */
function keymapsOf(app, stage, tabs) {
  const forward = () => advanceLesson(app, 1) || stage.nudge(NUDGE);
  const back = () => advanceLesson(app, -1) || stage.nudge(-NUDGE);
  const toggleResults = () => app.store.change({ hidden: !app.view.hidden });
  const always = { q: () => showQr(app), "/": () => showCatalogue(app) };
  const inLesson = { ...always, pagedown: forward, pageup: back, arrowright: forward, arrowleft: back };
  const presenting = {
    ...inLesson,
    " ": forward,
    arrowup: () => stage.nudge(NUDGE),
    arrowdown: () => stage.nudge(-NUDGE),
    ".": toggleResults,
    b: toggleResults,
    h: toggleResults,
    l: toggleAxisLock,
    p: () => (tabs.showing?.togglePlay ? tabs.showing.togglePlay() : stage.togglePlay()),
    r: () => stage.reset(),
    escape: () => stage.stopPresenting(),
  };
  return { always, inLesson, presenting };
}

/** @param {Element} focused */
const takesText = (focused) => focused.matches('input[type="text"]:not([readonly]), textarea, select');

/**
 * A focused control keeps the keys that work it, but never Escape or a remote's paging keys.
 * @param {Element} focused
 * @param {string} key
 */
function keepsKey(focused, key) {
  if (key.startsWith("page") || key === "escape") return false;
  if (takesText(focused)) return true;
  if (key.startsWith("arrow")) return focused.matches("input");
  return key === " " && focused.matches("button, summary");
}

/** @param {App} app @param {Stage} stage @param {Tabs} tabs */
export function listenToKeys(app, stage, tabs) {
  const keymaps = keymapsOf(app, stage, tabs);
  const presentKeymap = () => {
    if (app.view.layout === "present") return keymaps.presenting;
    return app.view.lesson ? keymaps.inLesson : keymaps.always;
  };
  document.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.altKey || document.querySelector("dialog[open]")) return;
    const key = event.key.toLowerCase();
    const focused = /** @type {Element} */ (event.target);
    if (event.ctrlKey || event.metaKey) {
      // A text box has its own undo.
      if (takesText(focused) || !["z", "y"].includes(key)) return;
      const isRedo = key === "y" || event.shiftKey;
      app.store.travel(isRedo ? 1 : -1);
      event.preventDefault();
      return;
    }
    const action = presentKeymap()[key];
    if (!action || keepsKey(focused, key)) return;
    event.preventDefault();
    action();
  });
}

// The tab strip and the panel under it.
import { methodsOf } from "../app.js";
import { button, fill, h, refill } from "../dom.js";
import { CHART_RESET } from "../view.js";
import { compareTab } from "./compare.js";
import { distributionsTab } from "./distributions.js";
import { explainTab } from "./explain.js";
import { methodsTab } from "./methods.js";
import { rulesTab } from "./rules.js";
import { simulateTab } from "./simulate.js";
import { sizeTab } from "./size.js";
import { sweepTab } from "./sweep.js";
import { traceTab } from "./trace.js";
import { transientTab } from "./transient.js";
import { watchTab } from "./watch.js";

/** Names are in links, so they never change. @type {{ name: string, label: string, create: (app: import("../app.js").App) => Tab, suits?: (model: Model) => boolean }[]} */
const TABS = [
  { name: "distributions", label: "Distributions", create: distributionsTab },
  { name: "rules", label: "Rules", create: rulesTab, suits: (model) => model.fields.some(({ is_wide }) => is_wide) },
  { name: "sweep", label: "Sweep", create: sweepTab },
  { name: "size", label: "Size", create: sizeTab },
  { name: "compare", label: "Compare", create: compareTab },
  { name: "simulate", label: "Simulate", create: simulateTab },
  { name: "methods", label: "Methods", create: methodsTab, suits: (model) => methodsOf(model).length > 0 },
  { name: "watch", label: "Watch", create: watchTab },
  { name: "transient", label: "Over time", create: transientTab, suits: (model) => model.has_transient },
  { name: "explain", label: "How it works", create: explainTab },
  { name: "trace", label: "My trace", create: traceTab },
];

/** @param {import("../app.js").App} app */
export function createTabs(app) {
  const strip = h("div", { class: "tabs", role: "tablist", "aria-label": "Views" });
  const panel = h("div", { class: "panel", role: "tabpanel", id: "panel" });
  /** @type {Map<string, Tab>} */
  const made = new Map();
  /** @type {Tab | undefined} */
  let showing;
  const offered = () => TABS.filter(({ suits }) => suits?.(app.model) ?? true);
  const chosen = () => offered().find(({ name }) => name === app.view.tab) ?? TABS[0];
  const choose = (/** @type {string} */ tab) => app.store.change({ tab, ...CHART_RESET });

  strip.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction) return;
    const tabs = offered();
    choose(tabs[(tabs.indexOf(chosen()) + direction + tabs.length) % tabs.length].name);
    /** @type {HTMLElement | null} */ (strip.querySelector('[aria-selected="true"]'))?.focus();
    event.preventDefault();
  });

  const update = () => {
    const current = chosen();
    refill(strip, [current.name, app.model.name], () =>
      offered().map(({ name, label }) => {
        const isChosen = name === current.name;
        return button(label, () => choose(name), {
          role: "tab",
          "aria-selected": String(isChosen),
          "aria-controls": "panel",
          tabindex: isChosen ? 0 : -1,
        });
      }),
    );
    const tab = made.get(current.name) ?? current.create(app);
    made.set(current.name, tab);
    if (tab !== showing) {
      showing?.leave?.();
      showing = tab;
      fill(panel, tab.element);
      panel.setAttribute("aria-label", current.label);
      document.body.dataset.tab = current.name;
    }
    if (app.isHeld) tab.leave?.();
    else tab.update();
  };
  return { strip, panel, update, showing: () => showing };
}

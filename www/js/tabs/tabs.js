// The tab strip and the panel under it.
import { methodsOf } from "../app.js";
import { button, fill, h, refill, toggle } from "../dom.js";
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

/** @typedef {{ name: string, label: string, group: string, help: string, create: (app: import("../app.js").App) => Tab, suits?: (model: Model) => boolean }} Entry */

/** Names are in links, so they never change. Each group is one tab of the strip. @type {Entry[]} */
const TABS = [
  {
    name: "distributions",
    label: "Distributions",
    group: "Results",
    help: "How likely each queue and wait is",
    create: distributionsTab,
  },
  {
    name: "rules",
    label: "Rules",
    group: "Rules",
    help: "The model's variables and events",
    create: rulesTab,
    suits: (model) => model.fields.some(({ is_rule }) => is_rule),
  },
  { name: "sweep", label: "Sweep", group: "What if", help: "Vary a number", create: sweepTab },
  { name: "size", label: "Size", group: "What if", help: "Find what meets a target", create: sizeTab },
  { name: "compare", label: "Compare", group: "What if", help: "Set scenarios side by side", create: compareTab },
  { name: "watch", label: "Animation", group: "Watch", help: "See the queue move", create: watchTab },
  {
    name: "transient",
    label: "Over time",
    group: "Watch",
    help: "Follow it from its start",
    create: transientTab,
    suits: (model) => model.has_transient,
  },
  { name: "simulate", label: "Simulate", group: "Check", help: "Check against a simulation", create: simulateTab },
  {
    name: "methods",
    label: "Methods",
    group: "Check",
    help: "See each method's error",
    create: methodsTab,
    suits: (model) => methodsOf(model).length > 0,
  },
  {
    name: "explain",
    label: "How it works",
    group: "How it works",
    help: "Assumptions and formulas",
    create: explainTab,
  },
  { name: "trace", label: "My trace", group: "My trace", help: "Fit a log of your own arrivals", create: traceTab },
];

/** @param {import("../app.js").App} app */
export function createTabs(app) {
  const [list, members] = [h("div", { role: "tablist", "aria-label": "Views" }), h("div", { class: "members" })];
  const panel = h("div", { class: "panel", role: "tabpanel", id: "panel" });
  /** @type {Map<string, Tab>} */
  const made = new Map();
  /** @type {Set<Entry>} */
  const lastSeen = new Set();
  /** @type {Tab | undefined} */
  let showing;
  const offered = () => TABS.filter(({ suits }) => suits?.(app.model) ?? true);
  const groups = () => [...new Set(offered().map(({ group }) => group))];
  const membersOf = (/** @type {string} */ group) => offered().filter((entry) => entry.group === group);
  const chosen = () => offered().find(({ name }) => name === app.view.tab) ?? TABS[0];
  const choose = (/** @type {Entry} */ { name }) => app.store.change({ tab: name, ...CHART_RESET });
  const enter = (/** @type {string} */ group) =>
    choose(membersOf(group).find((entry) => lastSeen.has(entry)) ?? membersOf(group)[0]);

  list.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction) return;
    const all = groups();
    enter(all[(all.indexOf(chosen().group) + direction + all.length) % all.length]);
    /** @type {HTMLElement | null} */ (list.querySelector('[aria-selected="true"]'))?.focus();
    event.preventDefault();
  });

  const update = () => {
    const current = chosen();
    const siblings = membersOf(current.group);
    refill(list, [current.group, app.model.name], () =>
      groups().map((group) =>
        button(group, () => enter(group), {
          role: "tab",
          title: membersOf(group)
            .map(({ help }) => help)
            .join(". "),
          "aria-selected": String(group === current.group),
          "aria-controls": "panel",
          tabindex: group === current.group ? 0 : -1,
        }),
      ),
    );
    refill(members, [current.name, app.model.name], () =>
      (siblings.length > 1 ? siblings : []).map((entry) =>
        Object.assign(
          toggle(entry.label, entry === current, () => choose(entry)),
          { title: entry.help },
        ),
      ),
    );
    const tab = made.get(current.name) ?? current.create(app);
    made.set(current.name, tab);
    if (tab !== showing) {
      showing?.leave?.();
      showing = tab;
      for (const entry of siblings) lastSeen.delete(entry);
      lastSeen.add(current);
      fill(panel, tab.element);
      panel.setAttribute("aria-label", current.label);
      document.body.dataset.tab = current.name;
    }
    if (app.isHeld) tab.leave?.();
    else tab.update();
  };
  return { strip: h("div", { class: "tabs" }, list, members), panel, update, showing: () => showing };
}

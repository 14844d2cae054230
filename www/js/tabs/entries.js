// The list of tabs. To add one, write its file and add an entry here.
import { methodsOf } from "../description.js";
import { compareTab } from "./compare.js";
import { distributionsTab } from "./distributions.js";
import { explainTab } from "./explain.js";
import { methodsTab } from "./methods.js";
import { rulesTab } from "./rules.js";
import { simulateTab } from "./simulate.js";
import { SizeTab } from "./size.js";
import { SweepTab } from "./sweep.js";
import { TraceTab } from "./trace.js";
import { TransientTab } from "./transient.js";
import { WatchTab } from "./watch.js";

/**
 * @typedef {object} TabEntry
 * @property {string} name It stands in links, so it never changes.
 * @property {string} label
 * @property {string} group The tabs of a group share one place in the strip.
 * @property {string} help
 * @property {(app: App) => Tab} create
 * @property {(model: Model) => boolean} [suits] Without it, the tab is offered for every model.
 * @property {(view: View, model: Model) => TabWork} [work] What it starts beyond solving the scenario and the pins.
 */

/**
 * The first is the default.
 * @type {TabEntry[]}
 */
export const TABS = [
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
    suits: (model) => model.has_rules,
  },
  {
    name: "sweep",
    label: "Sweep",
    group: "What if",
    help: "Vary a number",
    create: (app) => new SweepTab(app),
    work: ({ sweep }) => ({
      study: { sweep },
      pinStudy: { sweep: sweep && { ...sweep, by: undefined, simulate: false } },
    }),
  },
  {
    name: "size",
    label: "Size",
    group: "What if",
    help: "Find what meets a target",
    create: (app) => new SizeTab(app),
    work: ({ size }) => ({ study: { size } }),
  },
  {
    name: "compare",
    label: "Compare",
    group: "What if",
    help: "Set scenarios side by side",
    create: compareTab,
  },
  {
    name: "watch",
    label: "Animation",
    group: "Watch",
    help: "See the queue move",
    create: (app) => new WatchTab(app),
  },
  {
    name: "transient",
    label: "Over time",
    group: "Watch",
    help: "Follow it from its start",
    create: (app) => new TransientTab(app),
    suits: (model) => model.has_transient,
    work: ({ until }) => ({ study: { until } }),
  },
  {
    name: "simulate",
    label: "Simulate",
    group: "Check",
    help: "Check against a simulation",
    create: simulateTab,
    work: ({ arrivals }) => ({ study: { arrivals } }),
  },
  {
    name: "methods",
    label: "Methods",
    group: "Check",
    help: "See each method's error",
    create: methodsTab,
    suits: (model) => methodsOf(model).length > 0,
    work: ({ arrivals, scenario }, model) => ({
      study: { arrivals },
      scenarios: methodsOf(model).map(([method]) => ({ ...scenario, method })),
    }),
  },
  {
    name: "explain",
    label: "How it works",
    group: "How it works",
    help: "Assumptions and formulas",
    create: explainTab,
  },
  {
    name: "trace",
    label: "My trace",
    group: "My trace",
    help: "Fit a log of your own arrivals",
    create: (app) => new TraceTab(app),
  },
];

/**
 * The work that a view's tab will start when it is shown.
 * @param {View} view
 * @param {Model} model
 * @returns {TabWork}
 */
export const workOfTab = (view, model) => TABS.find(({ name }) => name === view.tab)?.work?.(view, model) ?? {};

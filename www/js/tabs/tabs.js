// The tab strip and the panel under it. The strip has a button for each group, and then the tabs of the chosen group.
import { button, fill, h, refill, toggle } from "../dom.js";
import { CHART_RESET } from "../view.js";
import { TABS } from "./entries.js";

/** @import { TabEntry } from "./entries.js" */

export class Tabs {
  #groupButtons = h("div", { role: "tablist", "aria-label": "Views" });
  #memberButtons = h("div", { class: "members" });
  strip = h("div", { class: "tabs" }, this.#groupButtons, this.#memberButtons);
  panel = h("div", { class: "panel", role: "tabpanel", id: "panel" });
  /** @type {Tab | undefined} */
  showing;
  /**
   * A tab is made when it is first shown, and then kept.
   * @type {Map<TabEntry, Tab>}
   */
  #made = new Map();
  /**
   * Entering a group leads back to the tab that was last shown in it.
   * @type {Set<TabEntry>}
   */
  #lastShown = new Set();
  #app;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#groupButtons.addEventListener("keydown", (event) => this.#followArrow(event));
  }

  update() {
    const app = this.#app;
    const entry = this.#chosen;
    this.#showButtons(entry);
    const tab = this.#made.get(entry) ?? entry.create(app);
    this.#made.set(entry, tab);
    if (tab !== this.showing) this.#switchTo(entry, tab);
    if (app.isHeld) tab.leave?.();
    else tab.update();
  }

  get #offered() {
    const { model } = this.#app;
    return TABS.filter(({ suits }) => !suits || suits(model));
  }

  get #groups() {
    return [...new Set(this.#offered.map(({ group }) => group))];
  }

  get #chosen() {
    return this.#offered.find(({ name }) => name === this.#app.view.tab) ?? TABS[0];
  }

  /** @param {string} group */
  #membersOf(group) {
    return this.#offered.filter((entry) => entry.group === group);
  }

  /** @param {TabEntry} entry */
  #choose({ name }) {
    this.#app.store.change({ tab: name, ...CHART_RESET });
  }

  /** @param {string} group */
  #enter(group) {
    const members = this.#membersOf(group);
    this.#choose(members.find((entry) => this.#lastShown.has(entry)) ?? members[0]);
  }

  /** @param {KeyboardEvent} event */
  #followArrow(event) {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction) return;
    const groups = this.#groups;
    const next = (groups.indexOf(this.#chosen.group) + direction + groups.length) % groups.length;
    this.#enter(groups[next]);
    /** @type {HTMLElement | null} */ (this.#groupButtons.querySelector('[aria-selected="true"]'))?.focus();
    event.preventDefault();
  }

  /** @param {string} group @param {TabEntry} chosen */
  #groupButton(group, chosen) {
    const isSelected = group === chosen.group;
    const helps = this.#membersOf(group).map(({ help }) => help);
    return button(group, () => this.#enter(group), {
      role: "tab",
      title: helps.join(". "),
      "aria-selected": String(isSelected),
      "aria-controls": "panel",
      tabindex: isSelected ? 0 : -1,
    });
  }

  /** @param {TabEntry} entry @param {TabEntry} chosen */
  #memberButton(entry, chosen) {
    const element = toggle(entry.label, entry === chosen, () => this.#choose(entry));
    element.title = entry.help;
    return element;
  }

  /** @param {TabEntry} chosen */
  #showButtons(chosen) {
    const model = this.#app.model.name;
    refill(this.#groupButtons, [chosen.group, model], () =>
      this.#groups.map((group) => this.#groupButton(group, chosen)),
    );
    refill(this.#memberButtons, [chosen.name, model], () => {
      const members = this.#membersOf(chosen.group);
      return members.length > 1 ? members.map((entry) => this.#memberButton(entry, chosen)) : [];
    });
  }

  /** @param {TabEntry} entry @param {Tab} tab */
  #switchTo(entry, tab) {
    this.showing?.leave?.();
    this.showing = tab;
    for (const member of this.#membersOf(entry.group)) this.#lastShown.delete(member);
    this.#lastShown.add(entry);
    fill(this.panel, tab.element);
    this.panel.setAttribute("aria-label", entry.label);
    document.body.dataset.tab = entry.name;
  }
}

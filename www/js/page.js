// Puts the parts of the page together, and brings them all up to date after each change.
import { showExport } from "./dialogs/export.js";
import { h } from "./dom.js";
import { createForm } from "./form/form.js";
import { createHeader } from "./header.js";
import { listenToKeys } from "./keys.js";
import { createLesson } from "./lessons/lesson.js";
import { createNotices } from "./notices.js";
import { Results } from "./results.js";
import { presentAnswer } from "./scope.js";
import { createSketch } from "./sketch.js";
import { Stage } from "./stage.js";
import { Tabs } from "./tabs/tabs.js";
import { createWelcome } from "./welcome.js";
import { titleOf } from "./words.js";

/**
 * The form's scenario is refused, but Size is looking for a value that will mend it. The styles then hide the results
 * with their refusal, and the field still says what is wrong with it.
 * @param {App} app
 */
function isValueSought(app) {
  const { view, refused } = app;
  if (view.tab !== "size" || !refused) return false;
  const isVariedAtFault = refused.isReadable && refused.error.field === view.size?.vary;
  return isVariedAtFault || Boolean(presentAnswer(app)?.answered);
}

export class Page {
  /** @param {App} app */
  constructor(app) {
    this.app = app;
    this.tabs = new Tabs(app);
    this.form = createForm(app);
    this.stage = new Stage(app);
    this.lesson = createLesson(app);
    this.notices = createNotices(app);
    this.welcome = createWelcome(app);
    this.sketch = createSketch(app);
    this.body = h("div", { class: "body" }, this.tabs.panel, this.sketch.cover);
    this.results = new Results(app, this.body);
    this.header = createHeader(app, {
      present: () => this.stage.startPresenting(),
      exportAll: () => showExport(app, this.tabs.showing?.chart?.(), this.#isStale()),
    });
  }

  /** Takes over the document, and follows the app from now on. */
  mount() {
    const { app } = this;
    const main = h(
      "main",
      {},
      h("h1", { class: "unseen" }, "Burstlab"),
      this.notices.element,
      this.welcome.element,
      this.lesson.element,
      this.results.element,
      this.tabs.strip,
      this.body,
      this.stage.element,
    );
    const side = h("aside", { "aria-label": "Scenario" }, this.sketch.element, this.form.element);
    document.body.replaceChildren(this.header.element, main, side);
    app.onNewSubject(() => side.scrollTo(0, 0));
    app.listen(() => this.#update());
    this.#update();
    listenToKeys(app, this.stage, this.tabs);
  }

  /** Whether what the tab shows lags behind what is typed. A tab of the class "follows" shows the form's result. */
  #isStale() {
    const { body } = this;
    if ("faulty" in document.body.dataset) return true;
    if (body.querySelector("[data-state]:not([data-state='fresh'])")) return true;
    return body.dataset.state !== "fresh" && Boolean(body.querySelector(".follows"));
  }

  #update() {
    const { app, results, tabs, form, stage, header, lesson, notices, welcome, sketch } = this;
    const { view } = app;
    const title = view.title ? `${titleOf(view)} – Burstlab` : "Burstlab";
    const layout = view.layout ?? "full";
    if (document.title !== title) document.title = title;
    if (document.body.dataset.layout !== layout) document.body.dataset.layout = layout;
    document.body.toggleAttribute("data-guessing", Boolean(view.hidden));
    // The results come first, so that the worker solves while the rest of the page is brought up to date.
    for (const part of [results, tabs, form, stage, header, lesson, notices, welcome, sketch]) part.update();
    const hasFault = form.hasFault() || stage.controls.hasFault || Boolean(tabs.showing?.hasFault?.());
    document.body.toggleAttribute("data-faulty", hasFault);
    document.body.toggleAttribute("data-sought", isValueSought(app));
  }
}

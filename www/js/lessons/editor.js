// The editor in which a lecturer builds a lesson from their own views.
import { showDialog } from "../dialogs/dialog.js";
import { saveJson } from "../dialogs/file.js";
import { button, fill, h, labelled } from "../dom.js";
import { lessonView, MOST_STEPS } from "../view.js";
import { changeDraft, changeStep, currentDraft } from "./draft.js";
import { stepOptions } from "./step-options.js";
import { stepText } from "./step-text.js";

/** @typedef {import("../app.js").App} App */

const HELP =
  "Set up the page, come back here, and add it as a step. A name in braces, such as {loss}, becomes a number that is solved live. Each step's menu lists them.";

/**
 * A view without what belongs to a whole lesson.
 * @param {View} view
 * @returns {View}
 */
const asStepView = (view) => ({
  ...view,
  lesson: undefined,
  step: undefined,
  layout: undefined,
  hidden: undefined,
  original: undefined,
  draw: undefined,
});

class Editor {
  element = h("div", { class: "stack" });

  /** @param {App} app @param {import("../dialogs/dialog.js").Dialog} dialog */
  constructor(app, dialog) {
    this.app = app;
    this.dialog = dialog;
    this.#render();
  }

  #render() {
    const { title, steps } = currentDraft();
    const titleBox = h("input", { type: "text", maxlength: 200, value: title });
    titleBox.addEventListener("input", () => changeDraft({ title: titleBox.value }));
    const fieldsets = steps.map((step, index) => this.#stepFieldset(step, index));
    fill(this.element, h("p", { class: "help" }, HELP), labelled("Title", titleBox), fieldsets, this.#toolbar());
  }

  /**
   * For a change that needs other controls. Typing changes the draft without rebuilding them.
   * @param {Partial<Lesson>} changes
   */
  #rebuild(changes) {
    changeDraft(changes);
    this.#render();
  }

  #toolbar() {
    const { attempt } = this.dialog;
    const { length } = currentDraft().steps;
    const openLesson = this.app.view.lesson;
    const save = () => attempt(() => saveJson("lesson.json", this.#finished()));
    const start = () => attempt(() => this.#open(this.#finished()));
    return h(
      "div",
      { class: "toolbar" },
      button("Add the page's view as a step", () => this.#addStep(), { disabled: length >= MOST_STEPS }),
      openLesson &&
        button("Replace all with the open lesson", () =>
          this.#rebuild({ title: openLesson.title, steps: openLesson.steps }),
        ),
      button("Save as a file", save, { disabled: !length }),
      button("Start it, to share its link", start, { class: "primary", disabled: !length }),
    );
  }

  /** @param {Step} step @param {number} index */
  #stepFieldset({ view }, index) {
    const { app } = this;
    /** @type {import("./step-options.js").Editing} */
    const editing = { app, step: () => currentDraft().steps[index], change: (changes) => changeStep(index, changes) };
    const legend = `Step ${index + 1}: ${app.modelOf(view.scenario).about.title}, ${view.tab ?? "distributions"}`;
    const toolbar = h(
      "div",
      { class: "toolbar" },
      button("Show its view", () => this.dialog.attempt(() => this.#open({ ...view, version: 1 }))),
      button("Replace with the page's view", () => this.#replaceView(index)),
      button("Move up", () => this.#moveUp(index), { disabled: index === 0 }),
      button("Remove", () => this.#rebuild({ steps: currentDraft().steps.toSpliced(index, 1) })),
    );
    return h("fieldset", { class: "stack" }, h("legend", {}, legend), stepText(editing), stepOptions(editing), toolbar);
  }

  #addStep() {
    const step = { question: "", explanation: "", view: asStepView(this.app.view) };
    this.#rebuild({ steps: [...currentDraft().steps, step] });
  }

  /**
   * The step's headlines and exercise name measures of its model, and so are kept only if that stays the same.
   * @param {number} index
   */
  #replaceView(index) {
    const old = currentDraft().steps[index];
    const view = asStepView(this.app.view);
    const isSameModel = old.view.scenario.model === view.scenario.model;
    changeStep(
      index,
      isSameModel ? { view: { ...view, headlines: old.view.headlines } } : { view, exercise: undefined },
    );
    this.#render();
  }

  /** @param {number} index */
  #moveUp(index) {
    const { steps } = currentDraft();
    this.#rebuild({ steps: steps.toSpliced(index - 1, 2, steps[index], steps[index - 1]) });
  }

  /** The lesson at its first step. */
  #finished() {
    if (this.element.querySelector(".range [role=alert]"))
      throw new Error("A range could not be read. Correct it first.");
    return lessonView(currentDraft(), 0);
  }

  /** @param {View} view */
  async #open(view) {
    await this.app.open(view);
    this.dialog.close();
  }
}

/** @param {App} app */
export function showEditor(app) {
  showDialog("Build a lesson", (dialog) => [new Editor(app, dialog).element]);
}

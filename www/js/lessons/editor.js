// The editor in which a lecturer builds a lesson from their own views.
import { showDialog } from "../dialogs/dialog.js";
import { saveJson } from "../dialogs/file.js";
import { button, fill, h, labelled, select, setAlert } from "../dom.js";
import { checked, lessonView, MOST_STEPS } from "../view.js";
import { PLACEHOLDER, placeholdersOf } from "../words.js";
import { stepOptions } from "./step-options.js";

const DRAFT_KEY = "burstlab lesson draft";

/** The lesson being built. It outlives the dialog, since each step is set up on the page. @type {Lesson | undefined} */
let draft;

/** @returns {Lesson} */
function storedDraft() {
  try {
    return (
      checked({ scenario: {}, lesson: JSON.parse(localStorage.getItem(DRAFT_KEY) ?? "") }).lesson ?? {
        title: "",
        steps: [],
      }
    );
  } catch {
    // There is none, or storage is switched off.
    return { title: "My lesson", steps: [] };
  }
}

/** @param {Lesson} lesson */
function keep(lesson) {
  draft = lesson;
  try {
    localStorage.setItem(DRAFT_KEY, JSON.stringify(lesson));
  } catch {
    // Without storage the draft lasts until the page closes.
  }
}

/** What a step's text can hold between braces, each with its label. @param {import("../app.js").App} app @param {View} view @returns {[string, string][]} */
function placeholdersIn(app, { scenario, pins = [], tab }) {
  /** @type {(scenario: Json, prefix: string, owner: string) => [string, string][]} */
  const of = (scenario, prefix, owner) =>
    placeholdersOf(app.modelOf(scenario), scenario)
      .filter(([name]) => !/_(\d\d|[3-9])_/.test(name))
      .map(([name, label]) => [`{${prefix}${name}}`, owner + label]);
  const size = /** @type {[string, string][]} */ (tab === "size" ? [["{size}", "The answer of Size"]] : []);
  return [
    ...size,
    ...of(scenario, "", ""),
    ...pins.flatMap((pin, index) => of(pin.scenario, `pin${index + 1}.`, `Pin ${index + 1}: `)),
  ];
}

/** Names the placeholders in a step that stand for nothing, with what may be meant. @param {import("../app.js").App} app @param {Step} step */
function unknownIn(app, { question, explanation, view }) {
  const known = placeholdersIn(app, view);
  const { measures } = app.modelOf(view.scenario);
  const unknown = new Set(
    `${question} ${explanation}`.match(PLACEHOLDER)?.filter((used) => known.every(([own]) => own !== used)),
  );
  const complaint = (/** @type {string} */ used) => {
    const word = used.slice(1, -1).toLowerCase();
    const bySymbol = measures.find(({ symbol }) => symbol.toLowerCase() === word.replace("_", ""));
    const meant = bySymbol ? `{${bySymbol.name}}` : known.find(([own]) => own.includes(word))?.[0];
    return `${used} stands for nothing in this step.${meant ? ` Did you mean ${meant}?` : ""}`;
  };
  return [...unknown].map(complaint).join(" ");
}

/** @param {import("../app.js").App} app */
export function showEditor(app) {
  showDialog("Build a lesson", ({ attempt, close }) => {
    const body = h("div", { class: "stack" });
    const lesson = () => (draft ??= storedDraft());
    /** The page as it is now, without what belongs to a whole lesson. @returns {View} */
    const present = () => ({
      ...app.view,
      lesson: undefined,
      step: undefined,
      layout: undefined,
      hidden: undefined,
      original: undefined,
      draw: undefined,
    });
    /** @param {Step[]} steps */
    const setSteps = (steps, title = lesson().title) => {
      keep({ title, steps });
      render();
    };
    /** @param {number} index @param {Partial<Step>} changes */
    const changed = (index, changes) => lesson().steps.with(index, { ...lesson().steps[index], ...changes });

    /** @param {Step} step @param {number} index */
    const stepEditor = (step, index) => {
      const unknown = h("p", { class: "refusal" });
      /** @param {"question" | "explanation"} key */
      const text = (key) => {
        const oninput = () => {
          keep({ ...lesson(), steps: changed(index, { [key]: box.value }) });
          setAlert(unknown, unknownIn(app, lesson().steps[index]));
        };
        /** @type {HTMLTextAreaElement} */
        const box = h("textarea", { rows: 2, maxlength: 2000, oninput, onfocus: () => (focused = box) }, step[key]);
        return box;
      };
      const [question, explanation] = [text("question"), text("explanation")];
      /** @type {HTMLTextAreaElement} */
      let focused = explanation;
      const insert = (/** @type {string} */ placeholder) => {
        focused.setRangeText(placeholder, focused.selectionStart, focused.selectionEnd, "end");
        focused.dispatchEvent(new Event("input"));
        focused.focus();
        menu.value = "";
      };
      const all = placeholdersIn(app, step.view);
      const isField = (/** @type {string} */ name) =>
        all.some(([own]) => own === name.replace(/(?<=[{.])(?=\w+\})/, "/") && own !== name);
      const options = all
        .filter(([name]) => !isField(name))
        .map(([name, label]) => /** @type {[string, string]} */ ([name, `${label}  ${name}`]));
      const menu = select([["", "Insert a live number…"], ...options], "", insert, {
        "aria-label": "Insert a live number",
      });
      setAlert(unknown, unknownIn(app, step));
      const replace = () => {
        const [{ view, exercise }, now] = [lesson().steps[index], present()];
        const isAlike = view.scenario.model === now.scenario.model;
        const kept = isAlike ? { headlines: view.headlines } : {};
        setSteps(changed(index, { view: { ...now, ...kept }, exercise: isAlike ? exercise : undefined }));
      };
      const moveUp = () =>
        setSteps(lesson().steps.toSpliced(index - 1, 2, lesson().steps[index], lesson().steps[index - 1]));
      return h(
        "fieldset",
        { class: "stack" },
        h(
          "legend",
          {},
          `Step ${index + 1}: ${app.modelOf(step.view.scenario).about.title}, ${step.view.tab ?? "distributions"}`,
        ),
        labelled("Question", question),
        labelled("Explanation", explanation),
        unknown,
        menu,
        stepOptions({
          app,
          step: () => lesson().steps[index],
          change: (changes) => keep({ ...lesson(), steps: changed(index, changes) }),
        }),
        h(
          "div",
          { class: "toolbar" },
          button("Show its view", () => attempt(() => app.open({ ...step.view, version: 1 }).then(close))),
          button("Replace with the page's view", replace),
          button("Move up", moveUp, { disabled: index === 0 }),
          button("Remove", () => setSteps(lesson().steps.toSpliced(index, 1))),
        ),
      );
    };
    const finished = () => {
      if (body.querySelector(".range [role=alert]")) throw new Error("A range could not be read. Correct it first.");
      return lessonView(lesson(), 0);
    };
    const render = () => {
      const [{ title, steps }, opened] = [lesson(), app.view.lesson];
      fill(
        body,
        h(
          "p",
          { class: "help" },
          "Set up the page, come back here, and add it as a step. A name in braces, such as {loss}, becomes a number that is solved live. Each step's menu lists them.",
        ),
        labelled(
          "Title",
          h("input", {
            type: "text",
            maxlength: 200,
            value: title,
            oninput: ({ target }) => keep({ ...lesson(), title: target.value }),
          }),
        ),
        steps.map(stepEditor),
        h(
          "div",
          { class: "toolbar" },
          button(
            "Add the page's view as a step",
            () => setSteps([...lesson().steps, { question: "", explanation: "", view: present() }]),
            { disabled: steps.length >= MOST_STEPS },
          ),
          opened && button("Replace all with the open lesson", () => setSteps(opened.steps, opened.title)),
          button("Save as a file", () => attempt(() => saveJson("lesson.json", finished())), {
            disabled: !steps.length,
          }),
          button("Start it, to share its link", () => attempt(() => app.open(finished()).then(close)), {
            class: "primary",
            disabled: !steps.length,
          }),
        ),
      );
    };
    render();
    return [body];
  });
}

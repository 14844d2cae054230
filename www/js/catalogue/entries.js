// What the catalogue holds: each model's presets, the course's lessons and the papers' figures.
import { loadContent } from "../assets.js";
import { checked, lessonView, presetView } from "../view.js";

/** @typedef {"Models" | "Lessons" | "Figures"} Kind */

/**
 * @typedef {object} Entry
 * @property {Kind} kind
 * @property {string} section The heading that it is listed under.
 * @property {string} title
 * @property {string} summary
 * @property {string[]} texts What a search looks at, from the text that counts most to the one that counts least.
 * @property {() => View} view
 */

/**
 * A preset opens on the current tab, and keeps the pins if they can be compared with it.
 * @param {View} current
 * @param {View} preset
 * @returns {View}
 */
function openedFrom({ tab, pins, scenario, lesson }, preset) {
  const keepsPins = (scenario.model === preset.scenario.model || tab === "compare") && !lesson;
  return { ...preset, tab: tab === "trace" ? undefined : tab, pins: keepsPins ? pins : undefined };
}

/** @param {import("../app.js").App} app @returns {Entry[]} */
export function presetEntries(app) {
  const models = app.models.toSorted((a, b) => a.about.rank - b.about.rank);
  return models.flatMap(({ name, about }) =>
    about.presets.map((preset) => ({
      kind: "Models",
      section: about.title,
      title: preset.title,
      summary: preset.summary,
      texts: [
        `${preset.title} ${preset.keywords ?? ""}`,
        `${preset.summary} ${about.title}`,
        [name, about.summary, about.source, ...about.glossary.map(([term]) => term)].join(" "),
      ],
      view: () => openedFrom(app.view, presetView(name, preset)),
    })),
  );
}

/** @param {import("../app.js").App} app @returns {Promise<Entry[]>} */
export async function lessonEntries(app) {
  /** @type {(Lesson & { summary: string, part: string })[]} */
  const lessons = await loadContent("lessons");
  return lessons.map(({ title, summary, part, steps }, index) => {
    const exercises = steps.filter(({ exercise }) => exercise).length;
    return {
      kind: "Lessons",
      section: part,
      title: `${index + 1}. ${title}`,
      summary: `${summary} ${steps.length} steps${exercises ? `, ${exercises} to work out` : ""}.`,
      texts: [
        title,
        `${summary} ${part} lesson`,
        steps.map((step) => `${step.question} ${step.explanation}`).join(" "),
      ],
      view: () => lessonView({ title, steps }, 0, app.view.layout),
    };
  });
}

/** @returns {Promise<Entry[]>} */
export async function figureEntries() {
  /**
   * @type {{ source: string, cite: string, entries: { figure: string, title: string, note: string, view: View }[] }[]}
   */
  const papers = await loadContent("gallery");
  return papers.flatMap(({ source, cite, entries }) =>
    entries.map(({ figure, title, note, view }) => ({
      kind: "Figures",
      section: source,
      title: figure ? `${figure}: ${title}` : title,
      summary: note,
      texts: ["", `${figure} ${title} ${source} figure paper`, note],
      view: () =>
        checked({ ...view, version: 1, title: `${title} (${[cite, figure].filter(Boolean).join(", ")})`, note }),
    })),
  );
}

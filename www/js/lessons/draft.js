// The lesson that is being built. It outlives the editor's dialog, since each step is set up on the page.
import { checked } from "../view.js";

const STORAGE_KEY = "burstlab lesson draft";

/** @type {Lesson | undefined} */
let draft;

/** @returns {Lesson} */
function storedDraft() {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "");
    return checked({ scenario: {}, lesson: stored }).lesson ?? { title: "", steps: [] };
  } catch {
    // There is none, or storage is switched off.
    return { title: "My lesson", steps: [] };
  }
}

export const currentDraft = () => (draft ??= storedDraft());

/** @param {Partial<Lesson>} changes */
export function changeDraft(changes) {
  const { title, steps } = currentDraft();
  draft = { title, steps, ...changes };
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(draft));
  } catch {
    // Without storage the draft lasts until the page closes.
  }
}

/** @param {number} index @param {Partial<Step>} changes */
export function changeStep(index, changes) {
  const { steps } = currentDraft();
  changeDraft({ steps: steps.with(index, { ...steps[index], ...changes }) });
}

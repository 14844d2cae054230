// What a first visit shows above its solved example: what Burstlab is, the queue moving, and some ways to start.
import { showCatalogue } from "./catalogue/catalogue.js";
import { button, h, messageOf } from "./dom.js";
import { pretty } from "./format.js";
import { Lane } from "./tabs/watch/lane.js";
import { presetView } from "./view.js";

/** @typedef {{ label: string, question: string, go: (app: App) => unknown }} Start */

const HEADING = "Burstlab works out how long a queue makes you wait, and how many it turns away.";
const EVENTS_PER_SECOND = 3;
/** These are played unseen, so that the first picture is not of an empty queue. */
const WARM_UP_EVENTS = 40;

/**
 * Opens a preset on the Size tab.
 * @param {App} app
 * @param {string} title The start of the preset's title.
 */
async function sizePreset(app, title) {
  const find = () => {
    for (const { name, about } of app.models) {
      const preset = about.presets.find((preset) => preset.title.startsWith(title));
      if (preset) return presetView(name, preset);
    }
  };
  if (!find()) await app.loadAllModels();
  const view = find();
  if (!view) throw new Error(`There is no example called “${title}”.`);
  await app.open({ ...view, tab: "size" });
}

/** @type {Start[]} */
const STARTS = [
  { label: "Homework", question: "Find my textbook's queue", go: (app) => showCatalogue(app) },
  { label: "Staffing", question: "How many agents?", go: (app) => sizePreset(app, "Call centre") },
  { label: "A link's buffer", question: "How big must it be?", go: (app) => sizePreset(app, "A link's buffer") },
  { label: "My log", question: "Use my own arrivals", go: (app) => app.store.change({ tab: "trace" }) },
  { label: "A lecture", question: "Lessons and exercises", go: (app) => showCatalogue(app, "Lessons") },
];

/** @param {App} app @param {Start} start */
function startCard(app, { label, question, go }) {
  const onclick = () => Promise.resolve(go(app)).catch((error) => app.tell(messageOf(error)));
  return h("button", { type: "button", class: "card", onclick }, h("strong", {}, label), h("span", {}, question));
}

/** @param {Solved} solved */
function exampleInWords({ outline, report }) {
  const [{ servers }] = outline.stations;
  const who = servers === 1 ? "one server" : `${servers} servers`;
  const percentBusy = pretty(100 * report.measures.utilization, 3);
  return `Here random arrivals keep ${who} busy ${percentBusy}% of the time. Change any number, or start from your question.`;
}

/**
 * The solved example as a moving picture, or as a sketch for a user who wants no motion.
 * @param {App} app
 * @param {() => boolean} isShowing
 */
function createPicture(app, isShowing) {
  const lane = new Lane(app, app.solver, { isSecond: false });
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  let isLooping = false;
  const loop = async () => {
    isLooping = true;
    let lastEventAt = 0;
    while (isShowing() && !reducedMotion.matches) {
      const now = await new Promise(requestAnimationFrame);
      const isEventDue = now - lastEventAt > 1000 / EVENTS_PER_SECOND;
      if (isEventDue) lastEventAt = now;
      const events = lane.run ? Number(isEventDue) : WARM_UP_EVENTS;
      // The picture is an ornament, and a fault in the scenario is reported with the results.
      if (app.solved) await lane.advance(app.solved.scenario, events).catch(() => {});
    }
    isLooping = false;
  };
  const show = (/** @type {Outline} */ outline) => {
    if (reducedMotion.matches) lane.picture.show(outline);
    else if (!isLooping) loop();
  };
  return { element: lane.picture.element, show };
}

/** @param {App} app */
export function createWelcome(app) {
  const element = h("section", { class: "welcome", "aria-label": "Welcome", hidden: true });
  const picture = createPicture(app, () => !element.hidden);
  const example = h("p");
  const cards = STARTS.map((start) => startCard(app, start));
  const dismiss = () => {
    app.isWelcoming = false;
    app.notify();
  };
  element.append(
    h("div", {}, h("h2", {}, HEADING), example),
    picture.element,
    button("×", dismiss, { class: "quiet", "aria-label": "Close the welcome" }),
    h("div", { class: "starts", role: "group", "aria-label": "Start from your question" }, cards),
  );
  const update = () => {
    const { view, solved } = app;
    element.hidden = !app.isWelcoming || Boolean(view.tab || view.layout);
    if (element.hidden || !solved) return;
    example.textContent = exampleInWords(solved);
    picture.show(solved.outline);
  };
  return { element, update };
}

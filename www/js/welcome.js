// What a first visit shows above its solved example: what this is, the queue moving, and starts by question.
import { showCatalogue } from "./catalogue/catalogue.js";
import { button, h, messageOf } from "./dom.js";
import { pretty } from "./format.js";
import { Lane } from "./tabs/lane.js";
import { presetView } from "./view.js";

const EVENTS_PER_SECOND = 3;
/** Played unseen, so that the first picture is of a queue in its stride. */
const FIRST_EVENTS = 40;

/** Opens a preset on the question of how much is needed. @param {import("./app.js").App} app @param {string} title */
async function size(app, title) {
  const find = () =>
    app.models.flatMap(({ name, about }) =>
      about.presets.filter((preset) => preset.title.startsWith(title)).map((preset) => presetView(name, preset)),
    )[0];
  if (!find()) await app.loadAllModels();
  await app.open({ ...find(), tab: "size" });
}

/** @type {[label: string, question: string, go: (app: import("./app.js").App) => unknown][]} */
const STARTS = [
  ["Homework", "Find my textbook's queue", (app) => showCatalogue(app)],
  ["Staffing", "How many agents?", (app) => size(app, "Call centre")],
  ["A link's buffer", "How big must it be?", (app) => size(app, "A link's buffer")],
  ["My log", "Use my own arrivals", (app) => app.store.change({ tab: "trace" })],
  ["A lecture", "Lessons and exercises", (app) => showCatalogue(app, "Lessons")],
];

/** @param {import("./app.js").App} app */
export function createWelcome(app) {
  const [lane, example] = [new Lane(app, app.solver, 0), h("p")];
  const start = (/** @type {(typeof STARTS)[0]} */ [label, question, go]) => {
    const onclick = () => Promise.resolve(go(app)).catch((error) => app.tell(messageOf(error)));
    return h("button", { type: "button", class: "card", onclick }, h("strong", {}, label), h("span", {}, question));
  };
  const dismiss = () => {
    app.isWelcoming = false;
    app.notify();
  };
  const element = h(
    "section",
    { class: "welcome", "aria-label": "Welcome", hidden: true },
    h(
      "div",
      {},
      h("h2", {}, "Burstlab works out how long a queue makes you wait, and how many it turns away."),
      example,
    ),
    lane.picture.element,
    button("×", dismiss, { class: "quiet", "aria-label": "Close the welcome" }),
    h("div", { class: "starts", role: "group", "aria-label": "Start from your question" }, STARTS.map(start)),
  );
  const stillness = matchMedia("(prefers-reduced-motion: reduce)");
  let isLooping = false;
  const loop = async () => {
    isLooping = true;
    for (let last = 0; !element.hidden && !stillness.matches;) {
      const now = await new Promise(requestAnimationFrame);
      const isDue = now - last > 1000 / EVENTS_PER_SECOND;
      if (isDue) last = now;
      const scenario = app.solved?.scenario;
      // The picture is an ornament, and a fault in the scenario is told with the results.
      if (scenario) await lane.advance(scenario, lane.running ? Number(isDue) : FIRST_EVENTS, "").catch(() => {});
    }
    isLooping = false;
  };
  const update = () => {
    const { view, solved } = app;
    element.hidden = !app.isWelcoming || Boolean(view.tab || view.layout);
    if (element.hidden || !solved) return;
    const [{ servers }, busy] = [solved.outline.stations[0], solved.report.measures.utilization];
    const who = servers === 1 ? "one server" : `${servers} servers`;
    example.textContent = `Here random arrivals keep ${who} busy ${pretty(100 * busy, 3)}% of the time. Change any number, or start from your question.`;
    if (stillness.matches) lane.picture.show(solved.outline);
    else if (!isLooping) loop();
  };
  return { element, update };
}

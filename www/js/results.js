// Solves the view's scenario and its pins, and shows the measures above the tabs.
import { fill, h, messageOf, refill } from "./dom.js";
import { knobs } from "./form/schema.js";
import { pretty, quantity } from "./format.js";
import { Refusal } from "./wasm.js";
import { Task } from "./work/task.js";

/** @param {Measure} measure @param {Result} report @param {boolean} isHidden */
function measureElement({ name, label, symbol, unit, help, headline }, report, isHidden) {
  const value = report.measures[name];
  const shown =
    name === "utilization" && value >= 0.001
      ? { number: `${pretty(100 * value)}%`, unit: "" }
      : quantity(value, unit, report.seconds_per_time_unit, headline ? 4 : 8);
  const title = isHidden ? help : `${value} ${unit}. ${help}`;
  const number = isHidden
    ? h("b", {}, "?")
    : h("b", { "data-measure": name, "data-value": String(value) }, shown.number);
  return h(
    "div",
    { title },
    h("dt", {}, label, symbol && " ", symbol && h("var", {}, symbol)),
    h("dd", {}, number, " ", h("span", { class: "unit" }, shown.unit)),
  );
}

/** @param {import("./app.js").App} app @param {HTMLElement} body Dimmed along with the measures. */
export function createResults(app, body) {
  const [headline, others, badge, warnings] = [
    h("dl", { class: "headline" }),
    h("dl", { class: "others" }),
    h("span", { class: "badge" }),
    h("div", { class: "warnings" }),
  ];
  const more = h("details", { class: "more" }, h("summary", {}, "All measures"), others);
  const measures = h(
    "section",
    { class: "measures", "aria-label": "Measures" },
    headline,
    h("div", { class: "aside" }, badge, more),
  );

  const solving = new Task("Solving", [measures, warnings, body], async (/** @type {Json} */ scenario, job) => {
    try {
      const { outline, report } = await app.solve(scenario, job, app.solver);
      Object.assign(app, { solved: { name: "", scenario, outline, report }, outline, refused: undefined });
    } catch (error) {
      if (error instanceof Refusal) {
        const refused = { error, isReadable: false };
        app.refused = refused;
        // An unstable or oversized queue can still be sketched, watched and followed over time.
        const sketch = (/** @type {Outline} */ outline) => {
          if (app.refused !== refused) return;
          [app.outline, refused.isReadable] = [outline, true];
          app.notify();
        };
        app.solver.run({ op: "outline", scenario }).then(sketch, () => {});
        const knob = knobs(app.modelOf(scenario).fields, scenario).find(({ pointer }) => pointer === error.field);
        if (knob) throw new Error(error.naming(knob.label), { cause: error });
      }
      throw error;
    } finally {
      if (!job.signal.aborted) app.notify();
    }
  });
  const pinning = new Task("Solving the pins", [], async (/** @type {NonNullable<View["pins"]>} */ pins, job) => {
    /** @param {{ name: string, scenario: Json }} pin */
    const solve = (pin) =>
      app.solve(pin.scenario, { signal: job.signal }).then(
        (result) => ({ ...pin, ...result }),
        (error) => ({ name: pin.name, refusal: messageOf(error) }),
      );
    const solved = await Promise.all(pins.map(solve));
    job.signal.throwIfAborted();
    app.pins = solved;
    app.notify();
  });

  /** @type {[Solved | undefined, boolean]} */
  let shown = [undefined, false];
  const update = () => {
    const { view, solved } = app;
    if (app.isHeld) [solving, pinning].forEach((task) => task.stop());
    else {
      solving.request(view.scenario);
      pinning.request(view.pins ?? []);
    }
    const isHidden = Boolean(view.hidden);
    if (!solved || (shown[0] === solved && shown[1] === isHidden)) return;
    shown = [solved, isHidden];
    const { report } = solved;
    const present = app.modelOf(solved.scenario).measures.filter(({ name }) => name in report.measures);
    fill(
      headline,
      present.filter(({ headline }) => headline).map((measure) => measureElement(measure, report, isHidden)),
    );
    fill(
      others,
      present.filter(({ headline }) => !headline).map((measure) => measureElement(measure, report, isHidden)),
    );
    badge.textContent =
      report.accuracy +
      (report.method === "exact" ? "" : `: ${report.method}`) +
      (report.error_bound ? ` to ±${pretty(report.error_bound, 1)}` : "");
    badge.dataset.accuracy = report.accuracy;
    refill(warnings, report.warnings, () => report.warnings.map((warning) => h("p", {}, warning)));
  };
  return { element: h("div", { class: "results" }, measures, solving.element, pinning.element, warnings), update };
}

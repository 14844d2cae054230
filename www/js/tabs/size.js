// The smallest resource or the largest demand that meets a target, with the curve around the answer.
import { Figure } from "../charts/figure.js";
import { button, fill, h, labelled, refill, select } from "../dom.js";
import { dimensionOf, plain, pretty, quantity } from "../format.js";
import { parsedInput } from "../form/number.js";
import { valueAt, withValue } from "../form/schema.js";
import { CHART_RESET } from "../view.js";
import { readNumber } from "../wasm.js";
import { runSweep } from "../work/sweep.js";
import { Task } from "../work/task.js";
import { fieldMenu, knobsOf, measureMenu, menusKey } from "./choices.js";

/** @typedef {{ value: number | null, goal: string, achieved: number | null, accuracy: string, searched: Interval, warnings: string[] }} Answer */

/** A target that is worth asking about. @param {import("../app.js").App} app @param {string} name */
function defaultTarget({ model, solved }, name) {
  const present = solved?.report.measures[name];
  return model.measures.find((measure) => measure.name === name)?.log
    ? 1e-3
    : Number(((present || 1) / 2).toPrecision(1));
}

/** @param {import("../app.js").App} app @returns {Sizing} */
function defaultSizing(app) {
  const resources = knobsOf(app).filter(({ field }) => field.resource && field.whole);
  const knob = resources.find(({ pointer }) => valueAt(app.view.scenario, pointer) !== undefined) ?? resources[0];
  const measure = app.model.measures.find(({ log, headline }) => log && headline)?.name ?? "";
  return { vary: knob?.pointer ?? "", measure, at_most: defaultTarget(app, measure) };
}

/** @param {Answer} answer @param {Knob | undefined} knob @param {string} field @returns {Grid} */
function gridAround({ value, searched: [least, most] }, knob, field) {
  if (value === null)
    return { field, from: least, to: Math.min(most, Math.max(1000, 10 * least)), points: 25, log: least > 0 };
  const reach = knob?.field.whole ? Math.max(4, Math.ceil(value / 2)) : value / 2 || 1;
  return {
    field,
    from: Math.max(knob?.field.min ?? 0, value - reach),
    to: Math.min(knob?.field.max ?? Infinity, value + reach),
    points: 25,
  };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function sizeTab(app) {
  const figure = new Figure(app);
  const [settings, verdict] = [
    h("div", { class: "toolbar settings" }),
    h("p", { class: "verdict secret", role: "status" }),
  ];
  const sizing = () => app.view.size ?? defaultSizing(app);
  const measureOf = (/** @type {string} */ name) => app.model.measures.find((measure) => measure.name === name);
  const knobOf = (/** @type {string} */ vary) => knobsOf(app).find(({ pointer }) => pointer === vary);

  const task = new Task(
    "Sizing",
    [figure.element, verdict],
    async (/** @type {{ scenario: Json, size: Sizing }} */ { scenario, size }, job) => {
      const [model, knob, measure] = [app.model, knobOf(size.vary), measureOf(size.measure)];
      /** @type {Answer} */
      const answer = await app.pool.run({ op: "size", scenario, size }, job);
      const { value, achieved, warnings } = answer;
      const reached = quantity(achieved ?? 0, measure?.unit ?? "", app.outline?.seconds);
      const use = () => app.store.change({ scenario: withValue(app.view.scenario, size.vary, value) });
      if (value === null) fill(verdict, h("strong", {}, warnings[0]));
      else
        fill(
          verdict,
          `${knob?.label}, ${answer.goal}: `,
          h("strong", { "data-size": String(value) }, `${pretty(value, 6)} ${knob?.field.unit}`),
          ` (${measure?.label.toLowerCase()} ${`${reached.number} ${reached.unit}`.trim()}) `,
          button("Use it", use),
        );
      app.sized = value ?? undefined;
      app.notify();
      // The curve is drawn in the model's own units, as the target is given.
      const sweep = { x: gridAround(answer, knob, size.vary), measure: size.measure };
      await runSweep(
        app.pool,
        model,
        {
          version: 1,
          scenario: withValue(scenario, "/units", size.vary.startsWith("/units") ? scenario.units : undefined),
          sweep,
        },
        job,
        (chart) => {
          const guides = [
            { label: `Target ${pretty(size.at_most)}`, vertical: false, at: size.at_most },
            ...(value === null ? [] : [{ label: pretty(value, 6), vertical: true, at: value }]),
          ];
          figure.show({ ...chart, guides }, warnings.slice(value === null ? 1 : 0));
        },
      );
    },
  );

  /** @param {Partial<Sizing>} changes */
  const change = (changes) => app.store.change({ size: { ...sizing(), ...changes }, ...CHART_RESET });
  /** @param {string} text */
  const setTarget = (text) => {
    const seconds = app.outline?.seconds;
    change({
      at_most: readNumber(text, seconds ? dimensionOf(measureOf(sizing().measure)?.unit ?? "") : "plain", seconds)
        .value,
    });
  };
  return {
    element: h(
      "div",
      { class: "tab" },
      settings,
      h("div", { class: "toolbar" }, verdict, figure.tools),
      task.element,
      figure.element,
    ),
    update() {
      if (!app.view.size) return app.store.amend({ size: sizing() });
      const size = sizing();
      const [goal, unit] = [
        size.goal ?? (knobOf(size.vary)?.field.resource ? "smallest" : "largest"),
        measureOf(size.measure)?.unit,
      ];
      refill(settings, [size, menusKey(app)], () => [
        labelled(
          "Find the",
          select(
            [
              ["smallest", "smallest"],
              ["largest", "largest"],
            ],
            goal,
            (goal) => change({ goal: /** @type {Sizing["goal"]} */ (goal) }),
          ),
        ),
        labelled(
          "Value of",
          fieldMenu(app, size.vary, (knob) => change({ vary: knob?.pointer ?? size.vary, goal: undefined })),
        ),
        labelled(
          "That keeps",
          measureMenu(app, size.measure, (measure) => change({ measure, at_most: defaultTarget(app, measure) })),
        ),
        labelled(unit ? `At most (${unit})` : "At most", parsedInput(plain(size.at_most), setTarget)),
      ]);
      task.request({ scenario: app.view.scenario, size });
      figure.update();
    },
    leave: () => task.pause(),
    chart: () => figure.chart,
  };
}

// Pinned scenarios: their names, their charts, and a table of what differs.
import { tableElement } from "../charts/table.js";
import { button, h, markShown, refill } from "../dom.js";
import { realUnit, withUnit } from "../format.js";
import { knobs } from "../form/schema.js";
import { pinButtons } from "../pins.js";
import { isObject } from "../view.js";
import { overlay } from "./distributions.js";

/** Every value of a scenario by JSON pointer. A matrix counts as one. @param {Json} value @returns {[string, Cell][]} */
function leaves(value, pointer = "") {
  const isBranch = (isObject(value) && !pointer.endsWith("/pmf")) || (Array.isArray(value) && isObject(value[0]));
  if (isBranch) return Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${pointer}/${key}`));
  return [[pointer, typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value)]];
}

/** The fields that differ, and then the measures. @param {import("../app.js").App} app @returns {Table} */
export function comparison(app) {
  const all = app.allSolved;
  const models = all.map(({ scenario }) => app.modelOf(scenario));
  const values = all.map(({ scenario }) => new Map(leaves(scenario)));
  const labels = new Map(
    all
      .flatMap(({ scenario }, index) => knobs(models[index].fields, scenario))
      .map(({ pointer, label }) => [pointer, label]),
  );
  const fields = [...new Set(values.flatMap((own) => [...own.keys()]))]
    .map((pointer) => [
      labels.get(pointer) ?? pointer.slice(1).replaceAll("/", " "),
      ...values.map((own) => own.get(pointer) ?? null),
    ])
    .filter(([, first, ...others]) => others.some((other) => other !== first));
  const seconds = all.map(({ report }) => report.seconds_per_time_unit);
  const described = new Map(
    models.flatMap(({ measures }) => measures).map((measure) => [withUnit(measure.label, measure.unit), measure]),
  );
  const measures = [...described.values()].flatMap(({ name, label, unit }) => {
    const own = all.map(({ report }, index) =>
      models[index].measures.some(
        (measure) => measure.name === name && measure.unit === unit && measure.label === label,
      )
        ? report.measures[name]
        : undefined,
    );
    const real = realUnit(unit, seconds.every(Boolean) ? seconds[0] : null, own.find(Boolean));
    const factor = (/** @type {number} */ index) =>
      real.unit === unit
        ? 1
        : real.factor *
          ((seconds[index] ?? 1) / (seconds[0] ?? 1)) ** (unit.endsWith("²") ? 2 : unit.startsWith("per") ? -1 : 1);
    return own.some((value) => value !== undefined)
      ? [
          [
            withUnit(label, real.unit),
            ...own.map((value, index) => (value === undefined ? null : value * factor(index))),
          ],
        ]
      : [];
  });
  const columns = [
    "Quantity",
    ...all.map((entry) => (entry === app.solved ? (app.view.name ?? "Current") : entry.name)),
  ];
  return { columns, rows: [...fields, ["Accuracy", ...all.map(({ report }) => report.accuracy)], ...measures] };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function compareTab(app) {
  const [{ figure, picker, update }, pinning] = [overlay(app), pinButtons(app)];
  const [names, table] = [h("div", { class: "names" }), h("div", { class: "fills" })];
  const { store } = app;
  const namesKey = (/** @type {View} */ view) => [view.name, view.pins?.map(({ name }) => name)];

  /** @param {string} label @param {string} name @param {(name: string) => Partial<View>} changes */
  const nameInput = (label, name, changes) => {
    const oninput = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
      markShown(names, namesKey({ ...app.view, ...changes(target.value) }));
      store.change(changes(target.value), label);
    };
    return h("input", { type: "text", value: name, maxlength: 60, "aria-label": label, oninput });
  };
  /** @param {{ name: string }} pin @param {number} index */
  const pinRow = ({ name }, index) => {
    const pins = () => app.view.pins ?? [];
    const swap = () => {
      const { scenario, name } = pins()[index];
      store.change({
        scenario,
        name,
        pins: pins().with(index, { name: app.view.name ?? "Current", scenario: app.view.scenario }),
      });
    };
    return h(
      "span",
      { class: "chip" },
      nameInput(`Name of pin ${index + 1}`, name, (name) => ({ pins: pins().with(index, { ...pins()[index], name }) })),
      button("Edit", swap, { "aria-label": `Edit pin ${index + 1}`, title: "Swap with the current scenario" }),
      button("×", () => store.change({ pins: pins().toSpliced(index, 1) }), {
        "aria-label": `Remove pin ${index + 1}`,
      }),
    );
  };
  return {
    element: h(
      "div",
      { class: "tab follows" },
      h("div", { class: "toolbar settings" }, names, pinning.element),
      h("div", { class: "toolbar" }, picker.element, figure.tools),
      h("div", { class: "beside" }, figure.element, table),
    ),
    update() {
      update();
      pinning.update();
      const { name, pins = [] } = app.view;
      refill(names, namesKey(app.view), () => [
        nameInput("Name of the current scenario", name ?? "Current", (name) => ({ name })),
        pins.length
          ? pins.map(pinRow)
          : h("span", { class: "help" }, "Pin this scenario, then change it to see the difference."),
      ]);
      const compared = comparison(app);
      refill(table, compared, () => [tableElement(compared, "What differs", 4)]);
    },
    chart: () => figure.chart,
  };
}

// Pinned scenarios: their names, their charts, and a table of what differs.
import { tableElement } from "../charts/table.js";
import { button, h, markShown, refill } from "../dom.js";
import { withUnit } from "../format.js";
import { knobs } from "../form/schema.js";
import { pinButtons } from "../pins.js";
import { measured, sharedScales } from "../units.js";
import { isObject } from "../view.js";
import { filledName, labelOf, ownName } from "../words.js";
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
  const models = all.map(({ scenario, outline }) => app.modelOf(scenario, outline));
  const values = all.map(({ scenario }) => new Map(leaves(scenario)));
  const [scenarios, { typed_in }] = [all.map(({ scenario }) => scenario), app.view];
  /** @param {string} label @param {(Cell | undefined)[]} cells @param {Measured} what @param {Parameters<typeof sharedScales>[3]} pick @returns {Cell[]} */
  const row = (label, cells, what, pick) => {
    const scales = sharedScales(scenarios, typed_in, what, pick);
    const shown = cells.map((cell, index) =>
      typeof cell === "number" && cell ? scales[index].show(cell) : (cell ?? null),
    );
    return [withUnit(label, scales[0].label), ...shown];
  };
  const known = new Map(
    scenarios.flatMap((own, index) => knobs(models[index].fields, own)).map((knob) => [knob.pointer, knob]),
  );
  const fields = [...new Set(values.flatMap((own) => [...own.keys()]))]
    .map((pointer) => {
      const { label = pointer.slice(1).replaceAll("/", " "), field = measured("") } = known.get(pointer) ?? {};
      const cells = values.map((own) => own.get(pointer));
      return row(label, cells, field, (units) => units.ofField(field, pointer));
    })
    .filter(([, first, ...others]) => others.some((other) => other !== first));
  const described = new Map(
    models.flatMap(({ measures }) => measures).map((measure) => [withUnit(measure.label, measure.unit), measure]),
  );
  const measures = [...described.values()].flatMap((measure) => {
    const { label, unit } = measure;
    // A class can have another place, and so another name, in a pin.
    const cells = all.map(({ report }, index) => {
      const own = models[index].measures.find((other) => other.unit === unit && other.label === label);
      return own && report.measures[own.name];
    });
    if (cells.every((value) => value === undefined)) return [];
    const title = all.length === 1 ? labelOf(models[0], measure, scenarios[0], typed_in) : label;
    return [row(title, cells, measured(unit), (units) => units.ofMeasure(unit))];
  });
  const columns = ["Quantity", ...all.map(({ name }) => name)];
  return { columns, rows: [...fields, ["Accuracy", ...all.map(({ report }) => report.accuracy)], ...measures] };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function compareTab(app) {
  const [{ figure, picker, update }, pinning] = [overlay(app), pinButtons(app)];
  const [names, table] = [h("div", { class: "names settings" }), h("div", { class: "fills" })];
  const { store } = app;
  const namesKey = (/** @type {View} */ view) => [
    ownName(app, view, app.solved ?? view) ?? "Current",
    ...(view.pins ?? []).map((pin, index) => filledName(app, pin.name, { ...app.pins[index], ...pin })),
  ];

  /** @param {string} label @param {string} name @param {(name: string) => Partial<View>} changes */
  const nameInput = (label, name, changes) => {
    const oninput = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
      markShown(names, namesKey({ ...app.view, ...changes(target.value) }));
      store.change(changes(target.value), label);
    };
    return h("input", { type: "text", value: name, maxlength: 60, "aria-label": label, oninput });
  };
  /** @param {string} name @param {number} index */
  const pinRow = (name, index) => {
    const pins = () => app.view.pins ?? [];
    const swap = () => {
      const { scenario, name } = pins()[index];
      store.change({
        scenario,
        name,
        original: undefined,
        title: undefined,
        note: undefined,
        pins: pins().with(index, {
          name: app.view.original ? namesKey(app.view)[0] : (app.view.name ?? "Current"),
          scenario: app.view.scenario,
        }),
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
      h("div", { class: "toolbar" }, picker.element, pinning.element, figure.tools),
      h("div", { class: "beside" }, figure.element, h("div", { class: "stack secret" }, names, table)),
    ),
    update() {
      update();
      pinning.update();
      const [name, ...pins] = namesKey(app.view);
      refill(names, namesKey(app.view), () => [
        nameInput("Name of the current scenario", name, (name) => ({
          name,
          original: app.view.title || app.view.lesson ? app.view.original : undefined,
        })),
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

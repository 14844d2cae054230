// Pinned scenarios: their names, their charts, and a table of what differs.
import { tableElement } from "../charts/table.js";
import { button, h, markShown, refill } from "../dom.js";
import { doubtOf, pretty, withUnit } from "../format.js";
import { knobs } from "../form/schema.js";
import { givenNames, leaves } from "../legend.js";
import { pinButtons } from "../pins.js";
import { measured, sharedScales } from "../units.js";
import { labelOf } from "../words.js";
import { overlay } from "./distributions.js";

/** The fields that differ, and then the measures. @param {import("../app.js").App} app @param {Solved[]} all @param {number} [digits] Rounds the measures for reading. @returns {Table} */
export function comparison(app, all, digits) {
  const models = all.map(({ scenario, outline }) => app.modelOf(scenario, outline));
  const values = all.map(({ scenario }) => new Map(leaves(scenario)));
  const [scenarios, { typed_in }] = [all.map(({ scenario }) => scenario), app.view];
  /** @param {string} label @param {(Cell | undefined)[]} cells @param {Measured} what @param {Parameters<typeof sharedScales>[3]} pick @returns {Cell[]} */
  const row = (label, cells, what, pick) => {
    const scales = sharedScales(scenarios, typed_in, what, pick);
    const shown = cells.map((cell, index) =>
      typeof cell === "number" && cell ? scales[index].show(cell) : (cell ?? null),
    );
    return [withUnit(scales[0].naming(label), scales[0].label), ...shown];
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
    const names = models.map(
      (model) => model.measures.find((other) => other.unit === unit && other.label === label)?.name ?? "",
    );
    const cells = all.map(({ report }, index) => report.measures[names[index]]);
    if (cells.every((value) => value === undefined)) return [];
    const titles = new Set(scenarios.map((scenario, index) => labelOf(models[index], measure, scenario, typed_in)));
    const title = titles.size === 1 ? [...titles][0] : label;
    const [heading, ...shown] = row(title, cells, measured(unit), (units) => units.ofMeasure(unit));
    const rounded = shown.map((cell, index) =>
      digits && typeof cell === "number" ? pretty(cell, digits, doubtOf(all[index].report, names[index], unit)) : cell,
    );
    return [[heading, ...rounded]];
  });
  const columns = ["Quantity", ...all.map(({ name }) => name)];
  return { columns, rows: [...fields, ["Accuracy", ...all.map(({ report }) => report.accuracy)], ...measures] };
}

/** @param {import("../app.js").App} app @returns {Tab} */
export function compareTab(app) {
  const [{ figure, picker, update }, pinning] = [overlay(app), pinButtons(app)];
  const [names, table] = [h("div", { class: "names settings" }), h("div", { class: "fills" })];
  const { store } = app;
  const namesKey = (/** @type {View} */ view) =>
    givenNames(
      app,
      view,
      app.solved ?? view,
      (view.pins ?? []).map((pin, index) => ({ ...app.pins[index], ...pin })),
    );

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
      // The table's first rows state what differs, so its head need not.
      const columns = app.allSolved.map((solved) => ({ ...solved, name: solved.shortName ?? solved.name }));
      const compared = comparison(app, columns, 4);
      refill(table, compared, () => [tableElement(compared, "What differs", 4)]);
    },
    chart: () => figure.chart,
  };
}
